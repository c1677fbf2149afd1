//! cif

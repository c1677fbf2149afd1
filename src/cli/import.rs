//! `sctc import`

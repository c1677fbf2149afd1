//! `sctc sim`

//! `sctc fmt`

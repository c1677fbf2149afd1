//! `sctc verify`

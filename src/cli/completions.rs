//! `sctc completions`

//! `sctc test`

//! `sctc build`

//! `sctc explain`

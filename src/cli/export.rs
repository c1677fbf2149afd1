//! `sctc export`

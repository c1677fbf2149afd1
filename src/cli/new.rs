//! `sctc new`

//! `sctc check`

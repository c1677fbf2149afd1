//! `sctc man`

//! bdd

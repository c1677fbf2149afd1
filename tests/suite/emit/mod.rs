//! Supervisors as code and as tables.

mod cases;
mod interpreter;
mod languages;
mod script;

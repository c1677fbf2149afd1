//! What a picture can be of.

mod acceptance;
mod component;
mod product;

pub use component::component;
pub use product::{closed_loop, stage};

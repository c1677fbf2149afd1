//! Pictures of a model's components, of the stages of synthesis, and of the closed loop.
//!
//! [`subjects`] makes a [`Picture`], which says what to draw. The other modules write it in one format each.

mod dot;
mod layout;
mod listing;
mod mermaid;
mod palette;
mod picture;
mod spelling;
mod subjects;
mod svg;

pub use listing::product;
pub use picture::Picture;
pub use subjects::{closed_loop, component, stage};

//! Files as people save them, and models that are too large or too hard.

mod files;
mod limits;
mod searches;

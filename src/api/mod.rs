//! The public library.

pub(crate) mod disk;
pub(crate) mod stack;

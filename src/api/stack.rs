//! The stack on which all work runs. Expressions and decision diagrams are walked by recursion.

use crate::budget::Limit;
use std::thread::Builder;

/// Address space only: a page costs memory once it is touched.
const SIZE: usize = 256 << 20;

/// Makes a thread with a stack that is deep enough for any model within the front end's limits.
pub fn builder() -> Builder {
    Builder::new().name("sctc".into()).stack_size(SIZE)
}

/// What to report if such a thread cannot be started.
pub fn unavailable() -> Limit {
    let what = format!("the system refused a thread with {} MiB of address space for its stack", SIZE >> 20);
    Limit::size(what, "raise `ulimit -v` or `ulimit -u`")
}

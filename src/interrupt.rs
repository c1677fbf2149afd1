//! Leaves deep recursion when a limit is reached.
//!
//! The engines' inner loops would otherwise pass a `Result` through every set operation. They unwind instead, as
//! incremental compilers do on cancellation. No panic hook runs, and nothing escapes [`catch`].

use crate::budget::Limit;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// Unwinds to the nearest [`catch`] for this type of reason.
#[cold]
pub fn raise<R: Send + 'static>(reason: R) -> ! {
    resume_unwind(Box::new(reason))
}

/// Raises the limit, if one was reached.
pub fn enforce<T>(checked: Result<T, Limit>) -> T {
    checked.unwrap_or_else(|limit| raise(limit))
}

/// Runs `work`, and returns the reason if it raises one of type `R`.
pub fn catch<R: 'static, T>(work: impl FnOnce() -> T) -> Result<T, R> {
    catch_unwind(AssertUnwindSafe(work))
        .map_err(|payload| *payload.downcast().unwrap_or_else(|other| resume_unwind(other)))
}

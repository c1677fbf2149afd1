//! The public library. Its types are opaque, so that the compiler behind them can change.

mod compiler;
pub(crate) mod disk;
mod error;
mod model;
mod run;
mod snapshot;
pub(crate) mod stack;
mod supervisor;

pub use crate::budget::Limit;
pub use crate::emit::{Form, Format};
pub use crate::synthesis::Engine;
pub use compiler::Compiler;
pub use error::{Error, Message};
pub use model::Model;
pub use run::Run;
pub use supervisor::Supervisor;

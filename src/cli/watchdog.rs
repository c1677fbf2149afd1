//! Runs a command on a large stack, and ends the process if it overruns its limits.
//!
//! The engines stop by themselves when their [`Budget`](crate::budget::Budget) is spent. This is the backstop for
//! everything else: it knows the wall clock and the resident memory, whatever the phase.

use super::{Console, Failure, memory};
use crate::api::stack;
use crate::budget::Limit;
use std::process::{self, ExitCode};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const INTERVAL: Duration = Duration::from_millis(10);

/// The spinner moves once in this many intervals.
const INTERVALS_PER_FRAME: u64 = 10;

/// The resident memory that is the program's own, and not held against `--max-memory`.
const OWN_MEMORY: u64 = 16 << 20;

/// What the process may spend.
#[derive(Clone, Copy)]
pub struct Limits {
    /// From when, and for how long.
    pub time: Option<(Instant, Duration)>,
    pub memory: Option<u64>,
}

static LIMITS: Mutex<Limits> = Mutex::new(Limits::NONE);

impl Limits {
    pub const NONE: Limits = Limits { time: None, memory: None };

    fn overrun(self) -> Option<Limit> {
        let late = self.time.filter(|&(began, time)| began.elapsed() >= time).map(|(_, time)| Limit::Time(time));
        let exceeded = |limit: &u64| memory::resident().is_some_and(|used| used > limit.saturating_add(OWN_MEMORY));
        late.or_else(|| self.memory.filter(exceeded).map(Limit::Memory))
    }
}

/// The limits in force. The watchdog does not end the process while the guard is held.
pub fn limits() -> MutexGuard<'static, Limits> {
    LIMITS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `command`, prints its failure if any, and gives the exit code.
pub fn watch(console: Console, command: impl FnOnce(&mut Console) -> Result<(), Failure> + Send + 'static) -> ExitCode {
    let (sender, receiver) = mpsc::channel();
    let mut theirs = console.clone();
    if stack::builder().spawn(move || sender.send(command(&mut theirs))).is_err() {
        return console.conclude(Err(stack::unavailable().into())).into();
    }
    let mut intervals = 0_u64;
    loop {
        match receiver.recv_timeout(INTERVAL) {
            Ok(result) => return console.conclude(result).into(),
            // The thread has printed its panic. This is the code with which a panic ends any Rust program.
            Err(RecvTimeoutError::Disconnected) => return ExitCode::from(101),
            Err(RecvTimeoutError::Timeout) => intervals += 1,
        }
        let limits = limits();
        if let Some(limit) = limits.overrun() {
            process::exit(console.conclude(Err(limit.into())).into());
        }
        if intervals.is_multiple_of(INTERVALS_PER_FRAME) {
            console.progress().tick();
        }
    }
}

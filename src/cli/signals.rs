//! Holds back Ctrl-C and its kin for the moment in which temporary files exist.

use std::ffi::c_int;
use std::sync::atomic::{AtomicI32, Ordering};

#[cfg(unix)]
const FATAL: &[c_int] = &[libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT];
#[cfg(not(unix))]
const FATAL: &[c_int] = &[libc::SIGINT, libc::SIGTERM];

/// The signal that is being held back, or 0.
static PENDING: AtomicI32 = AtomicI32::new(0);

extern "C" fn remember(signal: c_int) {
    PENDING.store(signal, Ordering::SeqCst);
}

/// While it lives, a signal that would end the process waits. It is delivered when the value is dropped.
pub struct Deferral {
    previous: Vec<(c_int, libc::sighandler_t)>,
}

impl Deferral {
    pub fn begin() -> Deferral {
        let handler = remember as extern "C" fn(c_int) as libc::sighandler_t;
        // SAFETY: the handler only stores to an atomic, which is safe in a signal handler.
        Deferral { previous: FATAL.iter().map(|&signal| (signal, unsafe { libc::signal(signal, handler) })).collect() }
    }

    /// Whether a signal is waiting that the process was not told to ignore.
    pub fn interrupted(&self) -> bool {
        let pending = PENDING.load(Ordering::SeqCst);
        self.previous.iter().any(|&(signal, handler)| signal == pending && handler != libc::SIG_IGN)
    }
}

impl Drop for Deferral {
    fn drop(&mut self) {
        for &(signal, handler) in &self.previous {
            // SAFETY: this puts back what `signal` itself returned.
            unsafe { libc::signal(signal, handler) };
        }
        let pending = PENDING.swap(0, Ordering::SeqCst);
        if pending != 0 {
            // SAFETY: `raise` has no preconditions.
            unsafe { libc::raise(pending) };
        }
    }
}

/// Makes a write past `ulimit -f` fail like any other, where it would end the process.
pub fn survive_file_size_limit() {
    #[cfg(unix)]
    // SAFETY: ignoring a signal installs no code.
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
}

//! The phases of a long command: a spinner on a terminal, and the time that each took.

use indexmap::IndexMap;
use indicatif::{ProgressBar, ProgressStyle};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Work that is over sooner shows no spinner.
const PATIENCE: Duration = Duration::from_millis(400);

/// Is told of phases by the working thread, and drawn by the watchdog.
pub struct Progress {
    visible: bool,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// The phase under way, and when it began.
    current: Option<(&'static str, Instant)>,
    spent: IndexMap<&'static str, Duration>,
    /// When work began after the last thing that was printed. While it is `None` the terminal is the command's.
    busy_since: Option<Instant>,
    spinner: Option<ProgressBar>,
}

impl Progress {
    pub fn new(visible: bool) -> Progress {
        Progress { visible, state: Mutex::default() }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Ends the phase under way, and begins another.
    pub fn begin(&self, phase: &'static str) {
        let mut state = self.state();
        state.end_phase();
        state.current = Some((phase, Instant::now()));
        state.busy_since.get_or_insert_with(Instant::now);
    }

    /// Redraws the spinner, if one is due.
    pub fn tick(&self) {
        let mut state = self.state();
        let (Some((phase, _)), Some(since)) = (state.current, state.busy_since) else { return };
        if self.visible && since.elapsed() >= PATIENCE {
            let spinner = state.spinner.get_or_insert_with(|| {
                let style = ProgressStyle::with_template("{spinner} {msg}").expect("the template is well formed");
                ProgressBar::new_spinner().with_style(style)
            });
            spinner.set_message(format!("{phase} ({} s)", since.elapsed().as_secs()));
        }
    }

    /// Takes the spinner off the terminal until the next phase begins.
    pub fn clear(&self) {
        let mut state = self.state();
        state.busy_since = None;
        if let Some(spinner) = state.spinner.take() {
            spinner.finish_and_clear();
        }
    }

    /// Ends the phase under way, and gives the time spent in each so far.
    pub fn finish(&self) -> IndexMap<&'static str, Duration> {
        self.clear();
        let mut state = self.state();
        state.end_phase();
        state.spent.clone()
    }
}

impl State {
    fn end_phase(&mut self) {
        if let Some((phase, began)) = self.current.take() {
            *self.spent.entry(phase).or_default() += began.elapsed();
        }
    }
}

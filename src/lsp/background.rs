//! Synthesises saved models on a thread of their own, one after another.

use super::analysis::Analysis;
use super::client::Client;
use super::settings::Settings;
use super::verdict::Verdict;
use super::workspace::Workspace;
use crate::api::stack;
use crate::budget::Budget;
use crate::diagnostic::Diagnostic;
use crate::model::Model;
use crossbeam_channel::{Receiver, Sender};
use lsp_types::MessageType;
use std::collections::BTreeMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub struct Background {
    jobs: Sender<Job>,
    submitted: i32,
    /// The latest synthesis of each model, by its main file.
    runs: BTreeMap<PathBuf, Run>,
}

/// A synthesis that is waiting, under way or done. Dropping it cancels the work.
struct Run {
    /// It is also the token of the progress that the editor shows.
    number: i32,
    analysis: Rc<Analysis>,
    cancelled: Arc<AtomicBool>,
    findings: Vec<Diagnostic>,
}

struct Job {
    number: i32,
    title: String,
    model: Arc<Model>,
    settings: Settings,
    cancelled: Arc<AtomicBool>,
}

/// How a job ended. Every job gives one.
pub struct Report {
    number: i32,
    title: String,
    verdict: Verdict,
}

impl Background {
    /// Starts the thread. What comes out of the channel goes to [`Background::finish`].
    pub fn start() -> io::Result<(Background, Receiver<Report>)> {
        let (jobs, queue) = crossbeam_channel::unbounded::<Job>();
        let (sender, reports) = crossbeam_channel::unbounded();
        stack::builder().spawn(move || queue.iter().all(|job| sender.send(job.run()).is_ok()))?;
        Ok((Background { jobs, submitted: 0, runs: BTreeMap::new() }, reports))
    }

    /// Queues a model, unless it has errors, in place of any earlier synthesis of it.
    pub fn submit(&mut self, root: PathBuf, analysis: &Rc<Analysis>, settings: Settings, client: &mut Client) {
        let Some(model) = analysis.model.clone() else { return };
        self.submitted += 1;
        let (number, title, cancelled) = (self.submitted, analysis.title(), Arc::<AtomicBool>::default());
        client.begin_progress(number, format!("Synthesising {title}"));
        // The text is that of the earlier run, so its findings stand until there are new ones.
        let findings = self.findings(&root).to_vec();
        self.runs.insert(root, Run { number, analysis: Rc::clone(analysis), cancelled: cancelled.clone(), findings });
        // The thread ends only with the server.
        self.jobs.send(Job { number, title, model, settings, cancelled }).ok();
    }

    pub fn finish(&mut self, Report { number, title, verdict }: Report, client: &mut Client) {
        client.log(MessageType::INFO, format!("{title}: {}", verdict.summary));
        client.end_progress(number, verdict.summary);
        if let Some(run) = self.runs.values_mut().find(|run| run.number == number) {
            run.findings = verdict.findings;
        }
    }

    /// What synthesis has found in the model as it stands.
    pub fn findings(&self, root: &Path) -> &[Diagnostic] {
        self.runs.get(root).map_or(&[], |run| &run.findings)
    }

    /// Cancels and forgets the synthesis of each model that has changed since.
    pub fn retain_current(&mut self, workspace: &Workspace) {
        self.runs.retain(|root, run| workspace.models.get(root).is_some_and(|now| now.has_same_texts(&run.analysis)));
    }

    pub fn cancel(&self, number: i32) {
        self.runs.values().filter(|run| run.number == number).for_each(Run::cancel);
    }

    pub fn cancel_all(&self) {
        self.runs.values().for_each(Run::cancel);
    }
}

impl Run {
    fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        self.cancel();
    }
}

impl Job {
    /// The clock starts here, so that the time in the queue does not count.
    fn run(self) -> Report {
        let Job { number, title, model, settings, cancelled } = self;
        let budget = Budget::default().with_time(settings.time()).with_memory(settings.memory());
        let budget = budget.with_cancellation(cancelled);
        let verdict = catch_unwind(AssertUnwindSafe(|| Verdict::of(&model, &budget)));
        Report { number, title, verdict: verdict.unwrap_or_else(|_| Verdict::fault()) }
    }
}

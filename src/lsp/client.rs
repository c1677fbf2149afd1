//! The editor at the other end: what it can do, and what is sent to it.

use super::transport;
use lsp_server::{Message, Notification, Request};
use lsp_types::notification::{DidChangeWatchedFiles, LogMessage, Notification as _, Progress};
use lsp_types::request::{RegisterCapability, WorkDoneProgressCreate};
use lsp_types::{
    ClientCapabilities, LogMessageParams, MessageType, ProgressParams, ProgressParamsValue, ProgressToken,
    Registration, RegistrationParams, WorkDoneProgress, WorkDoneProgressBegin, WorkDoneProgressCreateParams,
    WorkDoneProgressEnd,
};
use serde_json::{Value, json};
use std::io::Write;

pub struct Client {
    output: Box<dyn Write>,
    pub capabilities: ClientCapabilities,
    requests: i32,
    /// Whether a write has failed, so that nobody is listening.
    pub is_gone: bool,
}

impl Client {
    pub fn new(output: Box<dyn Write>) -> Client {
        Client { output, capabilities: ClientCapabilities::default(), requests: 0, is_gone: false }
    }

    pub fn send_json(&mut self, message: &Value) {
        self.is_gone |= transport::write(&mut self.output, message).is_err();
    }

    pub fn send(&mut self, message: impl Into<Message>) {
        self.is_gone |= message.into().write(&mut self.output).is_err();
    }

    pub fn notify<N: lsp_types::notification::Notification>(&mut self, params: N::Params) {
        self.send(Notification::new(N::METHOD.to_owned(), params));
    }

    /// Sends a request whose response is of no interest.
    fn request<R: lsp_types::request::Request>(&mut self, params: R::Params) {
        self.requests += 1;
        self.send(Request::new(self.requests.into(), R::METHOD.to_owned(), params));
    }

    pub fn log(&mut self, typ: MessageType, message: String) {
        self.notify::<LogMessage>(LogMessageParams { typ, message });
    }

    /// Asks to be told when a model changes on disk, if the editor can tell.
    pub fn watch_files(&mut self) {
        let watching = self.capabilities.workspace.as_ref().and_then(|workspace| workspace.did_change_watched_files);
        if watching.and_then(|watching| watching.dynamic_registration) == Some(true) {
            let register_options = Some(json!({"watchers": [{"globPattern": "**/*.{sct,hoa}"}]}));
            let method = DidChangeWatchedFiles::METHOD.to_owned();
            let registrations = vec![Registration { id: "models".to_owned(), method, register_options }];
            self.request::<RegisterCapability>(RegistrationParams { registrations });
        }
    }

    pub fn nests_symbols(&self) -> bool {
        let symbols = self.capabilities.text_document.as_ref().and_then(|text| text.document_symbol.as_ref());
        symbols.and_then(|symbols| symbols.hierarchical_document_symbol_support) == Some(true)
    }

    /// Shows that work has begun, with a button that cancels it.
    pub fn begin_progress(&mut self, token: i32, title: String) {
        if self.shows_progress() {
            let create = WorkDoneProgressCreateParams { token: ProgressToken::Number(token) };
            self.request::<WorkDoneProgressCreate>(create);
            let begin = WorkDoneProgressBegin { title, cancellable: Some(true), ..Default::default() };
            self.progress(token, WorkDoneProgress::Begin(begin));
        }
    }

    pub fn end_progress(&mut self, token: i32, message: String) {
        if self.shows_progress() {
            self.progress(token, WorkDoneProgress::End(WorkDoneProgressEnd { message: Some(message) }));
        }
    }

    fn shows_progress(&self) -> bool {
        self.capabilities.window.as_ref().and_then(|window| window.work_done_progress) == Some(true)
    }

    fn progress(&mut self, token: i32, progress: WorkDoneProgress) {
        let value = ProgressParamsValue::WorkDone(progress);
        self.notify::<Progress>(ProgressParams { token: ProgressToken::Number(token), value });
    }
}

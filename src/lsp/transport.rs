//! Messages as bytes.
//!
//! `lsp_server`'s own transport ends at the first body that is not a message. This one answers it and reads on.

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};

/// A longer line is no header.
const LONGEST_HEADER: u64 = 4096;

/// What stood in one frame.
pub enum Frame {
    Message(Message),
    /// Something else, and the response to it.
    Malformed(Value),
}

/// The next frame, or `None` at the end of the input. After an error there is no telling where a frame begins.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Frame>> {
    let Some(length) = content_length(input)? else { return Ok(None) };
    let mut body = Vec::new();
    if input.take(length).read_to_end(&mut body)? as u64 != length {
        return Ok(None);
    }
    Ok(Some(match serde_json::from_slice(&body) {
        Ok(value) => frame(value),
        Err(error) => malformed(Value::Null, ErrorCode::ParseError, &error.to_string()),
    }))
}

pub fn write(output: &mut impl Write, message: &Value) -> io::Result<()> {
    let body = message.to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}

fn content_length(input: &mut impl BufRead) -> io::Result<Option<u64>> {
    let invalid = || io::Error::new(io::ErrorKind::InvalidData, "a message has no valid `Content-Length` header");
    let mut length = None;
    loop {
        let mut line = String::new();
        if input.take(LONGEST_HEADER).read_line(&mut line)? == 0 {
            return Ok(None);
        }
        if line.trim().is_empty() {
            return length.map(Some).ok_or_else(invalid);
        }
        let (name, value) = line.split_once(':').ok_or_else(invalid)?;
        if name.eq_ignore_ascii_case("Content-Length") {
            length = value.trim().parse().ok();
        }
    }
}

fn frame(mut value: Value) -> Frame {
    if let Some(Value::String(uri)) = value.pointer_mut("/params/textDocument/uri") {
        *uri = super::uri::escape(uri);
    }
    let id = value.get("id").cloned().unwrap_or_default();
    match serde_json::from_value(value) {
        Ok(Message::Notification(_)) if !id.is_null() => {
            malformed(id, ErrorCode::InvalidRequest, "an id is a string or an integer of 32 bits")
        }
        Ok(message) => Frame::Message(message),
        Err(_) => malformed(id, ErrorCode::InvalidRequest, "this is no request, response or notification"),
    }
}

fn malformed(id: Value, code: ErrorCode, message: &str) -> Frame {
    Frame::Malformed(json!({"jsonrpc": "2.0", "id": id, "error": {"code": code as i32, "message": message}}))
}

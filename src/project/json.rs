//! JSON files, with errors that name the place.

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::text::{MAX_NESTING, TextFile};
use crate::error::{ErrorCode, Result, json_cause};

pub fn parse<'a, T: Deserialize<'a>>(file: &'a TextFile) -> Result<T> {
    require_shallow(file)?;
    serde_json::from_str(&file.text).map_err(|error| {
        let cause = json_cause(&error);
        match file.require_intact() {
            Err(damage) => damage,
            Ok(()) if error.is_eof() => file.truncated(file.last_line(), "the JSON ends early"),
            Ok(()) if cause.starts_with("recursion limit") => file.too_deep(error.line()),
            Ok(()) => {
                let likely = likely_cause(file, &error).map(|likely| format!("; {likely}")).unwrap_or_default();
                file.parse_error(error.line(), format!("invalid JSON at column {}: {cause}{likely}", error.column()))
            }
        }
    })
}

pub fn parse_json5<T: DeserializeOwned>(file: &TextFile) -> Result<T> {
    /// The parser recurses without a limit, and this bounds the depth however strings and comments lie.
    const MAX_BRACKETS: usize = 4 * MAX_NESTING;
    file.require_intact()?;
    if let Some(at) = memchr::memchr2_iter(b'{', b'[', file.text.as_bytes()).nth(MAX_BRACKETS) {
        let cause = format!("more than the limit of {MAX_BRACKETS} objects and lists; convert it to package.json");
        return Err(file.error(ErrorCode::ErrLimit, file.line_at(at), cause));
    }
    json5::from_str(&file.text).map_err(|error| {
        let line = error.position().map_or(file.last_line(), |position| position.line + 1);
        let text = error.to_string();
        file.parse_error(line, format!("invalid JSON5: {}", text.split(" at line ").next().unwrap_or(&text)))
    })
}

/// What a person or an editor probably did to the line at which parsing stopped.
fn likely_cause(file: &TextFile, error: &serde_json::Error) -> Option<&'static str> {
    // A string that runs into a line end is reported at column 0 of the next line.
    let index = error.line().checked_sub(if error.column() == 0 { 2 } else { 1 })?;
    let line = file.text.lines().nth(index).filter(|_| error.is_syntax())?;
    let rest = error.column().checked_sub(1).and_then(|at| line.get(at..)).unwrap_or("");
    let starts_with = |marks: &[&str]| marks.iter().any(|mark| rest.starts_with(mark));
    if starts_with(&["//", "/*", "#"]) {
        Some("this looks like a comment, which JSON does not allow")
    } else if starts_with(&["<<<<<<<", "|||||||", "=======", ">>>>>>>"]) {
        Some("this looks like a merge conflict marker; finish the merge first")
    } else if line.contains(char::REPLACEMENT_CHARACTER) {
        Some("the line is not UTF-8, so the file was probably saved in a legacy code page; save it as UTF-8")
    } else {
        None
    }
}

/// serde_json skips unread fields at any depth, so the limit is kept here.
fn require_shallow(file: &TextFile) -> Result<()> {
    let bytes = file.text.as_bytes();
    let (mut depth, mut at) = (0_usize, 0);
    if looks_shallow(bytes) {
        return Ok(());
    }
    while at < bytes.len() {
        match bytes[at] {
            b'"' => at = string_end(bytes, at),
            b'{' | b'[' if depth == MAX_NESTING => return Err(file.too_deep(file.line_at(at))),
            b'{' | b'[' => depth += 1,
            b'}' | b']' => depth = depth.saturating_sub(1),
            _ => {}
        }
        at += 1;
    }
    Ok(())
}

/// Counts brackets by the block, strings included, which vectorises. Depth that brackets in strings hide from it is
/// either skipped without recursion or stopped by serde_json's own limit.
fn looks_shallow(bytes: &[u8]) -> bool {
    // Square and curly brackets differ in one bit.
    let count =
        |block: &[u8], bracket| usize::from(block.iter().map(|byte| u8::from(byte | 0x20 == bracket)).sum::<u8>());
    let mut depths = bytes.chunks(128).scan(0, |depth, block| {
        let deepest = *depth + count(block, b'{');
        *depth = deepest.saturating_sub(count(block, b'}'));
        Some(deepest)
    });
    depths.all(|depth| depth <= MAX_NESTING)
}

/// The index of the quote that closes the string opened at `start`, or the end of the text.
fn string_end(bytes: &[u8], start: usize) -> usize {
    let mut at = start + 1;
    while at < bytes.len() && bytes[at] != b'"' {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    at
}

/// Blanks out comments and trailing commas, which leaves plain JSON with every position unchanged.
pub fn without_jsonc(file: &TextFile) -> TextFile {
    let mut bytes = file.text.clone().into_bytes();
    let (mut at, mut comma) = (0, None);
    while at < bytes.len() {
        match bytes[at..] {
            [b'/', kind @ (b'/' | b'*'), ..] => {
                let closer: &[u8] = if kind == b'/' { b"\n" } else { b"*/" };
                let end =
                    memchr::memmem::find(&bytes[at + 2..], closer).map_or(bytes.len(), |n| at + 2 + n + closer.len());
                bytes[at..end].iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
                at = end - 1;
            }
            [b'"', ..] => (at, comma) = (string_end(&bytes, at), None),
            [b',', ..] => comma = Some(at),
            [b'}' | b']', ..] => comma.take().into_iter().for_each(|comma| bytes[comma] = b' '),
            [byte, ..] if !byte.is_ascii_whitespace() => comma = None,
            _ => {}
        }
        at += 1;
    }
    TextFile { path: file.path.clone(), text: String::from_utf8(bytes).expect("whole characters were blanked") }
}

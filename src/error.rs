//! Failing to do the job. A peer problem or an unsolvable request is a result, never one of these.

use serde::{Deserialize, Serialize};

use crate::secrets::without_secrets;

pub type Result<T> = std::result::Result<T, Error>;

/// Why a job could not be done.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
#[allow(clippy::enum_variant_names, reason = "the variants spell the public codes")]
pub enum ErrorCode {
    ErrInvalidArg,
    ErrInvalidVersion,
    ErrInvalidRange,
    ErrNoProject,
    ErrNoPeerData,
    ErrIo,
    ErrParse,
    ErrUnsupported,
    ErrLimit,
    ErrPeers,

    ErrRegistry,
    ErrSource,
    ErrMaxSteps,
    ErrTimeout,
    ErrAborted,

    ErrBlocked,
    ErrStalePlan,
    ErrBusy,
    ErrApply,

    ErrNoBinary,
    ErrInternal,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    pub code: ErrorCode,
    pub message: String,
}

impl Error {
    pub fn new(code: ErrorCode, message: impl AsRef<str>) -> Self {
        Self { code, message: printable(message.as_ref()) }
    }
}

/// serde_json's message without the position that it appends.
pub fn json_cause(error: &serde_json::Error) -> String {
    let text = error.to_string();
    text.rsplit_once(" at line ").map_or(text.as_str(), |(cause, _)| cause).to_owned()
}

/// Hides secrets and escapes what a terminal would obey instead of show, since messages quote text from packages.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in without_secrets(text).chars() {
        if character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            shown.push_str(&format!("\\u{:04x}", character as u32));
        } else {
            shown.push(character);
        }
    }
    shown
}

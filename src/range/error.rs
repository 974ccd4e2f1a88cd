//! What is wrong with a range, and where.

use std::fmt;

use super::limits::{MAX_LENGTH, MAX_NUMBER};

/// How many characters a message quotes on each side of the offending one.
const CONTEXT: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    Unexpected,
    LeadingZero,
    NumberAfterWildcard,
    TooLarge,
    TooLong,
}

/// A cause at a byte offset in whichever piece of text was being read.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fault {
    pub offset: usize,
    pub cause: Cause,
}

impl Fault {
    pub fn new(offset: usize, cause: Cause) -> Self {
        Self { offset, cause }
    }

    pub fn shifted(self, by: usize) -> Self {
        Self::new(self.offset + by, self.cause)
    }
}

/// Text that is not a range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError {
    text: Box<str>,
    offset: usize,
    cause: Cause,
}

impl ParseError {
    pub(super) fn new(text: &str, fault: Fault) -> Self {
        Self { text: text.into(), offset: fault.offset, cause: fault.cause }
    }

    /// The index of the offending character as JavaScript counts, or the length if the text stops short.
    pub fn position(&self) -> usize {
        self.text[..self.offset].encode_utf16().count()
    }

    fn excerpt(&self) -> String {
        let (before, after) = self.text.split_at(self.offset);
        let start = before.char_indices().nth_back(CONTEXT).map_or(0, |(index, _)| index);
        let end = after.char_indices().nth(CONTEXT).map_or(after.len(), |(index, _)| index);
        let ellipsis = |cut| if cut { "..." } else { "" };
        format!("{}{}{}{}", ellipsis(start > 0), &before[start..], &after[..end], ellipsis(end < after.len()))
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "invalid range \"{}\": ", self.excerpt())?;
        match (self.cause, self.text[self.offset..].chars().next()) {
            (Cause::Unexpected, Some(character)) => write!(f, "unexpected \"{character}\""),
            (Cause::Unexpected, None) => f.write_str("unexpected end"),
            (Cause::LeadingZero, _) => f.write_str("a number with a leading zero"),
            (Cause::NumberAfterWildcard, _) => f.write_str("a number after a wildcard"),
            (Cause::TooLarge, _) => write!(f, "a version that reaches beyond {MAX_NUMBER}"),
            (Cause::TooLong, _) => write!(f, "a version longer than {MAX_LENGTH} characters"),
        }?;
        write!(f, " at position {}", self.position())
    }
}

impl std::error::Error for ParseError {}

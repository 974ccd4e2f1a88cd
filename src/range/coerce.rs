//! Finds a version in any text.

use super::limits::{MAX_IDENTIFIER_LENGTH, MAX_LENGTH};
use super::scan::{digits_end, identifier_end, list_end, max_digits};
use super::{Options, Version};

/// A longer run of digits is not taken for a number.
const MAX_DIGITS: usize = 16;

/// Which of several versions in a text to take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Leftmost,
    Rightmost,
}

/// The version that node-semver's `coerce` finds.
pub fn coerce(text: &str, options: Options, direction: Direction) -> Option<Version> {
    let bytes = text.as_bytes();
    let starts_number = |&at: &usize| (at == 0 || !bytes[at - 1].is_ascii_digit()) && number_end(bytes, at) > at;
    let mut candidates = (0..bytes.len()).filter(starts_number).map(|start| Candidate::at(bytes, start, options));
    let mut chosen = candidates.next()?;
    // node-semver stops looking once a candidate is followed by one UTF-16 unit at most.
    let is_last = |candidate: &Candidate| text[candidate.end..].encode_utf16().nth(1).is_none();
    // Of candidates that end together the longest wins: `1.2.3.4` gives `2.3.4`, not `4`.
    while direction == Direction::Rightmost && !is_last(&chosen) {
        match candidates.next() {
            Some(next) if next.end != chosen.end => chosen = next,
            Some(_) => {}
            None => break,
        }
    }
    let (numbers, labels) = (&text[chosen.start..chosen.numbers_end], &text[chosen.numbers_end..chosen.end]);
    let padding = ".0".repeat(2 - numbers.matches('.').count());
    Version::parse(&[numbers, &padding, labels].concat(), options.loose)
}

struct Candidate {
    start: usize,
    numbers_end: usize,
    end: usize,
}

impl Candidate {
    fn at(bytes: &[u8], start: usize, options: Options) -> Self {
        let mut numbers_end = number_end(bytes, start);
        for _ in 0..2 {
            if bytes.get(numbers_end) == Some(&b'.') && number_end(bytes, numbers_end + 1) > numbers_end + 1 {
                numbers_end = number_end(bytes, numbers_end + 1);
            }
        }
        let mut end = numbers_end;
        if options.include_prerelease {
            end = list_end(bytes, end, b'-', prerelease_identifier_end);
            end = list_end(bytes, end, b'+', |bytes, start| cut_identifier(bytes, start, start));
        }
        Self { start, numbers_end, end }
    }
}

fn number_end(bytes: &[u8], start: usize) -> usize {
    Some(digits_end(bytes, start)).filter(|end| end - start <= MAX_DIGITS).unwrap_or(start)
}

fn prerelease_identifier_end(bytes: &[u8], start: usize) -> usize {
    let digits = digits_end(bytes, start);
    let run = &bytes[start..digits];
    let has_letter = run.len() <= MAX_LENGTH && identifier_end(bytes, start) > digits;
    let is_number = !matches!(run, [b'0', _, ..]) && run.len() <= max_digits(false);
    let as_name = if has_letter { cut_identifier(bytes, start, digits + 1) } else { start };
    as_name.max(if is_number { digits } else { start })
}

/// Ends an identifier within the length limit, counted from `counted_from`, and never before a digit.
fn cut_identifier(bytes: &[u8], start: usize, counted_from: usize) -> usize {
    let longest = identifier_end(bytes, start).min(counted_from + MAX_IDENTIFIER_LENGTH);
    (counted_from..=longest).rfind(|&end| !bytes.get(end).is_some_and(u8::is_ascii_digit)).unwrap_or(start)
}

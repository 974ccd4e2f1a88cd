//! Reads the text of one version, whole or partial, without allocating.

use super::error::{Cause, Fault};
use super::limits::{MAX_IDENTIFIER_LENGTH, MAX_LENGTH};

/// A major, minor or patch number. The limits apply to its written width as well as to its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number {
    pub value: u64,
    pub width: usize,
}

impl Number {
    pub const ZERO: Self = Self { value: 0, width: 1 };

    fn of(digits: &[u8]) -> Self {
        let append = |value: u64, digit: &u8| value.saturating_mul(10).saturating_add(u64::from(digit - b'0'));
        Self { value: digits.iter().fold(0, append), width: digits.len() }
    }

    pub fn next(self) -> Self {
        let value = self.value.saturating_add(1);
        Self { value, width: value.ilog10() as usize + 1 }
    }
}

/// A version that may stop early or hold wildcards: `1`, `1.x`, `1.2.3-rc.1+sha`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Partial<'a> {
    /// `None` for a wildcard or a part left out.
    pub parts: [Option<Number>; 3],
    pub prerelease: &'a str,
    pub build: &'a str,
}

impl<'a> Partial<'a> {
    /// Reads all of `text` from `start` on.
    pub fn scan(text: &'a str, start: usize, loose: bool) -> Result<Self, Fault> {
        let bytes = text.as_bytes();
        let mut partial = Self::default();
        let mut at = start;
        for index in 0..3 {
            let digits = &bytes[at..digits_end(bytes, at)];
            match digits {
                [] if bytes.get(at).is_some_and(|&byte| is_wildcard(byte)) => at += 1,
                [] => return Err(Fault::new(at, Cause::Unexpected)),
                [b'0', _, ..] if !loose => return Err(Fault::new(at, Cause::LeadingZero)),
                _ if digits.len() > max_digits(loose) && !(loose && index == 2) => {
                    return Err(Fault::new(at, Cause::TooLarge));
                }
                _ => {
                    // A loose prerelease needs no hyphen, so node-semver reads `1.2.34.5` as `1.2.3-4.5`.
                    let lends_digit = loose && index == 2 && bytes.get(at + digits.len()) == Some(&b'.');
                    let width = (digits.len() - usize::from(lends_digit)).clamp(1, max_digits(loose));
                    partial.parts[index] = Some(Number::of(&digits[..width]));
                    at += width;
                }
            }
            match bytes.get(at) {
                None => return Ok(partial),
                Some(_) if index == 2 => {}
                Some(b'.') => at += 1,
                Some(_) => return Err(Fault::new(at, Cause::Unexpected)),
            }
        }
        partial.scan_labels(text, at, loose)
    }

    fn scan_labels(mut self, text: &'a str, start: usize, loose: bool) -> Result<Self, Fault> {
        let end = text[start..].find('+').map_or(text.len(), |plus| start + plus);
        let prerelease_from = |from| identifiers(&text[..end], from, |name| prerelease_flaw(name, loose));
        self.prerelease = match text.as_bytes()[start] {
            b'+' => "",
            b'-' if loose => prerelease_from(start + 1).or_else(|_| prerelease_from(start))?,
            b'-' => prerelease_from(start + 1)?,
            _ if loose => prerelease_from(start)?,
            _ => return Err(Fault::new(start, Cause::Unexpected)),
        };
        if end < text.len() {
            let build_flaw = |name: &[u8]| (name.len() > MAX_IDENTIFIER_LENGTH).then_some(Cause::TooLong);
            self.build = identifiers(text, end + 1, build_flaw)?;
        }
        Ok(self)
    }

    /// All three numbers, if all were given.
    pub fn whole(&self) -> Option<[Number; 3]> {
        let [major, minor, patch] = self.parts;
        Some([major?, minor?, patch?])
    }

    /// How many numbers come before the first wildcard.
    pub fn precision(&self) -> usize {
        self.parts.iter().take_while(|part| part.is_some()).count()
    }
}

/// Checks that `text` holds dot-separated identifiers from `start` to its end.
fn identifiers(text: &str, start: usize, flaw: impl Fn(&[u8]) -> Option<Cause>) -> Result<&str, Fault> {
    let bytes = text.as_bytes();
    let mut at = start;
    loop {
        let end = identifier_end(bytes, at);
        if let Some(cause) = if end == at { Some(Cause::Unexpected) } else { flaw(&bytes[at..end]) } {
            return Err(Fault::new(at, cause));
        }
        match bytes.get(end) {
            None => return Ok(&text[start..]),
            Some(b'.') => at = end + 1,
            Some(_) => return Err(Fault::new(end, Cause::Unexpected)),
        }
    }
}

fn prerelease_flaw(name: &[u8], loose: bool) -> Option<Cause> {
    let digits = digits_end(name, 0);
    if digits < name.len() {
        (digits > MAX_LENGTH || name.len() - digits - 1 > MAX_IDENTIFIER_LENGTH).then_some(Cause::TooLong)
    } else if !loose && matches!(name, [b'0', _, ..]) {
        Some(Cause::LeadingZero)
    } else {
        (digits > max_digits(loose)).then_some(Cause::TooLong)
    }
}

/// In strict mode node-semver does not count the first digit.
pub fn max_digits(loose: bool) -> usize {
    MAX_LENGTH + usize::from(!loose)
}

pub fn is_wildcard(byte: u8) -> bool {
    matches!(byte, b'x' | b'X' | b'*')
}

/// JavaScript's `\s`, which is not quite Unicode's white space.
pub fn is_space(character: char) -> bool {
    character == '\u{feff}' || (character.is_whitespace() && character != '\u{85}')
}

pub fn run_end(bytes: &[u8], start: usize, belongs: impl Fn(u8) -> bool) -> usize {
    start + bytes[start..].iter().take_while(|&&byte| belongs(byte)).count()
}

pub fn digits_end(bytes: &[u8], start: usize) -> usize {
    run_end(bytes, start, |byte| byte.is_ascii_digit())
}

pub fn identifier_end(bytes: &[u8], start: usize) -> usize {
    run_end(bytes, start, |byte| byte.is_ascii_alphanumeric() || byte == b'-')
}

/// Skips what may stand before a version inside a range.
pub fn prefix_end(bytes: &[u8], start: usize) -> usize {
    run_end(bytes, start, |byte| matches!(byte, b'v' | b'=' | b' '))
}

/// The end of `marker` and the dot-separated items after it, or `start` if no item follows.
pub fn list_end(bytes: &[u8], start: usize, marker: u8, item_end: impl Fn(&[u8], usize) -> usize) -> usize {
    let (mut end, mut separator) = (start, marker);
    while bytes.get(end) == Some(&separator) {
        let next = item_end(bytes, end + 1);
        if next == end + 1 {
            break;
        }
        (end, separator) = (next, b'.');
    }
    end
}

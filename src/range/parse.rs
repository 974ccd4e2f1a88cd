//! Splits a range into alternatives and words. Each character is visited a fixed number of times.

use std::borrow::Cow;

use smallvec::smallvec;

use super::comparator::{Alternative, Comparator};
use super::error::{Cause, Fault};
use super::expand::{Expansion, Operand, Refusal};
use super::scan::is_space;
use super::{Options, VersionSet, tidy};

const HYPHEN: &str = " - ";

/// The alternatives of a range as node-semver keeps them. There is at least one.
pub fn alternatives(text: &str, options: Options) -> Result<Vec<Alternative>, Fault> {
    let mut alternatives = Vec::with_capacity(1);
    let mut first_skipped = None;
    for (start, source) in pieces(text, "||") {
        let mut reader = Reader { options, expansion: Expansion::new(options), has_wildcard: false, skipped: None };
        reader.alternative(source).map_err(|fault| fault.shifted(start))?;
        first_skipped = first_skipped.or(reader.skipped.map(|fault| fault.shifted(start)));
        reader.finish(&mut alternatives).map_err(|cause| Fault::new(start, cause))?;
    }
    if let (true, Some(fault)) = (alternatives.is_empty(), first_skipped) {
        return Err(fault);
    }
    // A wildcard swallows the other alternatives, even those that would add prereleases.
    if alternatives.iter().any(Alternative::is_empty) {
        return Ok(vec![Alternative::new()]);
    }
    alternatives.retain(|alternative| !alternative.iter().any(Comparator::is_nothing));
    if alternatives.is_empty() {
        alternatives.push(smallvec![Comparator::nothing()]);
    }
    Ok(alternatives)
}

/// Like `str::split`, with offsets, and without the cost of setting up a substring search.
fn pieces<'a>(text: &'a str, separator: &'static str) -> impl Iterator<Item = (usize, &'a str)> {
    let mut next = Some(0);
    std::iter::from_fn(move || {
        let start = next?;
        let length = find(&text[start..], separator);
        next = length.map(|length| start + length + separator.len());
        Some((start, &text[start..length.map_or(text.len(), |length| start + length)]))
    })
}

#[inline]
fn find(text: &str, needle: &str) -> Option<usize> {
    text.as_bytes().windows(needle.len()).position(|window| window.iter().eq(needle.as_bytes()))
}

/// Reads one alternative.
struct Reader {
    options: Options,
    expansion: Expansion,
    has_wildcard: bool,
    /// The first word that loose mode passed over.
    skipped: Option<Fault>,
}

impl Reader {
    fn alternative(&mut self, source: &str) -> Result<(), Fault> {
        let source = self.without_commas(source)?;
        let stripped = tidy::strip(&source);
        let (outcome, tidied) = match self.hyphen_ends(&stripped) {
            Some(ends) => (ends.and_then(|ends| self.hyphen(ends)), Cow::Borrowed(&*stripped)),
            None => {
                let joined = self.join_operators(&stripped);
                (self.words(&joined), joined)
            }
        };
        let locate = |fault: Fault| Fault::new(tidy::locate(&source, &tidied, fault.offset), fault.cause);
        self.skipped = self.skipped.map(locate);
        outcome.map_err(locate)
    }

    /// In the extended dialect a comma between two comparators is a space.
    fn without_commas<'a>(&self, source: &'a str) -> Result<Cow<'a, str>, Fault> {
        if !self.options.extended || !source.contains(',') {
            return Ok(Cow::Borrowed(source));
        }
        match pieces(source, ",").find(|(_, piece)| piece.chars().all(is_space)) {
            Some((start, piece)) if !self.options.loose || source.split(',').all(|it| it.chars().all(is_space)) => {
                Err(Fault::new((start + piece.len()).min(source.rfind(',').unwrap_or(0)), Cause::Unexpected))
            }
            _ => Ok(Cow::Owned(source.replace(',', " "))),
        }
    }

    fn join_operators<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let joined = tidy::join_operators(text);
        if !self.options.extended {
            return joined;
        }
        let spaced = |word| [word, if matches!(word, "!" | "!=" | "==") { "" } else { " " }];
        let mut joined: String = joined.split(' ').flat_map(spaced).collect();
        joined.truncate(joined.strip_suffix(' ').map_or(joined.len(), str::len));
        Cow::Owned(joined)
    }

    fn words(&mut self, text: &str) -> Result<(), Fault> {
        for (start, word) in pieces(text, " ") {
            match self.expansion.word(word) {
                // Between two skipped words a wildcard is lost, as in node-semver.
                Ok(is_wildcard) => self.has_wildcard |= is_wildcard && (start == 0 || start + word.len() == text.len()),
                Err(refusal) => self.refuse(refusal.map(|fault| fault.shifted(start)))?,
            }
        }
        Ok(())
    }

    fn refuse(&mut self, refusal: Refusal) -> Result<(), Fault> {
        match refusal {
            Refusal::Meaningless(fault) if self.options.loose => {
                self.skipped.get_or_insert(fault);
                Ok(())
            }
            Refusal::Meaningless(fault) | Refusal::Oversized(fault) => Err(fault),
        }
    }

    /// The two ends of `a - b`, or `None` if the alternative is to be read word by word.
    fn hyphen_ends<'a>(&self, text: &'a str) -> Option<Result<[End<'a>; 2], Fault>> {
        let hyphen = find(text, HYPHEN)?;
        let end = |start: usize, text: &'a str| {
            Ok(End { start, text: &text[start..], operand: Operand::scan(text, start, self.options.loose)? })
        };
        let from = end(usize::from(hyphen > 0 && text.starts_with(' ')), &text[..hyphen]).ok()?;
        let upper_start = hyphen + HYPHEN.len();
        match end(upper_start, text.strip_suffix(' ').filter(|it| it.len() >= upper_start).unwrap_or(text)) {
            Err(_) if self.options.loose => None,
            to => Some(to.map(|to| [from, to])),
        }
    }

    fn hyphen(&mut self, [from, to]: [End; 2]) -> Result<(), Fault> {
        let include_prerelease = self.options.include_prerelease;
        let is_release = |end: &End| end.operand.partial.prerelease.is_empty();
        self.has_wildcard = from.operand.partial.precision() + to.operand.partial.precision() == 0;
        match from.operand.partial.precision() {
            0 => {}
            3 => self.as_written(">=", &from, if include_prerelease && is_release(&from) { "-0" } else { "" })?,
            _ => self.expansion.at_least(from.operand).or_else(|refusal| self.refuse(refusal))?,
        }
        match to.operand.partial.precision() {
            0 => Ok(()),
            3 if is_release(&to) && !include_prerelease => self.as_written("<=", &to, ""),
            _ => self.expansion.at_most(to.operand).or_else(|refusal| self.refuse(refusal)),
        }
    }

    /// A whole version at one end of a hyphen keeps its prefix, so it must pass as a comparator with that prefix.
    fn as_written(&mut self, operator: &str, end: &End, label: &str) -> Result<(), Fault> {
        let at_end = |fault: Fault| Fault::new(end.start, fault.cause);
        let skipped_before = self.skipped;
        let outcome = self.words(&tidy::join_operators(&[operator, end.text, label].concat()));
        self.skipped = skipped_before.or(self.skipped.map(at_end));
        outcome.map_err(at_end)
    }

    fn finish(self, found: &mut Vec<Alternative>) -> Result<(), Cause> {
        let Expansion { comparators, exclusions, dropped_zero_bound, .. } = self.expansion;
        if !exclusions.is_empty() {
            // npm has no "not", so what is left becomes several plain alternatives.
            let rest = VersionSet::excluding(&comparators, &exclusions, self.options.include_prerelease);
            let plain = alternatives(&rest.to_string(), Options { extended: false, ..self.options });
            found.extend(plain.map_err(|fault| fault.cause)?);
        } else if !comparators.is_empty() || dropped_zero_bound || self.has_wildcard {
            found.push(comparators);
        }
        Ok(())
    }
}

/// One end of a hyphen range.
struct End<'a> {
    start: usize,
    text: &'a str,
    operand: Operand<'a>,
}

//! Writes a set as the range a person would write. The text depends on the set alone.

use std::collections::BTreeMap;
use std::fmt;

use super::comparator::Comparator;
use super::limits::MAX_LENGTH;
use super::set::Span;
use super::{Version, VersionSet};

/// A span over more majors than this reads better as two bounds than as a list of carets.
const MAX_CARETS: usize = 5;

impl fmt::Display for VersionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let style = Style { include_prerelease: self.include_prerelease };
        let spans = if self.include_prerelease {
            self.prerelease_spans()
        } else {
            interleave(self.release_spans(), self.prerelease_spans())
        };
        if spans.is_empty() {
            return Comparator::nothing().fmt(f);
        }
        f.write_str(&spans.iter().map(|span| style.span(span)).collect::<Vec<_>>().join(" || "))
    }
}

/// One span for each alternative. Prereleases that touch an end of a span of releases become that end.
fn interleave(mut releases: Vec<Span>, prereleases: Vec<Span>) -> Vec<Span> {
    split_wildcard(&mut releases, &prereleases);
    let mut by_end: BTreeMap<_, _> = prereleases.into_iter().map(|(start, end)| (end, start)).collect();
    for (start, _) in &mut releases {
        if let Some(earlier) = by_end.remove(start) {
            *start = earlier;
        }
    }
    // A span that runs up to its release names no prerelease at its end, so it cannot serve as an upper bound.
    let mut by_start: BTreeMap<_, _> = by_end.into_iter().map(|(end, start)| (start, end)).collect();
    for (_, end) in &mut releases {
        let first = end.first_prerelease();
        if by_start.get(&first).is_some_and(Version::is_prerelease) {
            *end = by_start.remove(&first).expect("the span was just found");
        }
    }
    releases.extend(by_start);
    releases.sort_unstable();
    releases
}

/// `*` would swallow the alternatives that add prereleases, so beside them every release is written in two halves.
fn split_wildcard(releases: &mut Vec<Span>, prereleases: &[Span]) {
    let zero = Version::new(0, 0, 0);
    let [(start, end)] = &mut releases[..] else { return };
    if *start != zero || !end.is_beyond_all() || prereleases.is_empty() || prereleases.iter().any(|it| it.1 == zero) {
        return;
    }
    let named = prereleases.iter().map(|(start, _)| start.without_prerelease()).find(|release| *release != zero);
    let middle = named.unwrap_or(Version::new(1, 0, 0));
    let upper_half = (middle.clone(), std::mem::replace(end, middle));
    releases.push(upper_half);
}

#[derive(Clone, Copy)]
struct Style {
    include_prerelease: bool,
}

impl Style {
    fn span(self, (start, end): &Span) -> String {
        let is_single =
            if start.is_prerelease() { start.successor() } else { self.first_of(start.next_release()) } == *end;
        if is_single {
            return start.to_string();
        }
        match (*start == self.first_of(Version::new(0, 0, 0)), end.is_beyond_all()) {
            (true, true) => "*".to_owned(),
            (true, false) => self.upper_bound(end),
            (false, true) => self.lower_bound(start),
            (false, false) => {
                self.shorthand(start, end).unwrap_or_else(|| [self.lower_bound(start), self.upper_bound(end)].join(" "))
            }
        }
    }

    /// Where the versions with these numbers begin.
    fn first_of(self, release: Version) -> Version {
        if self.include_prerelease { release.first_prerelease() } else { release }
    }

    fn shorthand(self, start: &Version, end: &Version) -> Option<String> {
        if is_too_long(start) {
            return None;
        }
        let tilde_end = self.first_of(Version::new(start.major, start.minor + 1, 0));
        self.carets(start, end).or_else(|| (tilde_end == *end).then(|| self.term('~', start)))
    }

    fn carets(self, start: &Version, end: &Version) -> Option<String> {
        let mut terms = Vec::new();
        let mut from = start.clone();
        // Carets on 0.0.x are single versions, and a list of those is no shorthand.
        let most = if (start.major, start.minor) == (0, 0) { 1 } else { MAX_CARETS };
        while from < *end && terms.len() < most {
            terms.push(self.term('^', &from));
            from = self.first_of(match from.numbers() {
                [0, 0, patch] => Version::new(0, 0, patch + 1),
                [0, minor, _] => Version::new(0, minor + 1, 0),
                [major, ..] => Version::new(major + 1, 0, 0),
            });
        }
        (from == *end).then(|| terms.join(" || "))
    }

    fn term(self, operator: char, start: &Version) -> String {
        let takes_all_prereleases = self.include_prerelease && start.prerelease() == "0";
        match (takes_all_prereleases, operator, start.numbers()) {
            (true, '^', [major @ (1..), 0, 0]) => format!("{major}.x"),
            (true, '~', [major, minor, 0]) | (true, '^', [major @ 0, minor @ (1..), 0]) => format!("{major}.{minor}.x"),
            _ => format!("{operator}{start}"),
        }
    }

    fn lower_bound(self, start: &Version) -> String {
        match self.predecessor(start) {
            Some(previous) if !previous.is_prerelease() || is_too_long(start) => format!(">{previous}"),
            _ => format!(">={start}"),
        }
    }

    fn upper_bound(self, end: &Version) -> String {
        self.predecessor(end).map_or_else(|| format!("<{end}"), |last| format!("<={last}"))
    }

    /// The version just below, where there is one and naming it keeps the meaning.
    fn predecessor(self, version: &Version) -> Option<Version> {
        if self.include_prerelease && version.prerelease() == "0" {
            return Some(Version::new(version.major, version.minor, version.patch.checked_sub(1)?));
        }
        version.prerelease().strip_suffix(".0").map(|shorter| version.with_prerelease(shorter))
    }
}

/// The successor of one of the longest versions cannot itself be written.
fn is_too_long(version: &Version) -> bool {
    version.is_prerelease() && version.to_string().len() > MAX_LENGTH
}

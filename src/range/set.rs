//! The exact set of versions that a range admits.

use std::ops::Bound::{Excluded, Included};

use version_ranges::Ranges;

use super::Version;
use super::comparator::Comparator;
use super::expand::Exclusion;

/// From the first version up to the second, which is left out. Every version has a successor, so any interval can be
/// written this way, and in one way only.
pub(super) type Span = (Version, Version);

/// A release belongs if it lies in `releases`, a prerelease if it lies in `prereleases`. Both hold only [`Span`]s.
///
/// With `include_prerelease` the two are equal. Without, each span of `prereleases` stays within one `x.y.z`.
#[derive(Clone, Debug)]
pub struct VersionSet {
    releases: Ranges<Version>,
    prereleases: Ranges<Version>,
    pub(super) include_prerelease: bool,
}

impl VersionSet {
    /// The union of alternatives, each given as its span and the versions that it names.
    pub(super) fn of<'a>(
        alternatives: impl Iterator<Item = (Span, impl Iterator<Item = &'a Version>)>,
        include_prerelease: bool,
    ) -> Self {
        let (mut spans, mut invited) = (Vec::new(), Vec::new());
        for ((start, end), named) in alternatives {
            invited.extend(named.filter(|version| version.is_prerelease()).map(|version| {
                (version.first_prerelease().max(start.clone()), version.without_prerelease().min(end.clone()))
            }));
            spans.push((start, end));
        }
        let releases = merged(spans);
        let prereleases = if include_prerelease { releases.clone() } else { merged(invited) };
        Self { releases, prereleases, include_prerelease }
    }

    /// One alternative of the extended dialect.
    pub(super) fn excluding(comparators: &[Comparator], exclusions: &[Exclusion], include_prerelease: bool) -> Self {
        let mut named: Vec<_> = comparators.iter().map(|comparator| &comparator.version).collect();
        let mut holes = Vec::new();
        for exclusion in exclusions {
            holes.push(match exclusion {
                Exclusion::One(version) => {
                    named.push(version);
                    (version.clone(), version.successor())
                }
                Exclusion::Between(start, end) => (start.clone(), end.clone()),
            });
        }
        let holes = merged(holes);
        let whole = Self::of([(span_of(comparators), named.into_iter())].into_iter(), include_prerelease);
        whole.difference(&Self { releases: holes.clone(), prereleases: holes, include_prerelease })
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.combine(other, Ranges::intersection)
    }

    pub fn union(&self, other: &Self) -> Self {
        self.combine(other, Ranges::union)
    }

    pub fn difference(&self, other: &Self) -> Self {
        self.combine(other, |ours, theirs| ours.intersection(&theirs.complement()))
    }

    /// Sets read in different modes can be combined and queried, but the result may have no text in either mode.
    fn combine(&self, other: &Self, operation: fn(&Ranges<Version>, &Ranges<Version>) -> Ranges<Version>) -> Self {
        Self {
            releases: operation(&self.releases, &other.releases),
            prereleases: operation(&self.prereleases, &other.prereleases),
            include_prerelease: self.include_prerelease,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.least().is_none()
    }

    pub fn least(&self) -> Option<Version> {
        let release = spans(&self.releases).find(|(start, end)| start.without_prerelease() < *end);
        let prerelease = spans(&self.prereleases)
            .map(|(start, end)| (if start.is_prerelease() { start } else { start.successor() }, end))
            .find(|(start, end)| start < end);
        release.map(|(start, _)| start.without_prerelease()).into_iter().chain(prerelease.map(|span| span.0)).min()
    }

    /// The releases, as the fewest spans that begin and end at releases.
    pub(super) fn release_spans(&self) -> Vec<Span> {
        let rounded = spans(&self.releases).map(|(start, end)| (start.without_prerelease(), end.without_prerelease()));
        spans(&merged(rounded.collect())).collect()
    }

    pub(super) fn prerelease_spans(&self) -> Vec<Span> {
        spans(&self.prereleases).collect()
    }
}

/// Where all the comparators hold, the prerelease rule aside.
pub(super) fn span_of(comparators: &[Comparator]) -> Span {
    let whole = (Version::least(), Version::beyond_all());
    comparators.iter().fold(whole, |span, it| it.operator.narrow(span, it.version.clone(), || it.version.successor()))
}

fn merged(mut spans: Vec<Span>) -> Ranges<Version> {
    // In order, each span is appended instead of inserted.
    spans.sort_unstable();
    spans.into_iter().filter(|(start, end)| start < end).map(|(start, end)| (Included(start), Excluded(end))).collect()
}

fn spans(ranges: &Ranges<Version>) -> impl Iterator<Item = Span> {
    ranges.iter().map(|bounds| match bounds {
        (Included(start), Excluded(end)) => (start.clone(), end.clone()),
        _ => unreachable!("union, intersection and difference keep spans half-open"),
    })
}

//! A parsed range.

use std::fmt;

use super::comparator::{Alternative, distinct};
use super::release_index::ReleaseIndex;
use super::set::span_of;
use super::{Options, ParseError, Version, VersionSet, parse};

/// An npm range. It keeps node-semver's comparators, which give its text and are the cheapest thing to build and to
/// match with; the exact set is derived only for algebra.
#[derive(Clone, Debug)]
pub struct Range {
    pub(super) alternatives: Vec<Alternative>,
    releases: ReleaseIndex,
    pub(super) options: Options,
}

impl Range {
    pub fn parse(text: &str, options: Options) -> Result<Self, ParseError> {
        let alternatives = parse::alternatives(text, options).map_err(|fault| ParseError::new(text, fault))?;
        Ok(Self { releases: ReleaseIndex::new(&alternatives), alternatives, options })
    }

    #[inline]
    pub fn test(&self, version: &Version) -> bool {
        self.releases.test(version).unwrap_or_else(|| self.test_comparators(version))
    }

    fn test_comparators(&self, version: &Version) -> bool {
        let needs_invitation = version.is_prerelease() && !self.options.include_prerelease;
        self.alternatives.iter().any(|alternative| {
            (!needs_invitation || alternative.iter().any(|comparator| comparator.invites(version)))
                && alternative.iter().all(|comparator| comparator.holds_for(version))
        })
    }

    /// Whether `text` is a version, and in the range.
    #[inline]
    pub fn admits(&self, text: &str) -> bool {
        let quick_answer = match Version::plain_start(text) {
            Some((release, [])) => self.releases.test(&release),
            Some((release, [b'-', ..])) if !self.invites(&release) => Some(false),
            _ => None,
        };
        quick_answer.unwrap_or_else(|| Version::parse(text, self.options.loose).is_some_and(|it| self.test(&it)))
    }

    /// Whether any prerelease with these numbers could match.
    fn invites(&self, version: &Version) -> bool {
        self.options.include_prerelease || self.alternatives.iter().flatten().any(|it| it.invites(version))
    }

    /// Whether some version satisfies both.
    pub fn intersects(&self, other: &Self) -> bool {
        !VersionSet::from(self).intersection(&other.into()).is_empty()
    }

    /// Whether every version that satisfies this satisfies `other`.
    pub fn is_subset_of(&self, other: &Self) -> bool {
        VersionSet::from(self).difference(&other.into()).is_empty()
    }

    /// The least version that satisfies this.
    pub fn min_version(&self) -> Option<Version> {
        VersionSet::from(self).least()
    }
}

impl From<&Range> for VersionSet {
    fn from(range: &Range) -> Self {
        let alternatives = range.alternatives.iter().map(|all| (span_of(all), all.iter().map(|one| &one.version)));
        Self::of(alternatives, range.options.include_prerelease)
    }
}

/// node-semver's normalised text, which for the wildcard is empty.
impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, alternative) in self.alternatives.iter().enumerate() {
            f.write_str(if index > 0 { "||" } else { "" })?;
            for (index, comparator) in distinct(alternative).into_iter().enumerate() {
                write!(f, "{}{comparator}", if index > 0 { " " } else { "" })?;
            }
        }
        Ok(())
    }
}

//! The order of versions.

use std::cmp::Ordering;

use super::{BuiltVersion, Version};

impl Ord for Version {
    fn cmp(&self, other: &Self) -> Ordering {
        self.cmp_by(other, || self.prerelease.cmp(&other.prerelease))
    }
}

impl PartialOrd for Version {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Version {
    /// node-semver's order. It is `Ord`, except that two prerelease numbers above 2^53 which round to the same double
    /// end the comparison in a tie. That is not transitive, so it cannot be `Ord` itself.
    #[inline]
    pub fn cmp_as_npm(&self, other: &Self) -> Ordering {
        self.cmp_by(other, || cmp_lists(self.prerelease(), other.prerelease(), |(a, b)| a != b))
    }

    #[inline]
    fn cmp_by(&self, other: &Self, cmp_prereleases: impl FnOnce() -> Ordering) -> Ordering {
        let numbers = |version: &Self| (version.major, version.minor, version.patch);
        numbers(self).cmp(&numbers(other)).then_with(|| match (self.is_prerelease(), other.is_prerelease()) {
            (true, true) => cmp_prereleases(),
            (ours, theirs) => theirs.cmp(&ours),
        })
    }
}

impl BuiltVersion<'_> {
    /// The total order for sorting: by precedence, then by build metadata.
    pub fn cmp_with_build(&self, other: &Self) -> Ordering {
        let cmp = |a, b| cmp_lists(a, b, |&(a, b)| cmp_identifiers(a, b).is_ne());
        let (ours, theirs) = (&self.version, &other.version);
        ours.cmp_by(theirs, || cmp(ours.prerelease(), theirs.prerelease())).then_with(|| cmp(self.build, other.build))
    }
}

/// Orders two lists of identifiers by the first pair that `decides`, or else by length.
fn cmp_lists(a: &str, b: &str, decides: impl FnMut(&(&str, &str)) -> bool) -> Ordering {
    let (a, b) = (a.split_terminator('.'), b.split_terminator('.'));
    let decisive = a.clone().zip(b.clone()).find(decides);
    decisive.map_or_else(|| a.count().cmp(&b.count()), |(a, b)| cmp_identifiers(a, b))
}

fn cmp_identifiers(a: &str, b: &str) -> Ordering {
    let number = |name: &str| name.bytes().all(|byte| byte.is_ascii_digit()).then(|| name.parse::<f64>().ok())?;
    match (number(a), number(b)) {
        (Some(a), Some(b)) => a.total_cmp(&b),
        (Some(_), None) => Ordering::Less,
        (None, Some(_)) => Ordering::Greater,
        (None, None) => a.cmp(b),
    }
}

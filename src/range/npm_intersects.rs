//! node-semver's `intersects`, mistakes included: npm decides with it whether an override applies.

use super::comparator::Operator::{Above, AtLeast, AtMost, Below, Exactly};
use super::comparator::{Comparator, distinct};
use super::{Options, Range, Version};

impl Range {
    /// What node-semver answers in its default mode, and false for an invalid range.
    pub fn intersects_as_npm(a: &str, b: &str) -> bool {
        let (Ok(a), Ok(b)) = (Self::parse(a, Options::default()), Self::parse(b, Options::default())) else {
            return false;
        };
        let theirs = plausible_alternatives(&b);
        plausible_alternatives(&a).iter().any(|ours| theirs.iter().any(|theirs| alternatives_meet(ours, theirs)))
    }
}

/// The alternatives whose comparators meet two by two.
fn plausible_alternatives(range: &Range) -> Vec<Vec<&Comparator>> {
    let is_plausible = |all: &Vec<&Comparator>| {
        all.iter().enumerate().all(|(index, later)| all[..index].iter().all(|earlier| meet(later, earlier)))
    };
    range.alternatives.iter().map(|all| distinct(all).into_iter().collect()).filter(is_plausible).collect()
}

fn alternatives_meet(ours: &[&Comparator], theirs: &[&Comparator]) -> bool {
    // An exact prerelease misses a wildcard, but only from this side.
    let misses_wildcard =
        |one: &Comparator| theirs.is_empty() && one.operator == Exactly && one.version.is_prerelease();
    ours.iter().all(|one| !misses_wildcard(one) && theirs.iter().all(|other| meet(one, other)))
}

fn meet(a: &Comparator, b: &Comparator) -> bool {
    match (a.operator, b.operator) {
        (Exactly, _) => admits_alone(b, &a.version),
        (_, Exactly) => admits_alone(a, &b.version),
        _ if a.is_below_zero() || b.is_below_zero() => false,
        (Above | AtLeast, Above | AtLeast) | (Below | AtMost, Below | AtMost) => true,
        (AtLeast, AtMost) | (AtMost, AtLeast) if a.version == b.version => true,
        (Above | AtLeast, _) => a.version.cmp_as_npm(&b.version).is_lt(),
        (Below | AtMost, _) => a.version.cmp_as_npm(&b.version).is_gt(),
    }
}

fn admits_alone(comparator: &Comparator, version: &Version) -> bool {
    comparator.holds_for(version) && (!version.is_prerelease() || comparator.invites(version))
}

//! Sets of numbered versions. Intervals are half-open, so that neighbours merge: `[1, 2)` and `[2, 3)` make `[1, 3)`.

use std::fmt;
use std::ops::{Bound, Range};

use pubgrub::VersionSet;
use version_ranges::Ranges;

/// The indexes within `all` that `keep` accepts.
pub fn index_set(all: Range<u32>, mut keep: impl FnMut(u32) -> bool) -> Ranges<u32> {
    let mut runs: Vec<Range<u32>> = Vec::new();
    for index in all.filter(|&index| keep(index)) {
        match runs.last_mut() {
            Some(run) if run.end == index => run.end += 1,
            _ => runs.push(index..index + 1),
        }
    }
    runs.into_iter().map(|run| (Bound::Included(run.start), Bound::Excluded(run.end))).collect()
}

/// The members of `set` below `end`, ascending.
pub fn indexes_in(set: &Ranges<u32>, end: u32) -> impl DoubleEndedIterator<Item = u32> + use<> {
    set.clone().into_iter().flat_map(move |(low, high)| {
        let low = match low {
            Bound::Included(index) => index,
            Bound::Excluded(index) => index + 1,
            Bound::Unbounded => 0,
        };
        let high = match high {
            Bound::Included(index) => index + 1,
            Bound::Excluded(index) => index,
            Bound::Unbounded => end,
        };
        low..high.min(end)
    })
}

/// The set to hand to PubGrub. With plain `Ranges` a single version is `[1, 1]`, which never merges with `[2, 2]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Indexes(pub Ranges<u32>);

impl VersionSet for Indexes {
    type V = u32;

    fn empty() -> Self {
        Self(Ranges::empty())
    }

    fn singleton(index: u32) -> Self {
        Self(Ranges::between(index, index + 1))
    }

    fn complement(&self) -> Self {
        Self(self.0.complement())
    }

    fn intersection(&self, other: &Self) -> Self {
        Self(self.0.intersection(&other.0))
    }

    fn contains(&self, index: &u32) -> bool {
        self.0.contains(index)
    }

    fn union(&self, other: &Self) -> Self {
        Self(self.0.union(&other.0))
    }

    fn is_disjoint(&self, other: &Self) -> bool {
        self.0.is_disjoint(&other.0)
    }

    fn subset_of(&self, other: &Self) -> bool {
        self.0.subset_of(&other.0)
    }
}

impl fmt::Display for Indexes {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

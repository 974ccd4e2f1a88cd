//! Matches an ordinary release with two integer comparisons an alternative.

use smallvec::SmallVec;

use super::Version;
use super::comparator::{Alternative, Comparator};

const BITS: u32 = 21;
/// Stands for any number from here up. That keeps a bound's order against every version with smaller numbers.
const LARGE: u64 = (1 << BITS) - 1;

/// For each alternative, the half-open interval of packed releases that it admits.
#[derive(Clone, Debug)]
pub struct ReleaseIndex(SmallVec<[(u64, u64); 2]>);

impl ReleaseIndex {
    pub fn new(alternatives: &[Alternative]) -> Self {
        Self(alternatives.iter().map(|all| all.iter().fold((0, u64::MAX), narrow)).collect())
    }

    /// `None` for a prerelease, or for numbers too large to pack.
    #[inline]
    pub fn test(&self, version: &Version) -> Option<bool> {
        if version.is_prerelease() || (version.major | version.minor | version.patch) >= LARGE {
            return None;
        }
        let release = packed(version);
        Some(self.0.iter().any(|&(start, end)| (start <= release) & (release < end)))
    }
}

#[inline]
fn packed(version: &Version) -> u64 {
    version.numbers().into_iter().fold(0, |high, number| high << BITS | number.min(LARGE))
}

fn narrow(span: (u64, u64), Comparator { operator, version }: &Comparator) -> (u64, u64) {
    let at = packed(version);
    // The first release above a prerelease is its own.
    let above = at + u64::from(!version.is_prerelease());
    operator.narrow(span, at, || above)
}

//! Versions, npm ranges and exact set algebra. No I/O.
//!
//! Text is tidied (`tidy`), split into alternatives and words (`parse`), and each word's version (`scan`) is expanded
//! into plain comparators (`expand`). A [`Range`] matches with those, or for an ordinary release with its
//! `release_index`. For algebra it becomes a [`VersionSet`], which `print` turns back into text.

mod cache;
mod coerce;
mod comparator;
mod error;
mod expand;
mod matching;
mod npm_intersects;
mod parse;
mod precedence;
mod print;
mod release_index;
mod scan;
mod set;
#[cfg(test)]
mod tests;
mod tidy;
mod version;

pub use cache::RangeCache;
pub use coerce::{Direction, coerce};
pub use error::ParseError;
pub use matching::Range;
pub use set::VersionSet;
pub use version::{BuiltVersion, Version};

/// How a range is read and matched.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Options {
    /// Forgive sloppy versions, and skip the words of a range that mean nothing.
    pub loose: bool,
    /// Let a prerelease match like any other version.
    pub include_prerelease: bool,
    /// Also read `==`, `!=`, `!` and commas.
    pub extended: bool,
}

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
mod limits;
mod matching;
mod npm_intersects;
mod options;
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
pub use options::Options;
pub use set::VersionSet;
pub use version::{BuiltVersion, Version};

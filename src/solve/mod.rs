//! One version per package: PubGrub over a [`Source`] of registry documents, and explanations of failure.

mod date;
mod explain;
mod indexes;
mod options;
mod package;
mod packument;
mod search;
mod solution;
mod source;
mod spec;
#[cfg(test)]
mod tests;
mod universe;

pub use date::{format_date, parse_date};
pub use explain::{Claim, Failure, Hint, HintCause, Step, Term};
pub use indexes::{Indexes, index_set, indexes_in};
pub use options::{SearchOptions, Specs, Strategy};
pub use package::Exclusion;
pub use packument::{Dependency, Manifest, Packument, Peer, Release};
pub use search::SolveEvent;
pub use solution::{Outcome, Selection, Solution, SolveStats, solve};
#[cfg(test)]
pub use source::MemorySource;
pub use source::{DocumentCounts, Source};
pub use spec::{Selector, Spec, engines_accept};
pub use universe::Relation;

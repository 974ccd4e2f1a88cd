//! One version per package: PubGrub over a source of registry documents, and explanations of failure.

mod explain;
mod indexes;
mod options;
mod package;
mod search;
mod solution;
#[cfg(test)]
mod tests;
mod universe;

pub use explain::{Claim, Failure, Hint, HintCause, Step, Term};
pub use indexes::{Indexes, index_set, indexes_in};
pub use options::{SearchOptions, Specs, Strategy};
pub use package::Exclusion;
pub use search::{STACK_BYTES, SolveEvent};
pub use solution::{Outcome, Selection, Solution, SolveStats, solve};
pub use universe::Relation;

//! One version per package: PubGrub over a [`Source`] of registry documents, and explanations of failure.

mod date;
mod indexes;
mod packument;
mod source;
mod spec;

pub use date::{format_date, parse_date};
pub use indexes::{Indexes, index_set, indexes_in};
pub use packument::{Dependency, Manifest, Packument, Peer, Release};
#[cfg(test)]
pub use source::MemorySource;
pub use source::{DocumentCounts, Source};
pub use spec::{Selector, Spec, engines_accept};

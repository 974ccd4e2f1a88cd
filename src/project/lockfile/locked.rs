//! What every reader of a lockfile gives, and the refusals that they share.

use std::fmt::Display;

use crate::error::{Error, ErrorCode};
use crate::project::graph::Graph;
use crate::project::manifest::{Manifest, Specs};
use crate::project::text::TextFile;

pub struct Locked {
    pub graph: Graph,
    /// What each workspace declared when the lockfile was written; `None` for one that it does not know.
    pub recorded: Vec<Option<Specs>>,
    /// Other signs that the file no longer fits the project, each as a clause.
    pub drift: Vec<String>,
}

pub fn unsupported(file: &TextFile, format: impl Display, supported: &str) -> Error {
    file.refuse(
        ErrorCode::ErrUnsupported,
        format!("{format} is not supported, only {supported}; install and check node_modules instead"),
    )
}

pub fn no_peer_data(file: &TextFile, format: &str, cure: &str) -> Error {
    file.refuse(
        ErrorCode::ErrNoPeerData,
        format!("{format} holds no peer dependencies, so nothing can be told from it; {cure}"),
    )
}

pub fn departed(folder: &str) -> String {
    format!("{folder} is no longer a workspace")
}

pub fn recorded_specs(entry: &Manifest) -> Specs {
    entry.declared().map(|(_, name, spec)| (name, spec)).collect()
}

//! All the projects that a recursive check covers.

use std::path::Path;

use serde::Serialize;

use super::root::{has_lockfile, real_folder};
use super::settings::CheckOptions;
use super::supply::Supply;
use super::{Project, nested, paths};
use crate::error::{Error, ErrorCode, Result};

#[derive(Serialize)]
pub struct Repository {
    /// The root of the project that the search started in, or else the folder that it started in.
    root: String,
    /// `.` is among them when the root has something to check.
    folders: Vec<String>,
}

/// The project that `folder` is in, and all below `folder`.
pub fn all(folder: &Path) -> Result<Repository> {
    let own = Project::open(folder, CheckOptions::default());
    let start = real_folder(folder)?;
    let has_own = match &own {
        Ok(project) => has_lockfile(&project.root) || project.context(Supply::default()).declares_anything(),
        Err(error) => error.code != ErrorCode::ErrNoProject,
    };
    let root = own.ok().filter(|_| has_own).map_or_else(|| start.clone(), |project| project.root);
    let base = paths::relative(&root, &start).unwrap_or_default();
    let below = nested::below(&start)?.into_iter().map(|folder| paths::join(&base, &folder));
    let folders: Vec<_> = has_own.then(|| ".".to_owned()).into_iter().chain(below).collect();
    if folders.is_empty() {
        let message = format!("{}: no folder here or below has a package.json and a lockfile", folder.display());
        return Err(Error::new(ErrorCode::ErrNoProject, message));
    }
    Ok(Repository { root: root.to_string_lossy().into_owned(), folders })
}

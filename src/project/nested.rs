//! The separate projects in a repository.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::paths;
use super::root::{Root, has_lockfile};
use super::workspaces::list;
use crate::error::Result;

/// The folders below `start` that have a manifest and a lockfile and are no workspace of another, sorted.
pub fn below(start: &Path) -> Result<Vec<String>> {
    let mut found = search(start, ".")?;
    // A project that cannot be opened stays, so that checking it tells why.
    let is_root = |path: PathBuf| Root::find(&path).map_or(true, |root| root.path == path);
    found.retain(|folder| folder != "." && is_root(start.join(folder)));
    found.sort();
    Ok(found)
}

/// Links are not followed: what they lead to is either found by its own name or no part of the repository.
fn search(start: &Path, folder: &str) -> Result<Vec<String>> {
    let path = start.join(folder);
    let (children, has_manifest) = list(&path)?;
    let children = children.into_par_iter().filter(|(_, is_link)| !is_link);
    let below = children.map(|(name, _)| search(start, &paths::join(folder, &name))).collect::<Result<Vec<_>>>()?;
    let is_project = (has_manifest || path.join("pnpm-workspace.yaml").exists()) && has_lockfile(&path);
    Ok(below.into_iter().flatten().chain(is_project.then(|| folder.to_owned())).collect())
}

//! Packages keyed by the folder they would be installed in, as npm's and Bun's lockfiles describe them.

use std::borrow::Cow;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::error::Result;
use crate::project::context::link_origin;
use crate::project::graph::Origin;
use crate::project::manifest::Manifest;
use crate::project::paths;
use crate::project::walk::{Found, Layout, Lookup, Nearness};
use crate::project::workspaces::Workspace;

/// The root's key is empty. A link's `resolved` is its target's key.
pub type Entries = IndexMap<String, Manifest, FxBuildHasher>;

pub struct Tree(Entries);

pub fn key_of(folder: &str) -> &str {
    if folder == "." { "" } else { folder }
}

impl Tree {
    pub fn new(mut entries: Entries, workspaces: &[Workspace]) -> Self {
        for workspace in workspaces {
            entries.entry(key_of(&workspace.folder).to_owned()).or_default();
        }
        for (key, entry) in entries.iter_mut().filter(|(_, entry)| entry.name.is_empty()) {
            entry.name = name_from_folder(key).to_owned();
        }
        Self(entries)
    }

    fn through_link(&self, entry: usize) -> usize {
        let manifest = &self.0[entry];
        let target = manifest.link.then(|| self.0.get_index_of(key_of(&paths::join(".", &manifest.resolved))));
        target.flatten().unwrap_or(entry)
    }
}

impl Layout for Tree {
    type Place = usize;

    fn workspace(&self, folder: &str) -> Result<usize> {
        Ok(self.0.get_index_of(key_of(folder)).expect("`new` added every workspace"))
    }

    fn open(&self, &place: &usize) -> Result<(Cow<'_, Manifest>, Origin)> {
        let (key, entry) = self.0.get_index(place).expect("places are indexes");
        let origin = match (key.contains("node_modules/"), entry.link, entry.in_bundle) {
            (false, ..) => link_origin(key),
            (_, true, _) => Origin::Unknown,
            (.., true) => Origin::Bundled,
            _ => Origin::Fetched,
        };
        Ok((Cow::Borrowed(entry), origin))
    }

    fn finder(&self, &from: &usize) -> Result<impl FnMut(&str) -> Lookup<usize>> {
        let start = self.0.get_index(from).expect("places are indexes").0.as_str();
        let above = start.rmatch_indices('/').map(|(at, _)| &start[..at]);
        let root = (!paths::is_outside(start)).then_some("");
        let folders = std::iter::once(start).chain(above).chain(root);
        let folders: SmallVec<[_; 8]> = folders.filter(|folder| !folder.ends_with("node_modules")).collect();
        let mut candidate = String::with_capacity(start.len() + 64);
        Ok(move |name: &str| {
            Ok(folders.iter().find_map(|&folder| {
                candidate.clear();
                candidate.extend([folder, if folder.is_empty() { "" } else { "/" }, "node_modules/", name]);
                let place = self.through_link(self.0.get_index_of(&candidate)?);
                Some(Found {
                    place,
                    nearness: if folder.len() == start.len() { Nearness::Inside } else { Nearness::Above },
                })
            }))
        })
    }
}

/// npm leaves out a name that the folder, with a scope above it, already gives.
fn name_from_folder(folder: &str) -> &str {
    let mut starts = folder.rmatch_indices('/').map(|(at, _)| at + 1).chain([0]);
    let last = starts.next().unwrap_or(0);
    &folder[starts.next().filter(|&at| folder[at..].starts_with('@')).unwrap_or(last)..]
}

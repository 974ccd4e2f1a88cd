//! The folders that a project's workspace patterns name.

use std::path::Path;

use rayon::prelude::*;

use super::manager::Manager;
use super::manifest::{Manifest, file_names};
use super::paths;
use super::text::{MAX_NESTING, io_error, is_absent};
use crate::error::Result;

#[derive(Clone, Debug)]
pub struct Workspace {
    /// `.` for the root.
    pub folder: String,
    pub manifest: Manifest,
}

impl Workspace {
    /// The package's name, or else its folder.
    pub fn name(&self) -> &str {
        if self.manifest.name.is_empty() { &self.folder } else { &self.manifest.name }
    }

    /// What a sentence calls it.
    pub fn title(&self) -> &str {
        if self.name() == "." { "the root project" } else { self.name() }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Patterns {
    include: Vec<String>,
    exclude: Vec<String>,
}

impl Patterns {
    pub fn new(patterns: &[String]) -> Self {
        let mut parsed = Self::default();
        for pattern in patterns {
            match pattern.strip_prefix('!') {
                Some(negated) => parsed.exclude.push(paths::join(".", negated)),
                None => parsed.include.push(paths::join(".", pattern)),
            }
        }
        parsed
    }

    pub fn matches(&self, folder: &str) -> bool {
        // A pattern names the folder that holds a manifest, so `a/**` takes in `a` itself.
        let matches = |pattern: &String| {
            fast_glob::glob_match(pattern, folder)
                || pattern.strip_suffix("/**").is_some_and(|stem| fast_glob::glob_match(stem, folder))
        };
        self.include.iter().any(matches) && !self.exclude.iter().any(matches)
    }

    /// Every workspace but the root, by folder. Under Yarn, a workspace may have its own.
    pub fn find(&self, root: &Path, manager: Manager) -> Result<Vec<Workspace>> {
        let mut starts: Vec<_> = self.include.iter().map(|pattern| search_start(pattern)).collect();
        starts.sort_by(|a, b| b.cmp(a));
        starts.dedup_by(|shallower, deeper| shallower.0 == deeper.0);
        let found = starts.into_par_iter().map(|(folder, depth)| self.search(root, manager, folder, depth));
        let mut workspaces: Vec<_> = found.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
        let inner = workspaces.iter().filter(|_| manager == Manager::Yarn).flat_map(|workspace| {
            let below =
                workspace.manifest.workspaces.patterns.iter().filter(|pattern| !pattern.starts_with(['!', '.']));
            below
                .map(|pattern| paths::join(&workspace.folder, pattern))
                .filter(|pattern| pattern.len() > workspace.folder.len())
        });
        let inner: Vec<_> = inner.filter(|pattern| !self.include.contains(pattern)).collect();
        if !inner.is_empty() {
            return Self { include: [&self.include[..], &inner].concat(), exclude: self.exclude.clone() }
                .find(root, manager);
        }
        workspaces.sort_by(|a, b| a.folder.cmp(&b.folder));
        workspaces.dedup_by(|a, b| a.folder == b.folder);
        Ok(workspaces)
    }

    fn search(&self, root: &Path, manager: Manager, folder: String, depth: usize) -> Result<Vec<Workspace>> {
        let path = root.join(&folder);
        let (children, may_hold_manifest) = if depth == 0 { (Vec::new(), true) } else { list(&path)? };
        let below = children.into_par_iter().map(|(name, is_link)| {
            self.search(root, manager, paths::join(&folder, &name), if is_link { 0 } else { depth - 1 })
        });
        let mut found: Vec<_> = below.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
        if may_hold_manifest
            && folder != "."
            && self.matches(&folder)
            && let Some(file) = Manifest::own_file(&path, manager == Manager::Pnpm)?
        {
            found.push(Workspace { folder, manifest: Manifest::parse_own(&file)? });
        }
        Ok(found)
    }
}

/// The pattern's literal head, and how many levels below it a match can lie.
fn search_start(pattern: &str) -> (String, usize) {
    let segments: Vec<_> = pattern.split('/').collect();
    let literal = segments.iter().take_while(|segment| !segment.contains(['*', '?', '[', '{'])).count();
    let depth = if pattern.contains("**") { MAX_NESTING } else { segments.len() - literal };
    (paths::join(".", &segments[..literal].join("/")), depth)
}

/// The subfolders that a wildcard may enter, each with whether it is a link, and whether a manifest is there.
pub fn list(path: &Path) -> Result<(Vec<(String, bool)>, bool)> {
    let entries = match std::fs::read_dir(path) {
        Err(error) if is_absent(&error) => return Ok((Vec::new(), false)),
        other => other.map_err(|error| io_error(path, &error))?,
    };
    let (mut folders, mut has_manifest) = (Vec::new(), false);
    for entry in entries {
        let entry = entry.map_err(|error| io_error(path, &error))?;
        let (Ok(name), Ok(kind)) = (entry.file_name().into_string(), entry.file_type()) else { continue };
        if file_names(true).contains(&name.as_str()) {
            has_manifest = true;
        } else if !kind.is_file() && !name.starts_with('.') && name != "node_modules" && name != "bower_components" {
            folders.push((name, kind.is_symlink()));
        }
    }
    Ok((folders, has_manifest))
}

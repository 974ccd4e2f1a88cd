//! Reads node_modules, whichever manager laid it out.

mod lookup;

use std::borrow::Cow;
use std::path::Path;

use rayon::prelude::*;

use self::lookup::{Disk, Package, RealPath};
use super::graph::{Graph, Origin};
use super::lockfile::pnpm::InstalledPeers;
use super::manager::Manager;
use super::manifest::Manifest;
use super::text::{TextFile, io_error, is_absent};
use super::walk::{Found, Layout, Lookup, Nearness, walk};
use super::workspaces::Workspace;
use super::{Context, json};
use crate::error::Result;

/// Whether any workspace has a package installed. Tools leave dot folders in an otherwise empty node_modules.
pub fn exists(root: &Path, workspaces: &[Workspace]) -> Result<bool> {
    let holds_a_package = |workspace: &Workspace| {
        let modules = root.join(&workspace.folder).join("node_modules");
        match std::fs::read_dir(&modules) {
            Ok(entries) => Ok(entries.flatten().any(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))),
            Err(error) if is_absent(&error) => Ok(false),
            Err(error) => Err(io_error(&modules, &error)),
        }
    };
    let answers = workspaces.par_iter().with_min_len(64).map(holds_a_package);
    answers.find_first(|answer| *answer != Ok(false)).unwrap_or(Ok(false))
}

pub fn read(context: &Context) -> Result<Graph> {
    let pnpm_file = |folder: &str, name: &str| match context.rules.manager {
        Manager::Pnpm => TextFile::read(context.root.join(folder).join("node_modules").join(name)),
        _ => Ok(None),
    };
    let peers_in = |folder| pnpm_file(folder, ".pnpm/lock.yaml")?.as_ref().map_or(Ok(None), InstalledPeers::read);
    let pnpm_peers = context.lockfile_folders().map(peers_in).collect::<Result<Vec<_>>>()?;
    let pnpm_peers = pnpm_peers.into_iter().flatten().reduce(InstalledPeers::merged);
    let says_isolated = |line: &str| line.contains("nodeLinker") && line.contains("isolated");
    let seals_workspaces = context.root.join("node_modules/.pnpm/node_modules").is_dir()
        || pnpm_file(".", ".modules.yaml")?.is_some_and(|record| record.text.lines().any(says_isolated));
    let layout = NodeModules { context, disk: Disk::default(), pnpm_peers: pnpm_peers.as_ref(), seals_workspaces };
    // Within the pool, the threads need not sleep and be woken between one level of the tree and the next.
    let mut graph = rayon::scope(|_| walk(&layout, context))?;
    if pnpm_peers.is_none() {
        context.rules.override_peers(&mut graph, context.workspaces.len());
    }
    Ok(graph)
}

struct NodeModules<'a> {
    context: &'a Context<'a>,
    disk: Disk,
    pnpm_peers: Option<&'a InstalledPeers>,
    /// pnpm gives a workspace exactly what it declares; the rest of its way up belongs to others.
    seals_workspaces: bool,
}

impl NodeModules<'_> {
    /// The search stops at the project's edge: what lies above would be missing on another machine.
    fn is_above_project(&self, folder: &Path) -> bool {
        folder.as_os_str().len() < self.context.root.as_os_str().len() && self.context.root.starts_with(folder)
    }

    /// Only overrides tell a bundled package from another, so only then is its owner's manifest read again.
    fn is_bundled(&self, modules: &Path, name: &str) -> Result<bool> {
        let owner = self.context.rules.overrides.mentions(name).then(|| modules.parent()).flatten();
        let owner = owner.filter(|owner| holder(owner).is_some());
        Ok(owner.map(Manifest::read).transpose()?.flatten().is_some_and(|owner| owner.bundles(name)))
    }
}

/// `Path::ends_with` for a real path, where the text can tell at a fraction of the cost.
fn is_named(folder: &Path, name: &str) -> bool {
    let above = folder.as_os_str().as_encoded_bytes().strip_suffix(name.as_bytes());
    above.and_then(<[u8]>::last).is_some_and(|&byte| std::path::is_separator(byte.into()))
}

/// The node_modules folder that directly holds the package.
fn holder(package: &Path) -> Option<&Path> {
    package.ancestors().skip(1).take(2).find(|folder| is_named(folder, "node_modules"))
}

/// Whether this node_modules is one package's entry in a store: `.pnpm/a@1.0.0/node_modules`, or pnpm's and Bun's
/// global `links`.
fn is_store_entry(modules: &Path) -> bool {
    let is_store = |folder: &Path| [".pnpm", ".bun", ".store", "links"].iter().any(|name| is_named(folder, name));
    modules.ancestors().skip(2).take_while(|folder| !is_named(folder, "node_modules")).take(4).any(is_store)
}

/// Yarn's pnpm linker keeps a package in `.store/a-npm-1.0.0-hash/package`, beside the node_modules that serves it.
fn is_in_yarn_store(package: &Path) -> bool {
    package.ends_with("package") && package.ancestors().nth(2).is_some_and(|store| store.ends_with(".store"))
}

impl Layout for NodeModules<'_> {
    type Place = Package;

    fn workspace(&self, folder: &str) -> Result<Package> {
        let path = self.context.root.join(folder);
        let real = dunce::canonicalize(&path).map_err(|error| io_error(&path, &error))?;
        Ok(Package { real: RealPath::new(real), manifest_size: None })
    }

    fn open(&self, Package { real: place, manifest_size }: &Package) -> Result<(Cow<'_, Manifest>, Origin)> {
        let mut manifest = match *manifest_size {
            Some(size) => json::parse(&TextFile::read_plain(place.join("package.json"), size)?)?,
            None => Manifest::read(place)?.unwrap_or_default(),
        };
        let holder = holder(place);
        if manifest.name.is_empty() {
            let name = holder.and_then(|modules| place.strip_prefix(modules).ok()).map(Path::as_os_str);
            let name = name.or(place.file_name()).unwrap_or_default();
            manifest.name = name.to_string_lossy().replace('\\', "/");
        }
        let origin = match holder {
            Some(modules) if self.is_bundled(modules, &manifest.name)? => Origin::Bundled,
            Some(_) => Origin::Fetched,
            None if is_in_yarn_store(place) => Origin::Fetched,
            None if place.starts_with(self.context.root) => Origin::LinkInside,
            None => Origin::LinkOutside,
        };
        if let Some(peers) = self.pnpm_peers.filter(|_| origin == Origin::Fetched) {
            peers.restore(&mut manifest);
        }
        Ok((Cow::Owned(manifest), origin))
    }

    fn finder(&self, Package { real: from, .. }: &Package) -> Result<impl FnMut(&str) -> Lookup<Package>> {
        let own_holder = holder(from);
        let store_entry = own_holder.filter(|modules| is_store_entry(modules));
        let is_sealed = store_entry.is_some() || (own_holder.is_none() && self.seals_workspaces);
        let (owner, mut chain) = (own_holder.and_then(Path::parent).map(Path::as_os_str), Vec::new());
        for (steps, folder) in from.ancestors().enumerate() {
            let is_holder = owner == Some(folder.as_os_str());
            if self.is_above_project(folder) && !is_holder {
                break;
            }
            let is_scope =
                steps == 1 && folder.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"@"));
            let nearness = match steps {
                0 => Nearness::Inside,
                _ if is_scope || is_named(folder, "node_modules") => continue,
                _ if is_sealed && !is_holder => Nearness::Stray,
                _ => Nearness::Above,
            };
            chain.extend(self.disk.folder(folder, "node_modules")?.map(|modules| (modules, nearness)));
        }
        Ok(move |name: &str| {
            for (modules, nearness) in &chain {
                if let Some(place) = self.disk.package(modules, name)? {
                    return Ok(Some(Found { place, nearness: *nearness }));
                }
            }
            Ok(None)
        })
    }
}

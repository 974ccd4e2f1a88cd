//! bun.lock.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::Value as Json;
use serde_json::value::RawValue;

use super::locked::{Locked, departed, recorded_specs, unsupported};
use super::tree::{Entries, Tree, key_of};
use crate::error::Result;
use crate::project::contexts::{Reach, bind_peers};
use crate::project::graph::{Graph, Origin};
use crate::project::manifest::Manifest;
use crate::project::selector::{split_name, split_package_path};
use crate::project::text::TextFile;
use crate::project::walk::walk;
use crate::project::{Context, json, paths};
use crate::range::Version;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a Bun lockfile")]
struct Header {
    #[serde(default)]
    lockfile_version: Json,
    #[serde(default)]
    config_version: Json,
}

#[derive(Deserialize)]
struct Body<'a> {
    workspaces: Entries,
    #[serde(borrow, default)]
    packages: IndexMap<String, Vec<&'a RawValue>>,
}

pub fn read(file: &TextFile, context: &Context) -> Result<Locked> {
    let file = &json::without_jsonc(file);
    let Header { lockfile_version: version, config_version } = json::parse(file)?;
    if !matches!(version.as_u64(), Some(0..=3)) {
        return Err(unsupported(file, format!("lockfileVersion {version}"), "0 to 3"));
    }
    let Body { workspaces: mut entries, packages } = json::parse(file)?;
    let recorded =
        context.workspaces.iter().map(|workspace| entries.get(key_of(&workspace.folder)).map(recorded_specs));
    let recorded = recorded.collect();
    let gone = entries.keys().filter(|key| !key.is_empty() && context.workspace_in(key).is_none());
    let drift = gone.map(|folder| departed(folder)).collect();
    let is_isolated = context.rules.isolated.unwrap_or(config_version == 1 && entries.len() > 1);

    let packages = packages.iter().map(|(key, fields)| Ok((key.as_str(), package(file, key, fields, context)?)));
    let packages = packages.collect::<Result<Vec<_>>>()?;
    let workspace_folders: FxHashMap<_, _> = packages
        .iter()
        .filter(|(_, entry)| entry.link && entries.contains_key(&entry.resolved))
        .map(|(key, entry)| (*key, entry.resolved.clone()))
        .collect();
    entries.extend(packages.into_iter().map(|(key, entry)| (folder_of(key, &workspace_folders), entry)));

    let mut graph = walk(&Tree::new(entries, context.workspaces), context)?;
    context.rules.override_peers(&mut graph, context.workspaces.len());
    if is_isolated {
        merge_repeats(&mut graph);
        graph = bind_peers(graph, context.workspaces.len(), Reach::NearestAncestor, file)?;
    }
    Ok(Locked { graph, recorded, drift })
}

/// Hoisting repeats a version wherever another is in its way; a store does not.
fn merge_repeats(graph: &mut Graph) {
    let mut first = FxHashMap::default();
    let merged: Vec<_> = (graph.nodes.iter().enumerate())
        .map(|(id, node)| match node.origin {
            Origin::Fetched => *first.entry((&node.name, &node.version)).or_insert(id),
            _ => id,
        })
        .collect();
    for node in &mut graph.nodes {
        node.edges.iter_mut().for_each(|edge| edge.to = merged[edge.to]);
        node.peers.iter_mut().for_each(|peer| peer.provider = peer.provider.map(|id| merged[id]));
    }
}

/// `a/@s/b` stands for `node_modules/a/node_modules/@s/b`, unless `a` is a workspace.
fn folder_of(key: &str, workspace_folders: &FxHashMap<&str, String>) -> String {
    let mut names = split_package_path(key).peekable();
    let first = names.next().unwrap_or(key);
    let workspace = workspace_folders.get(first).filter(|_| names.peek().is_some());
    names.fold(workspace.cloned().unwrap_or_else(|| format!("node_modules/{first}")), |above, name| {
        above + "/node_modules/" + name
    })
}

/// An entry is `[id, ...]`, and where its details stand depends on the kind of id.
fn package(file: &TextFile, key: &str, fields: &[&RawValue], context: &Context) -> Result<Manifest> {
    let damaged = || {
        let offset = file.text.find(&format!("\"{key}\": [")).unwrap_or(0);
        file.parse_error(
            file.line_at(offset),
            format!("the entry \"{key}\" is not of the form [\"name@version\", ...]"),
        )
    };
    let id: String = fields.first().and_then(|id| serde_json::from_str(id.get()).ok()).ok_or_else(damaged)?;
    let (name, Some(reference)) = split_name(&id) else { return Err(damaged()) };
    let details = fields.iter().find(|field| field.get().starts_with('{'));
    let mut entry: Manifest =
        details.map_or(Ok(Manifest::default()), |raw| serde_json::from_str(raw.get())).map_err(|_| damaged())?;
    entry.name = name.to_owned();
    let on_disk =
        |folder| Manifest::read(&context.root.join(folder)).map(|found| found.map(|manifest| manifest.version));
    let (version, target) = match reference.split_once(':') {
        Some(("workspace" | "root", folder)) => (None, key_of(&paths::join(".", folder)).to_owned()),
        Some(("file", folder)) => (on_disk(folder)?, reference.to_owned()),
        Some(_) => (None, reference.to_owned()),
        None => (Version::parse(reference, true).map(|_| reference.to_owned()), reference.to_owned()),
    };
    match version {
        Some(version) => entry.version = version,
        // To the tree, a link that leads nowhere is a package of unknown version.
        None => (entry.link, entry.resolved) = (true, target),
    }
    Ok(entry)
}

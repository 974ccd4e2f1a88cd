//! package-lock.json and npm-shrinkwrap.json.

use serde::Deserialize;
use serde_json::Value as Json;

use super::locked::{Locked, recorded_specs, unsupported};
use super::npm_v1;
use super::tree::{Entries, Tree, key_of};
use crate::error::Result;
use crate::project::graph::{Origin, Role};
use crate::project::text::TextFile;
use crate::project::walk::walk;
use crate::project::{Context, json};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "an npm lockfile")]
struct Lockfile {
    #[serde(default)]
    lockfile_version: Json,
    packages: Option<Entries>,
}

pub fn read(file: &TextFile, context: &Context) -> Result<Locked> {
    let Lockfile { lockfile_version: version, packages } = json::parse(file)?;
    let entries = match (version.as_u64(), packages) {
        (Some(2..=4), Some(entries)) => entries,
        (Some(2..=4), None) => return Err(file.truncated(file.last_line(), "it has no \"packages\"")),
        (_, None) if version == 1 || version.is_null() => npm_v1::entries(file, context)?,
        _ => return Err(unsupported(file, format!("lockfileVersion {version}"), "1 to 4")),
    };
    let recorded =
        context.workspaces.iter().map(|workspace| entries.get(key_of(&workspace.folder)).map(recorded_specs));
    let recorded = recorded.collect();

    let mut graph = walk(&Tree::new(entries, context.workspaces), context)?;
    // What a folder outside the project has installed for itself is not npm's to record.
    let outside = graph.nodes.iter_mut().filter(|node| node.origin == Origin::LinkOutside);
    outside
        .flat_map(|node| &mut node.peers)
        .filter(|peer| peer.provider.is_none())
        .for_each(|peer| peer.role = Role::Published);
    context.rules.override_peers(&mut graph, context.workspaces.len());
    Ok(Locked { graph, recorded, drift: Vec::new() })
}

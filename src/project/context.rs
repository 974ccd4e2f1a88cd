//! What a reader of packages knows of the project.

use std::path::Path;

use super::graph::{Graph, Node, NodeId, Origin, Role};
use super::manager::Manager;
use super::manifest::Manifest;
use super::paths;
use super::rules::Rules;
use super::supply::Supply;
use super::workspaces::Workspace;
use crate::error::Result;

pub(super) fn link_origin(folder: &str) -> Origin {
    if paths::is_outside(folder) { Origin::LinkOutside } else { Origin::LinkInside }
}

/// What every reader is given.
pub struct Context<'a> {
    pub root: &'a Path,
    pub workspaces: &'a [Workspace],
    pub rules: &'a Rules,
    pub root_order: &'a [String],
    pub locks_each_workspace: bool,
    pub supply: Supply<'a>,
}

impl<'a> Context<'a> {
    pub(super) fn lockfile_folders(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let count = if self.locks_each_workspace { self.workspaces.len() } else { 1 };
        self.workspaces[..count].iter().map(|workspace| workspace.folder.as_str())
    }

    pub(super) fn declares_anything(&self) -> bool {
        self.workspaces.iter().any(|workspace| workspace.manifest.declared().next().is_some())
    }

    /// A graph of the workspaces alone, their peers still unbound.
    pub(super) fn workspace_nodes(&self) -> Graph {
        let nodes = self.workspaces.iter().map(|workspace| Node {
            peers: self.rules.peers_of(&workspace.manifest, Origin::Workspace),
            ..Node::new(workspace.name(), &workspace.manifest.version, Origin::Workspace)
        });
        Graph { nodes: nodes.collect() }
    }

    pub(super) fn workspace_in(&self, folder: &str) -> Option<NodeId> {
        let members = self.workspaces[1..].binary_search_by(|workspace| workspace.folder.as_str().cmp(folder));
        if folder == "." { Some(0) } else { members.ok().map(|at| at + 1) }
    }

    /// The version of the package in a folder that the lockfile names, if one is there.
    pub(super) fn version_in(&self, folder: &str) -> Result<Option<String>> {
        Ok(match self.workspace_in(folder) {
            Some(id) => Some(self.workspaces[id].manifest.version.clone()),
            None => self.manifest_in(folder)?.map(|manifest| manifest.version),
        })
    }

    /// The manifest of a folder that the lockfile names.
    pub(super) fn manifest_in(&self, folder: &str) -> Result<Option<Manifest>> {
        let file = Manifest::own_file(&self.root.join(folder), self.rules.manager == Manager::Pnpm)?;
        file.as_ref().map(Manifest::fields_of).transpose()
    }

    /// A linked folder of which the lockfile holds only the path.
    pub(super) fn linked_node(&self, name: &str, folder: &str) -> Result<Node> {
        let Some(manifest) = self.manifest_in(folder)? else {
            return Ok(Node::new(name, "", Origin::Unknown));
        };
        let origin = link_origin(folder);
        let name = if manifest.name.is_empty() { name } else { &manifest.name };
        let mut peers = self.rules.peers_of(&manifest, origin);
        peers.iter_mut().for_each(|peer| peer.role = Role::Published);
        Ok(Node { peers, ..Node::new(name, &manifest.version, origin) })
    }
}

//! One manifest against a list of packages, under npm's rules.

use serde::{Deserialize, Serialize};

use super::check;
use super::report::Report;
use crate::error::Result;
use crate::project::graph::{Graph, Node, Origin};
use crate::project::manifest::Manifest;
use crate::project::rules::Rules;
use crate::project::settings::CheckOptions;
use crate::project::{Packages, Project, Workspace};

/// A peer as a manifest declares it.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct PeerDependency {
    pub name: String,
    pub range: String,
    pub optional: bool,
}

/// A package that may provide a peer. Of several with one name the first counts, as the nearest would.
#[derive(Debug, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct InstalledPackage {
    pub name: String,
    #[cfg_attr(test, ts(as = "String"))]
    pub version: Option<String>,
    /// Where it was fetched from. A peer spec that is a dist-tag, an address or a repository is met only with it.
    pub resolved: Option<String>,
}

pub fn peer_dependencies_of(manifest: &Manifest) -> Vec<PeerDependency> {
    let peers = Rules::default().peers_of(manifest, Origin::Fetched).into_iter();
    peers.map(|peer| PeerDependency { name: peer.name, range: peer.range, optional: peer.optional }).collect()
}

pub fn check_peers(manifest: &Manifest, installed: Vec<InstalledPackage>, options: CheckOptions) -> Result<Report> {
    let workspaces = vec![Workspace { folder: ".".to_owned(), manifest: Manifest::default() }];
    let project = Project {
        workspaces,
        options,
        rules: Rules { unproven_is_unmet: true, ..Rules::default() },
        ..Project::default()
    };
    let mut graph = Graph { nodes: vec![Node::new(&manifest.name, &manifest.version, Origin::Workspace)] };
    for InstalledPackage { name, version, resolved } in &installed {
        let node = Node::new(name, version.as_deref().unwrap_or(""), Origin::Fetched);
        graph.add(Node { resolved: resolved.clone().unwrap_or_default(), ..node });
    }
    let mut peers = project.rules.peers_of(manifest, Origin::Fetched);
    for peer in &mut peers {
        peer.provider = installed.iter().position(|package| package.name == peer.name).map(|at| at + 1);
    }
    graph.nodes[0].peers = peers;
    let packages = Packages { graph, ..Packages::default() };
    let report = check(&project, &packages)?;
    Ok(Report { packages: installed.len(), manager: None, source: None, root: None, ..report })
}

//! One manifest against a list of packages, under npm's rules.

use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use super::check;
use super::report::Report;
use crate::error::{Error, ErrorCode, Result};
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

fn manifest_of(pkg: &Json) -> Result<Manifest> {
    let invalid = |cause| Error::new(ErrorCode::ErrInvalidArg, format!("invalid pkg: {cause}"));
    let manifest = Manifest::deserialize(pkg).map_err(|error| invalid(error.to_string()))?;
    // Published manifests have odd sections, but peers that cannot be read must not pass for none.
    let peers = Manifest { peer_dependencies: manifest.peer_dependencies.clone(), ..Manifest::default() };
    peers.malformation().map_or(Ok(manifest), |cause| Err(invalid(cause)))
}

/// In the order in which they are declared.
pub fn peer_dependencies_of(pkg: &Json) -> Result<Vec<PeerDependency>> {
    let peers = Rules::default().peers_of(&manifest_of(pkg)?, Origin::Fetched);
    let names = pkg["peerDependencies"].as_object().into_iter().flat_map(|declared| declared.keys());
    let in_order =
        names.filter_map(|name| Some(&peers[peers.binary_search_by(|peer| peer.name.as_str().cmp(name)).ok()?]));
    Ok(in_order
        .map(|peer| PeerDependency {
            name: peer.name.to_string(),
            range: peer.range.to_string(),
            optional: peer.optional,
        })
        .collect())
}

pub fn check_peers(pkg: &Json, installed: Vec<InstalledPackage>, options: CheckOptions) -> Result<Report> {
    let manifest = &manifest_of(pkg)?;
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

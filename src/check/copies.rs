//! Second copies: the silent "two Reacts", and the `singleCopy` setting.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::report::{BrokenRule, Concern, Finding, PackageId, Problem, Warning};
use super::routes::Routes;
use crate::error::Result;
use crate::project::Manager;
use crate::project::graph::{NodeId, Origin, Role};
use crate::project::selector::name_matches;
use crate::range::Version;

/// One warning for each pair of a loaded and a declared copy, naming the nearest package that loads the wrong one.
pub fn duplicates(routes: &Routes, manager: Manager) -> Vec<Warning> {
    let graph = routes.graph;
    let mut declared: FxHashMap<&str, Vec<NodeId>> = FxHashMap::default();
    for edge in
        graph.nodes[..routes.workspaces.len()].iter().flat_map(|node| &node.edges).filter(|edge| !edge.kind.is_peer())
    {
        let copies = declared.entry(&edge.name).or_default();
        if !copies.contains(&edge.to) {
            copies.push(edge.to);
        }
    }
    // A store keeps one version in several peer contexts as a matter of course. A nested copy, or a linked folder's
    // own install, is another matter.
    let nests = matches!(manager, Manager::Npm | Manager::YarnClassic);
    let differ = |dependent: NodeId, loaded: NodeId, wanted: NodeId| {
        graph[loaded].version != graph[wanted].version
            || ((nests || matches!(graph[dependent].origin, Origin::LinkInside | Origin::LinkOutside))
                && graph.copy_of(loaded) != graph.copy_of(wanted))
    };

    let mut loaders: BTreeMap<(&str, &str), Vec<(NodeId, NodeId)>> = BTreeMap::new();
    for id in routes.covered() {
        // Type declarations are not loaded.
        let loaded = graph[id]
            .peers
            .iter()
            .filter(|peer| peer.role != Role::Implicit && !peer.undecided && !peer.name.starts_with("@types/"));
        for (name, provider) in loaded.filter_map(|peer| Some((peer.name.as_str(), peer.provider?))) {
            if declared.get(name).is_some_and(|copies| copies.iter().any(|&wanted| differ(id, provider, wanted))) {
                loaders.entry((name, &graph[provider].version)).or_default().push((id, provider));
            }
        }
    }

    let mut warnings = Vec::new();
    for ((peer, found), loaders) in loaders {
        let providers: FxHashMap<_, _> = loaders.iter().copied().collect();
        let starts: Vec<_> = loaders.iter().map(|&(id, _)| id).collect();
        // Below a package with a dependency of that name, a second copy is what was asked for.
        let ascent = routes.ascend(&starts, |id| graph[id].dependency(peer).is_none());
        let mut by_declared: BTreeMap<&str, (NodeId, Vec<String>)> = BTreeMap::new();
        for &workspace in &ascent.workspaces {
            let (Some(wanted), Some(last)) = (graph[workspace].dependency(peer), ascent.descend(workspace).last())
            else {
                continue;
            };
            if differ(last.to, providers[&last.to], wanted) {
                let entry = by_declared.entry(&graph[wanted].version).or_insert((last.to, Vec::new()));
                entry.1.push(routes.workspaces[workspace].folder.clone());
            }
        }
        for (declared, (dependent, mut workspaces)) in by_declared {
            workspaces.sort();
            let (dependent, users) = (PackageId::from(&graph[dependent]), super::name_workspaces(&workspaces));
            let message =
                format!("{dependent} loads another copy of {peer}, {found}, than the {declared} declared by {users}");
            let concern = Concern::Duplicate {
                dependent,
                peer: peer.to_owned(),
                found: found.to_owned(),
                declared: declared.to_owned(),
            };
            warnings.push(Warning { concern, message, workspaces });
        }
    }
    warnings
}

/// A problem for each package that brings in a further copy. The copy that stays is a workspace's, or the newest.
/// `None` when no package has such a name.
pub fn extra_copies(routes: &Routes, pattern: &str) -> Result<Option<Vec<Problem>>> {
    let graph = routes.graph;
    let mut by_name: BTreeMap<&str, Vec<NodeId>> = BTreeMap::new();
    for id in routes.covered().filter(|&id| name_matches(pattern, &graph[id].name)) {
        by_name.entry(&graph[id].name).or_default().push(id);
    }
    let mut problems = Vec::new();
    for (&name, nodes) in &by_name {
        let users = |id: NodeId| routes.parents(id).iter().filter(|(parent, _)| routes.is_workspace(*parent)).count();
        let kept = *nodes
            .iter()
            .max_by_key(|&&id| (users(id), Version::parse(&graph[id].version, true), std::cmp::Reverse(id)))
            .expect("a name is listed for a node");
        for &extra in nodes.iter().filter(|&&id| graph.copy_of(id) != graph.copy_of(kept)) {
            let parents = routes.parents(extra);
            let is_declared = parents.iter().any(|(_, edge)| !edge.kind.is_peer());
            for &(parent, edge) in parents.iter().filter(|(_, edge)| !is_declared || !edge.kind.is_peer()) {
                problems.push(Problem {
                    finding: Finding::Mismatch { found: graph[extra].version.to_string() },
                    dependent: PackageId::from(&graph[parent]),
                    peer: name.to_owned(),
                    range: graph[kept].version.to_string(),
                    optional: false,
                    route: routes.route(&[parent], &edge.name)?,
                    rule: Some(BrokenRule::SingleCopy),
                    providers: None,
                    ignored_by: None,
                });
            }
        }
    }
    Ok((!by_name.is_empty()).then_some(problems))
}

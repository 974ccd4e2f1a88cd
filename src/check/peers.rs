//! Judges every covered peer, and gathers equal findings on several instances of a package into one.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::judge::{Judge, Verdict};
use super::report::{BrokenRule, Concern, Finding, PackageId, Problem, Warning};
use super::routes::Routes;
use crate::error::Result;
use crate::project::graph::{Graph, NodeId, Peer, Role};
use crate::project::{Manager, Project};
use crate::secrets::without_secrets;

/// Equal requests of several instances of one package. The order of the fields is the order of a report.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Asking<'a> {
    pub peer: &'a str,
    pub found: Option<&'a str>,
    pub dependent: (&'a str, &'a str),
    pub range: &'a str,
    pub optional: bool,
}

impl<'a> Asking<'a> {
    pub fn new(graph: &'a Graph, id: NodeId, peer: &'a Peer) -> Self {
        let found = peer.provider.map(|provider| graph[provider].version.as_str());
        Self {
            peer: &peer.name,
            found,
            dependent: (&graph[id].name, &graph[id].version),
            range: &peer.range,
            optional: peer.optional,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Problem(Option<BrokenRule>),
    DevOutsidePeer,
    UnreadableRange,
    UnknownVersion,
    Undecided,
}

pub fn judge_all(project: &Project, routes: &Routes, by_parent: bool) -> Result<(Vec<Problem>, Vec<Warning>)> {
    let graph = routes.graph;
    let mut judge = Judge::new(&project.rules);
    let only = project.options.package.as_deref();
    let mut findings: BTreeMap<_, Vec<NodeId>> = BTreeMap::new();
    for id in routes.covered().filter(|&id| only.is_none_or(|name| graph[id].name == name)) {
        for peer in &graph[id].peers {
            let verdict = peer.provider.map(|provider| judge.peer(peer, &graph[provider]));
            // Asked about one workspace with no consumer, its own copies are all there is to judge.
            let stands_alone = only.is_some() && routes.parents(id).is_empty();
            let outcome =
                match (if stands_alone && peer.role == Role::Published { Role::Checked } else { peer.role }, verdict) {
                    (Role::Checked, _) if peer.undecided => Outcome::Undecided,
                    (Role::Checked, None) if !peer.optional => Outcome::Problem(None),
                    (Role::Checked, Some(Verdict::Unmet)) => Outcome::Problem(None),
                    (Role::Checked, Some(_)) if peer.misplaced => Outcome::Problem(Some(BrokenRule::PeerLocal)),
                    (Role::Checked, Some(Verdict::UnreadableRange)) => Outcome::UnreadableRange,
                    (Role::Checked, Some(Verdict::UnknownVersion)) => Outcome::UnknownVersion,
                    (Role::Published, Some(Verdict::Unmet))
                        if routes.is_workspace(id) && graph[id].dependency(&peer.name).is_some() =>
                    {
                        Outcome::DevOutsidePeer
                    }
                    _ => continue,
                };
            findings.entry((Asking::new(graph, id, peer), outcome)).or_default().push(id);
        }
    }

    let (mut problems, mut warnings) = (Vec::new(), Vec::new());
    for ((request, outcome), ids) in findings {
        let (dependent, route) = (PackageId::from(&graph[ids[0]]), routes.route(&ids, request.peer)?);
        let (peer, range, found) =
            (request.peer.to_owned(), without_secrets(request.range), request.found.unwrap_or("").to_owned());
        let (message, concern) = match outcome {
            Outcome::Problem(rule) => {
                let finding =
                    if request.found.is_some() { Finding::Mismatch { found } } else { Finding::Missing { found: () } };
                let providers =
                    (by_parent && project.rules.manager == Manager::Yarn).then(|| owing_parents(routes, &ids, &peer));
                problems.push(Problem {
                    finding,
                    dependent,
                    peer,
                    range,
                    optional: request.optional,
                    route,
                    rule,
                    providers,
                    ignored_by: None,
                });
                continue;
            }
            Outcome::DevOutsidePeer => (
                format!("{dependent} is developed with {peer} {found}, outside its own peer range {range}"),
                Concern::DevOutsidePeer { dependent, peer, range, found },
            ),
            Outcome::UnreadableRange => (
                format!(
                    "cannot tell whether {peer} {found} suits {dependent}: its peer range \"{range}\" cannot be read"
                ),
                Concern::UnreadableRange { dependent, peer, range },
            ),
            Outcome::UnknownVersion => (
                format!(
                    "cannot tell whether {peer} suits {dependent}, which needs {range}: the lockfile lacks its version"
                ),
                Concern::UnknownVersion { dependent, peer, range },
            ),
            Outcome::Undecided => (
                format!(
                    "{dependent} needs {peer} {range}, and only an install can tell if Yarn hoists a copy that fits"
                ),
                Concern::UndecidedPeer { dependent, peer, range },
            ),
        };
        warnings.push(Warning { concern, message, workspaces: route.workspaces });
    }
    Ok((problems, warnings))
}

/// A warning for each covered package whose peers could not be had.
pub fn unread(project: &Project, routes: &Routes) -> Result<Vec<Warning>> {
    let (graph, only) = (routes.graph, project.options.package.as_deref());
    let mut copies: BTreeMap<_, Vec<NodeId>> = BTreeMap::new();
    for id in routes.covered().filter(|&id| only.is_none_or(|name| graph[id].name == name)) {
        if let Some(cause) = &graph[id].unread {
            copies.entry((PackageId::from(&graph[id]), cause)).or_default().push(id);
        }
    }
    let warnings = copies.into_iter().map(|((dependent, cause), ids)| {
        let message = format!("the peers of {dependent} are unknown: {cause}");
        Ok(Warning {
            concern: Concern::UnknownPeers { dependent },
            message,
            workspaces: routes.route(&ids, "")?.workspaces,
        })
    });
    warnings.collect()
}

/// Under Yarn a request climbs through the parents that have the same peer, to the first that has not.
fn owing_parents(routes: &Routes, dependents: &[NodeId], peer: &str) -> Vec<String> {
    let (mut owing, mut seen, mut pending) = (BTreeSet::new(), FxHashSet::default(), dependents.to_vec());
    while let Some(id) = pending.pop() {
        for &(parent, _) in routes.parents(id).iter().filter(|(parent, _)| seen.insert(*parent)) {
            let node = &routes.graph[parent];
            if !routes.is_workspace(parent)
                && node.dependency(peer).is_none()
                && node.peers.iter().any(|own| own.name == peer)
            {
                pending.push(parent);
            } else {
                owing.insert(node.name.to_string());
            }
        }
    }
    owing.into_iter().collect()
}

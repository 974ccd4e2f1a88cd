//! Which packages a check covers, and the ways from the workspaces to them.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::FxHashMap;

use super::report::{DirectDependency, Route};
use crate::error::{Error, ErrorCode, Result};
use crate::project::graph::{Edge, EdgeKind, Graph, NodeId};
use crate::project::selector::name_matches;
use crate::project::settings::CheckOptions;
use crate::project::{Project, Workspace};

/// A finding at every level of a long chain would make a report of quadratic size, more than Node can hold.
const MAX_PATH_STEPS: usize = 5_000_000;

pub struct Routes<'a> {
    pub graph: &'a Graph,
    pub workspaces: &'a [Workspace],
    covered: Vec<bool>,
    /// The covered nodes that bring a node in are `parents[first_parent[id]..first_parent[id + 1]]`.
    parents: Vec<(NodeId, &'a Edge)>,
    first_parent: Vec<usize>,
    path_steps: AtomicUsize,
}

/// The outcome of a search upward from some packages.
pub struct Ascent<'a> {
    /// For each node reached, the edge that leads back down; `None` at a start.
    down: FxHashMap<NodeId, Option<&'a Edge>>,
    /// Nearest first.
    pub workspaces: Vec<NodeId>,
}

impl<'a> Routes<'a> {
    pub fn new(project: &'a Project, graph: &'a Graph) -> Result<Self> {
        let routes = Self::within(&project.options, chosen_workspaces(project)?, &project.workspaces, graph);
        // A library that asks about itself knows nothing of the scope that its user has stored.
        let is_left_out = |name: &String| routes.covered().all(|id| graph[id].name != *name);
        if !project.options.is_scope_given && project.options.package.as_ref().is_some_and(is_left_out) {
            let all = (0..project.workspaces.len()).collect();
            return Ok(Self::within(&CheckOptions::default(), all, &project.workspaces, graph));
        }
        Ok(routes)
    }

    fn within(options: &CheckOptions, chosen: Vec<NodeId>, workspaces: &'a [Workspace], graph: &'a Graph) -> Self {
        let size = graph.nodes.len();

        // An optional peer is no reason for a package to be there, unless nothing else is.
        let detours = optional_peers_on_the_way(graph, workspaces.len());
        let follows = |from: NodeId, edge: &Edge| match edge.kind {
            EdgeKind::Dev => options.production != Some(true),
            EdgeKind::OptionalPeer => detours[edge.to] > detours[from],
            EdgeKind::Prod | EdgeKind::Peer => true,
        };
        let followed = |id: NodeId| {
            let edges = if options.direct == Some(true) && id >= workspaces.len() { &[][..] } else { &graph[id].edges };
            edges.iter().filter(move |edge| follows(id, edge))
        };

        let (mut covered, mut first_parent) = (vec![false; size], vec![0; size + 1]);
        let mut pending = chosen;
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut covered[id], true) {
                pending.extend(followed(id).map(|edge| edge.to).inspect(|&to| first_parent[to] += 1));
            }
        }
        (0..size).for_each(|id| first_parent[id + 1] += first_parent[id]);

        // A counting sort, filled from the back, which puts those that depend on a node before those that peer it.
        let any_edge = graph.nodes.iter().find_map(|node| node.edges.first());
        let mut parents = any_edge.map_or_else(Vec::new, |edge| vec![(0, edge); first_parent[size]]);
        for is_peer in [true, false] {
            for id in (0..size).rev().filter(|&id| covered[id]) {
                for edge in followed(id).rev().filter(|edge| edge.kind.is_peer() == is_peer) {
                    first_parent[edge.to] -= 1;
                    parents[first_parent[edge.to]] = (id, edge);
                }
            }
        }
        Self { graph, workspaces, covered, parents, first_parent, path_steps: AtomicUsize::new(0) }
    }

    pub fn covered(&self) -> impl Iterator<Item = NodeId> {
        (0..self.covered.len()).filter(|&id| self.covered[id])
    }

    pub fn is_workspace(&self, id: NodeId) -> bool {
        id < self.workspaces.len()
    }

    pub fn parents(&self, id: NodeId) -> &[(NodeId, &'a Edge)] {
        &self.parents[self.first_parent[id]..self.first_parent[id + 1]]
    }

    pub fn package_count(&self) -> usize {
        let mut counted = vec![false; self.covered.len()];
        self.covered().for_each(|id| counted[self.graph.copy_of(id)] = true);
        counted[self.workspaces.len()..].iter().filter(|&&counted| counted).count()
    }

    /// Breadth first up to the workspaces, through the packages that `passes` lets through.
    /// A workspace among the starts is left for its consumers.
    pub fn ascend(&self, starts: &[NodeId], passes: impl Fn(NodeId) -> bool) -> Ascent<'a> {
        let mut ascent = Ascent { down: starts.iter().map(|&id| (id, None)).collect(), workspaces: Vec::new() };
        let mut queue: VecDeque<_> = starts.iter().copied().collect();
        while let Some(id) = queue.pop_front() {
            for &(parent, edge) in self.parents(id) {
                if ascent.down.contains_key(&parent) {
                    continue;
                }
                ascent.down.insert(parent, Some(edge));
                if self.is_workspace(parent) {
                    ascent.workspaces.push(parent);
                } else if passes(parent) {
                    queue.push_back(parent);
                }
            }
        }
        ascent
    }

    /// The way to some instances of one package. A workspace's own `peer` is its own direct dependency at fault.
    pub fn route(&self, dependents: &[NodeId], peer: &str) -> Result<Route> {
        let (own, packages): (Vec<_>, Vec<_>) = dependents.iter().partition(|&&id| self.is_workspace(id));
        let ascent = self.ascend(&packages, |_| true);
        let direct = |id: NodeId, name: &str| DirectDependency {
            workspace: self.workspaces[id].folder.clone(),
            name: name.to_owned(),
        };
        let reached = ascent.workspaces.iter().filter_map(|&id| Some(direct(id, &ascent.descend(id).next()?.name)));
        let mut via: Vec<_> = own.iter().map(|&id| direct(id, peer)).chain(reached).collect();
        via.sort();
        via.dedup_by(|a, b| a.workspace == b.workspace);
        let path: Vec<_> = match ascent.workspaces.first() {
            Some(&nearest) if own.is_empty() => {
                ascent.descend(nearest).map(|edge| self.graph[edge.to].label()).collect()
            }
            _ => vec![self.graph[dependents[0]].label()],
        };
        if self.path_steps.fetch_add(path.len(), Ordering::Relaxed) + path.len() > MAX_PATH_STEPS {
            let cause =
                format!("the paths to the packages that ask for {peer} pass the limit of {MAX_PATH_STEPS} steps");
            return Err(Error::new(ErrorCode::ErrLimit, format!("{cause}; narrow the job with --direct")));
        }
        Ok(Route { workspaces: via.iter().map(|entry| entry.workspace.clone()).collect(), path, via })
    }
}

impl<'a> Ascent<'a> {
    /// The edges from a node that was reached down to the start it was reached from.
    pub fn descend(&self, from: NodeId) -> impl Iterator<Item = &'a Edge> {
        std::iter::successors(self.down[&from], |edge| self.down[&edge.to])
    }
}

/// For each node, the fewest optional peers that a way to it from a workspace must pass.
fn optional_peers_on_the_way(graph: &Graph, workspaces: usize) -> Vec<usize> {
    let mut fewest = vec![usize::MAX; graph.nodes.len()];
    let (mut pending, mut count) = ((0..workspaces).collect::<Vec<_>>(), 0);
    while !pending.is_empty() {
        let mut beyond = Vec::new();
        while let Some(id) = pending.pop() {
            if fewest[id] == usize::MAX {
                fewest[id] = count;
                for edge in &graph[id].edges {
                    if edge.kind == EdgeKind::OptionalPeer { &mut beyond } else { &mut pending }.push(edge.to);
                }
            }
        }
        (pending, count) = (beyond, count + 1);
    }
    fewest
}

pub fn chosen_workspaces(project: &Project) -> Result<Vec<NodeId>> {
    let all = 0..project.workspaces.len();
    let Some(patterns) = project.options.workspaces.as_ref().filter(|patterns| !patterns.is_empty()) else {
        return Ok(all.collect());
    };
    let mut chosen = Vec::new();
    for pattern in patterns {
        let folder = pattern.replace('\\', "/");
        let folder = folder.strip_prefix("./").filter(|rest| !rest.is_empty()).unwrap_or(&folder).trim_end_matches('/');
        let matches =
            |workspace: &Workspace| name_matches(folder, &workspace.folder) || name_matches(pattern, workspace.name());
        let before = chosen.len();
        chosen.extend(all.clone().filter(|&id| matches(&project.workspaces[id])));
        if chosen.len() == before {
            let message = format!("{}: no workspace has the folder or name \"{pattern}\"", project.root.display());
            return Err(Error::new(ErrorCode::ErrInvalidArg, message));
        }
    }
    Ok(chosen)
}

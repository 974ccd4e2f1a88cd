//! Which packages a check covers, and the ways from the workspaces to them.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::report::{DirectDependency, Route};
use crate::error::{Error, ErrorCode, Result};
use crate::project::graph::{Edge, EdgeKind, Graph, NodeId};
use crate::project::selector::name_matches;
use crate::project::{Project, Workspace};

pub struct Routes<'a> {
    pub graph: &'a Graph,
    pub workspaces: &'a [Workspace],
    covered: Vec<bool>,
    /// For each node, the covered nodes that bring it in.
    parents: Vec<Vec<(NodeId, &'a Edge)>>,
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
        let (options, workspaces) = (&project.options, &project.workspaces[..]);
        let size = graph.nodes.len();
        let mut routes = Self { graph, workspaces, covered: vec![false; size], parents: vec![Vec::new(); size] };

        // An optional peer is no reason for a package to be there, unless nothing else is.
        let mut is_needed = vec![false; size];
        let edges = graph.nodes.iter().flat_map(|node| &node.edges);
        edges.filter(|edge| edge.kind != EdgeKind::OptionalPeer).for_each(|edge| is_needed[edge.to] = true);
        let follows = |edge: &Edge| match edge.kind {
            EdgeKind::Dev => options.production != Some(true),
            EdgeKind::OptionalPeer => !is_needed[edge.to],
            EdgeKind::Prod | EdgeKind::Peer => true,
        };

        let mut pending = chosen_workspaces(project)?;
        while let Some(id) = pending.pop() {
            if std::mem::replace(&mut routes.covered[id], true)
                || (options.direct == Some(true) && id >= workspaces.len())
            {
                continue;
            }
            for edge in graph[id].edges.iter().filter(|edge| follows(edge)) {
                routes.parents[edge.to].push((id, edge));
                pending.push(edge.to);
            }
        }
        routes.parents.iter_mut().for_each(|parents| parents.sort_by_key(|&(id, edge)| (edge.kind.is_peer(), id)));
        Ok(routes)
    }

    pub fn covered(&self) -> impl Iterator<Item = NodeId> {
        (0..self.covered.len()).filter(|&id| self.covered[id])
    }

    pub fn is_workspace(&self, id: NodeId) -> bool {
        id < self.workspaces.len()
    }

    pub fn parents(&self, id: NodeId) -> &[(NodeId, &'a Edge)] {
        &self.parents[id]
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
            for &(parent, edge) in &self.parents[id] {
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
    pub fn route(&self, dependents: &[NodeId], peer: &str) -> Route {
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
        let path = match ascent.workspaces.first() {
            Some(&nearest) if own.is_empty() => {
                ascent.descend(nearest).map(|edge| self.graph[edge.to].label()).collect()
            }
            _ => vec![self.graph[dependents[0]].label()],
        };
        Route { workspaces: via.iter().map(|entry| entry.workspace.clone()).collect(), path, via }
    }
}

impl<'a> Ascent<'a> {
    /// The edges from a node that was reached down to the start it was reached from.
    pub fn descend(&self, from: NodeId) -> impl Iterator<Item = &'a Edge> {
        std::iter::successors(self.down[&from], |edge| self.down[&edge.to])
    }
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

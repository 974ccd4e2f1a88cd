//! Which copy a peer gets under Yarn classic, whose lockfile does not record where packages are hoisted to.
//!
//! 1. Yarn takes the nearest copy that fits on the package's chain of requests, and installs it as a dependency.
//! 2. Where none fits, the package is left with the nearest one there, unless hoisting may put a fitting one nearer.
//! 3. Where the chain has none, it gets what is hoisted. That is certain only if any copy would give the same verdict.

use std::cmp::Reverse;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::requests::Requests;
use crate::project::Context;
use crate::project::graph::{Edge, Graph, NodeId, Peer, Role};
use crate::project::matcher::Matcher;
use crate::range::Version;

#[derive(Clone, Copy, Default)]
struct Binding {
    provider: Option<NodeId>,
    undecided: bool,
}

impl Binding {
    fn perhaps(fitting: NodeId) -> Self {
        Self { provider: Some(fitting), undecided: true }
    }
}

impl From<Option<NodeId>> for Binding {
    fn from(provider: Option<NodeId>) -> Self {
        Self { provider, undecided: false }
    }
}

/// `forced` holds the packages of `resolutions`, which Yarn counts as requests of the root.
pub fn bind(graph: &mut Graph, forced: &[(&str, NodeId)], context: &Context) {
    let binder = Binder::new(graph, forced, context);
    let of_node = |id: NodeId| graph[id].peers.iter().map(|peer| binder.bind(id, peer)).collect();
    let bindings: Vec<Vec<_>> = (0..graph.nodes.len()).map(of_node).collect();
    for (node, bindings) in graph.nodes.iter_mut().zip(bindings) {
        for (peer, Binding { provider, undecided }) in node.peers.iter_mut().zip(bindings) {
            (peer.provider, peer.undecided) = (provider, undecided);
            let edge = |to| peer.edge_to(to);
            node.edges.extend(provider.filter(|_| peer.role == Role::Checked).map(edge));
        }
    }
}

struct Binder<'a> {
    graph: &'a Graph,
    context: &'a Context<'a>,
    forced: &'a [(&'a str, NodeId)],
    requests: Requests,
    /// What is surely at the top of node_modules: the root's dependencies and the workspaces.
    top: FxHashMap<&'a str, NodeId>,
    /// The copies that go by each name, the one with the most dependents first, since Yarn hoists that.
    copies: FxHashMap<&'a str, Vec<NodeId>>,
    /// How many packages depend on each.
    dependents: Vec<usize>,
    has_nohoist: bool,
}

impl<'a> Binder<'a> {
    fn new(graph: &'a Graph, forced: &'a [(&'a str, NodeId)], context: &'a Context<'a>) -> Self {
        let (mut dependents, mut copies) = (vec![0; graph.nodes.len()], FxHashMap::<_, Vec<_>>::default());
        for edge in graph.nodes.iter().flat_map(|node| &node.edges) {
            dependents[edge.to] += 1;
            copies.entry(edge.name.as_str()).or_default().push(edge.to);
        }
        for copies in copies.values_mut() {
            copies.sort_unstable_by_key(|&id| (Reverse(dependents[id]), id));
            copies.dedup();
        }

        let members = (1..context.workspaces.len()).map(|id| (graph[id].name.as_str(), id));
        let top = members.chain(graph[0].edges.iter().map(|edge| (edge.name.as_str(), edge.to))).collect();
        let has_nohoist = context.workspaces.iter().any(|workspace| workspace.manifest.workspaces.has_nohoist);
        Self {
            graph,
            context,
            forced,
            requests: Requests::new(graph, forced, context),
            top,
            copies,
            dependents,
            has_nohoist,
        }
    }

    fn bind(&self, id: NodeId, peer: &Peer) -> Binding {
        let (graph, name) = (self.graph, peer.name.as_str());
        let matcher = Matcher::new(&peer.range, self.context.rules);
        let fits = |copy: &NodeId| {
            let version = Version::parse(&graph[*copy].version, true);
            peer.range == "*"
                || matcher.as_ref().zip(version).is_some_and(|(matcher, version)| matcher.admits(&version))
        };
        let at_top = self.top.get(name).copied();
        // A folder is loaded from where it is, and is held against its consumers later.
        if graph[id].origin.is_linked() {
            let declared = graph[id].dependency(name).or(at_top);
            return if declared.is_some() { declared.into() } else { self.hoisted(name, fits) };
        }
        let on_chain = || self.requests.chain(id).filter_map(|above| graph[above].dependency(name)).chain(at_top);
        let forced = self.forced.iter().filter(|(forced, _)| *forced == name).map(|&(_, copy)| copy);
        if let Some(fitting) = on_chain().chain(forced).find(fits) {
            return Some(fitting).into();
        }
        let Some(wrong) = on_chain().next() else { return self.hoisted(name, fits) };
        let may_escape = Some(wrong) != at_top && self.has_another_way(id, name);
        let elsewhere = || self.copies.get(name).filter(|_| may_escape)?.iter().copied().find(fits);
        self.lifted_into(id, name, fits).or_else(elsewhere).map_or(Some(wrong).into(), Binding::perhaps)
    }

    fn hoisted(&self, name: &str, fits: impl Fn(&NodeId) -> bool) -> Binding {
        let Some(copies) = self.copies.get(name) else { return Binding::default() };
        let Some(fitting) = copies.iter().copied().find(&fits) else { return Some(copies[0]).into() };
        let is_certain = copies.iter().all(fits) && copies.iter().any(|&copy| !self.may_be_held_down(copy));
        if is_certain { Some(fitting).into() } else { Binding::perhaps(fitting) }
    }

    /// Whether a package, or one between it and the nearest copy of `name`, is asked for from elsewhere too. It may
    /// then be installed there, out of that copy's reach.
    fn has_another_way(&self, id: NodeId, name: &str) -> bool {
        let between = self.requests.chain(id).take_while(|&above| self.graph[above].dependency(name).is_none());
        std::iter::once(id).chain(between).any(|each| self.dependents[each] > 1)
    }

    /// A fitting copy that may be hoisted from below a package into its own node_modules, and no further.
    fn lifted_into(&self, id: NodeId, name: &str, fits: impl Fn(&NodeId) -> bool) -> Option<NodeId> {
        let may_stay_below = |edge: &&Edge| {
            self.top.get(edge.name.as_str()) != Some(&edge.to)
                && (self.has_several(&edge.name) || self.may_be_held_down(edge.to))
        };
        self.copies.get(name)?.iter().find(|copy| fits(copy))?;
        let nested = reachable(id, |from| self.graph[from].edges.iter().filter(may_stay_below).map(|edge| edge.to));
        nested.into_iter().filter_map(|each| self.graph[each].dependency(name)).find(fits)
    }

    /// Yarn lifts no package above a copy of one of its peers, and of several copies all but one are nested.
    fn may_be_held_down(&self, id: NodeId) -> bool {
        let peers = |id: NodeId| self.graph[id].peers.iter().map(|peer| peer.name.as_str());
        let below_top = |id| peers(id).filter(|name| !self.top.contains_key(name));
        let providers = reachable(id, |id| below_top(id).filter_map(|name| self.copies.get(name)).flatten().copied());
        self.has_nohoist || providers.into_iter().flat_map(peers).any(|name| self.has_several(name))
    }

    fn has_several(&self, name: &str) -> bool {
        self.copies.get(name).is_some_and(|copies| copies.len() > 1)
    }
}

/// `start`, and all that `next` leads to from there.
fn reachable<I: Iterator<Item = NodeId>>(start: NodeId, next: impl Fn(NodeId) -> I) -> IndexSet<NodeId> {
    let (mut reached, mut at) = (IndexSet::from([start]), 0);
    while let Some(&id) = reached.get_index(at) {
        reached.extend(next(id));
        at += 1;
    }
    reached
}

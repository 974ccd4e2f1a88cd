//! The peers that a package's subtree passes up to whoever depends on it.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::project::Manager;
use crate::project::graph::{EdgeKind, Graph, Node, NodeId, Peer, Role};
use crate::project::selector::types_package;

/// How far up a peer is passed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// On some way down to the dependent, nothing provides it.
    Top,
    /// A package above the dependent provides this copy.
    Copy(NodeId),
    /// Yarn: a package above the dependent neither provides it nor passes it on.
    Nowhere,
}

/// Each peer with its dependent, nearest the top first.
pub fn peers_below(graph: &Graph, top: NodeId, manager: Manager) -> Vec<(NodeId, &Peer, Reach)> {
    let subtree = below(graph, &[top]);
    let names: BTreeSet<_> =
        subtree.iter().flat_map(|&id| graph[id].checked_peers()).map(|peer| peer.name.as_str()).collect();
    let mut peers = Vec::new();
    for name in names {
        let provided_by = |id: NodeId| provided_by(graph, id, name);
        let forwards =
            |id: NodeId| provided_by(id).is_none() && (manager != Manager::Yarn || declares(&graph[id], name));
        let mut record = |dependents: &mut dyn Iterator<Item = NodeId>, reach| {
            for dependent in dependents {
                let peer = graph[dependent].checked_peers().find(|peer| peer.name == name);
                peers.extend(peer.map(|peer| (dependent, peer, reach)));
            }
        };
        let passed_up = descend(graph, &[top], forwards);
        record(&mut passed_up.iter().copied(), Reach::Top);
        let mut settled = passed_up;
        for (&provider, copy) in subtree.iter().filter_map(|id| Some((id, provided_by(*id)?))) {
            let below = descend(graph, &children(graph, provider).collect::<Vec<_>>(), forwards);
            record(&mut below.into_iter().filter(|&id| settled.insert(id)), Reach::Copy(copy));
        }
        record(&mut subtree.iter().copied().filter(|id| !settled.contains(id)), Reach::Nowhere);
    }
    peers.sort_by_key(|(dependent, ..)| subtree.get_index_of(dependent));
    peers
}

/// These packages and all that they bring in.
pub fn below(graph: &Graph, tops: &[NodeId]) -> IndexSet<NodeId, FxBuildHasher> {
    descend(graph, tops, |_| true)
}

/// For each package of a subtree, those that bring it in, nearest the top first.
fn parents(graph: &Graph, top: NodeId) -> FxHashMap<NodeId, Vec<NodeId>> {
    let mut parents: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for id in below(graph, &[top]) {
        children(graph, id).filter(|&child| child != top).for_each(|child| parents.entry(child).or_default().push(id));
    }
    parents
}

/// The shortest chain of `name@version` from the top to a package.
pub fn path(graph: &Graph, top: NodeId, to: NodeId) -> Vec<String> {
    let parents = parents(graph, top);
    let upward = std::iter::successors(Some(to), |id| parents.get(id).map(|parents| parents[0]));
    let mut path: Vec<_> = upward.map(|id| graph[id].label()).collect();
    path.reverse();
    path
}

/// The ways up from a dependent to where its peer could come from.
#[derive(Default)]
pub struct Ascent {
    /// The packages on the way that neither provide the peer nor have it as a peer.
    pub silent: BTreeSet<String>,
    /// Those of them that come first on their way.
    pub owing: BTreeSet<String>,
    /// The versions that packages on the way provide.
    pub provided: Vec<String>,
    /// On some way nothing provides it.
    pub reaches_top: bool,
    /// On some way every package has it as a peer.
    pub is_passed_to_top: bool,
}

pub fn ascend(graph: &Graph, top: NodeId, dependent: NodeId, peer: &str) -> Ascent {
    let (parents, mut ascent) = (parents(graph, top), Ascent::default());
    // Each package, with whether every one below it on this way passes the peer on.
    let mut reached = IndexSet::<_, FxBuildHasher>::from_iter([(dependent, true)]);
    let mut next = 0;
    while let Some(&(id, is_passed_on)) = reached.get_index(next) {
        next += 1;
        ascent.reaches_top |= id == top;
        ascent.is_passed_to_top |= id == top && is_passed_on;
        for &parent in parents.get(&id).into_iter().flatten() {
            if let Some(copy) = provided_by(graph, parent, peer) {
                ascent.provided.push(graph[copy].version.to_string());
                continue;
            }
            let is_silent = !declares(&graph[parent], peer);
            ascent.silent.extend(is_silent.then(|| graph[parent].name.to_string()));
            ascent.owing.extend((is_silent && is_passed_on).then(|| graph[parent].name.to_string()));
            reached.insert((parent, is_passed_on && !is_silent));
        }
    }
    ascent
}

fn provided_by(graph: &Graph, id: NodeId, name: &str) -> Option<NodeId> {
    graph[id].dependency(name).or((graph[id].name == name).then_some(id))
}

fn children(graph: &Graph, id: NodeId) -> impl Iterator<Item = NodeId> {
    let installed = graph[id].edges.iter().filter(|edge| edge.kind == EdgeKind::Prod);
    installed.map(|edge| edge.to).filter(|&child| !graph[child].origin.is_linked())
}

/// Breadth first, going below only the packages that `enters` accepts.
fn descend(graph: &Graph, starts: &[NodeId], enters: impl Fn(NodeId) -> bool) -> IndexSet<NodeId, FxBuildHasher> {
    let mut reached: IndexSet<_, _> = starts.iter().copied().collect();
    let mut next = 0;
    while let Some(&id) = reached.get_index(next) {
        if enters(id) {
            reached.extend(children(graph, id));
        }
        next += 1;
    }
    reached
}

/// Under Yarn, a peer `x` brings `@types/x` along.
fn declares(node: &Node, name: &str) -> bool {
    node.peers.iter().any(|peer| peer.name == name || (peer.role == Role::Checked && types_package(&peer.name) == name))
}

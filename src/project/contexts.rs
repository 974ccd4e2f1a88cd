//! Redoes the binding of peers for managers whose lockfile leaves it out: one instance of a package for each set of
//! providers that its ancestors offer.

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::{SmallVec, smallvec};

use super::graph::{Edge, Graph, Node, NodeId, Role};
use super::text::TextFile;
use crate::error::{ErrorCode, Result};

/// Real projects stay below ten. Contexts can multiply at every level, so a hostile file needs a bound.
const MAX_INSTANCES_PER_PACKAGE: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Yarn: the parent provides, or passes on a peer that it declares itself.
    Parent,
    /// Bun's isolated linker: the nearest ancestor provides, and the resolver's own pick stands in when none does.
    NearestAncestor,
}

/// Takes one node per package, whose providers are what it falls back on, and returns one per context.
pub fn bind_peers(packages: Graph, workspaces: usize, reach: Reach, file: &TextFile) -> Result<Graph> {
    let inherited = inherited_names(&packages, workspaces, reach);
    let known = FxHashMap::with_capacity_and_hasher(packages.nodes.len(), FxBuildHasher);
    let mut binder = Binder { packages: &packages, inherited, reach, instances: Vec::new(), known };
    binder.instances.extend((0..workspaces).map(|id| (id, smallvec![None; binder.inherited[id].len()])));

    let mut graph = Graph::default();
    let mut first_instance = vec![None; packages.nodes.len()];
    while graph.nodes.len() < binder.instances.len() {
        if binder.instances.len() > MAX_INSTANCES_PER_PACKAGE * packages.nodes.len() {
            let cause =
                format!("its peers combine in more than the limit of {MAX_INSTANCES_PER_PACKAGE} ways per package");
            return Err(file.refuse(ErrorCode::ErrLimit, cause));
        }
        let id = graph.nodes.len();
        let package = binder.instances[id].0;
        let node = binder.instantiate(id, workspaces);
        graph.add(Node { instance_of: first_instance[package], ..node });
        first_instance[package].get_or_insert(id);
    }
    for peer in graph.nodes.iter_mut().flat_map(|node| &mut node.peers) {
        peer.provider = peer.provider.and_then(|package| first_instance[package]);
    }
    Ok(graph)
}

/// For each package, the names that it takes from above, sorted.
fn inherited_names(packages: &Graph, workspaces: usize, reach: Reach) -> Vec<Vec<&str>> {
    let takes = |id: NodeId| reach == Reach::Parent || id >= workspaces;
    let mut names = vec![Vec::new(); packages.nodes.len()];
    let mut parents = vec![Vec::new(); packages.nodes.len()];
    let mut pending = Vec::new();
    for (id, node) in packages.nodes.iter().enumerate().filter(|&(id, _)| takes(id)) {
        let open = node.peers.iter().filter(|peer| reach == Reach::Parent || peer.role != Role::Published);
        pending.extend(open.map(|peer| (id, peer.name.as_str())));
        if reach == Reach::NearestAncestor {
            node.edges.iter().for_each(|edge| parents[edge.to].push(id));
        }
    }
    while let Some((id, name)) = pending.pop() {
        if let Err(at) = names[id].binary_search(&name) {
            names[id].insert(at, name);
            pending.extend(
                parents[id]
                    .iter()
                    .filter(|&&parent| packages[parent].dependency(name).is_none())
                    .map(|&parent| (parent, name)),
            );
        }
    }
    names
}

/// A package, and the package offered for each name that it inherits.
type Instance = (NodeId, SmallVec<[Option<NodeId>; 2]>);

struct Binder<'a> {
    packages: &'a Graph,
    inherited: Vec<Vec<&'a str>>,
    reach: Reach,
    instances: Vec<Instance>,
    known: FxHashMap<Instance, NodeId>,
}

impl Binder<'_> {
    /// Edges lead to instances. Providers are still packages.
    fn instantiate(&mut self, id: NodeId, workspaces: usize) -> Node {
        let (package, offers) = self.instances[id].clone();
        let names = self.inherited[package].clone();
        let offered = |name: &str| names.binary_search(&name).ok().and_then(|at| offers[at]);
        let mut node = self.packages[package].clone();
        let is_top = id < workspaces;
        for peer in node.peers.iter_mut().filter(|_| !is_top) {
            match (offered(&peer.name), self.reach) {
                (Some(provider), _) => peer.provider = Some(provider),
                // Its own dependency of that name is the default, and then nothing is asked.
                (None, Reach::Parent) if peer.provider.is_some() => peer.role = Role::Implicit,
                (None, _) => {}
            }
            if peer.role == Role::Published && self.reach == Reach::Parent {
                peer.role = Role::Checked;
            }
        }
        let peers = &node.peers;
        node.edges.retain(|edge| match peers.iter().find(|peer| peer.name == edge.name) {
            Some(peer) => offered(&edge.name).is_none() && peer.provider.is_some(),
            None => true,
        });

        let mut own: Vec<_> = node.edges.iter().map(|edge| (edge.name.as_str(), edge.to)).collect();
        own.sort_unstable();
        let provides = |name: &str| {
            let own = own.binary_search_by_key(&name, |&(name, _)| name).ok().map(|at| own[at].1);
            own.or_else(|| offered(name)).or((node.name == name).then_some(package))
        };
        let below = |edge: &Edge| (edge.to, self.inherited[edge.to].iter().map(|name| provides(name)).collect());
        let children: Vec<Instance> = node.edges.iter().map(below).collect();
        for (edge, child) in node.edges.iter_mut().zip(children) {
            edge.to = if child.0 < workspaces && child.1.is_empty() { child.0 } else { self.number(child) };
        }
        node
    }

    fn number(&mut self, instance: Instance) -> NodeId {
        *self.known.entry(instance).or_insert_with_key(|instance| {
            self.instances.push(instance.clone());
            self.instances.len() - 1
        })
    }
}

//! What every reader yields: packages, who brings in whom, and which copy each peer is bound to.

use compact_str::CompactString;

pub type NodeId = usize;

/// The first nodes are the project's workspaces, in the order of `Project::workspaces`.
#[derive(Debug, Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
}

/// One package with one binding of its peers.
#[derive(Clone, Debug, Default)]
pub struct Node {
    pub name: CompactString,
    /// Empty when the package has none.
    pub version: CompactString,
    pub origin: Origin,
    /// The address or path it came from, where the lockfile records one.
    pub resolved: String,
    /// Set when this node only repeats another with its peers bound differently.
    pub instance_of: Option<NodeId>,
    pub edges: Vec<Edge>,
    pub peers: Vec<Peer>,
    /// Why its peers could not be had, when the lockfile holds none. `peers` is then empty.
    pub unread: Option<Box<str>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    #[default]
    Fetched,
    Bundled,
    Workspace,
    /// A linked folder inside the project that is no workspace.
    LinkInside,
    LinkOutside,
    /// The lockfile does not hold its version.
    Unknown,
}

impl Origin {
    pub fn is_linked(self) -> bool {
        matches!(self, Self::Workspace | Self::LinkInside | Self::LinkOutside)
    }
}

#[derive(Clone, Debug)]
pub struct Edge {
    /// The name it is loaded by, which for an alias is not the package's own.
    pub name: CompactString,
    /// As declared; empty where the lockfile does not hold it.
    pub spec: CompactString,
    pub kind: EdgeKind,
    pub to: NodeId,
}

impl Edge {
    pub fn new(name: &str, spec: &str, kind: EdgeKind, to: NodeId) -> Self {
        Self { name: name.into(), spec: spec.into(), kind, to }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EdgeKind {
    Prod,
    Dev,
    Peer,
    OptionalPeer,
}

impl EdgeKind {
    pub fn is_peer(self) -> bool {
        matches!(self, Self::Peer | Self::OptionalPeer)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Peer {
    pub name: CompactString,
    /// After extensions and overrides.
    pub range: CompactString,
    pub optional: bool,
    pub role: Role,
    pub provider: Option<NodeId>,
    /// The provider sits in the dependent's own node_modules, and the manager forbids that.
    pub misplaced: bool,
    /// Only an install can tell which copy it gets, and they do not all fit. `provider` is one that does.
    pub undecided: bool,
    /// Set when an override replaced the range. pnpm's lockfile holds the new range with no such mark.
    pub overridden: Option<Box<Overridden>>,
    /// Further specs that also meet the peer.
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Checked,
    /// A linked folder's promise to its consumers. The provider is the copy that it loads itself.
    Published,
    /// Nobody declared it: Yarn passes `@types/x` along with `x`.
    Implicit,
}

#[derive(Clone, Debug)]
pub struct Overridden {
    /// The range that the package itself declares.
    pub declared: String,
    /// The rule holds for every dependent, and not for a chosen one.
    pub is_blanket: bool,
    /// The rule ties the range to what the project declares.
    pub follows_root: bool,
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub range: String,
    pub except: Option<String>,
}

impl Peer {
    pub fn new(name: &str, range: &str, optional: bool) -> Self {
        Self { name: name.into(), range: range.into(), optional, ..Self::default() }
    }

    pub fn edge_to(&self, provider: NodeId) -> Edge {
        Edge::new(&self.name, &self.range, self.edge_kind(), provider)
    }

    pub fn edge_kind(&self) -> EdgeKind {
        if self.optional { EdgeKind::OptionalPeer } else { EdgeKind::Peer }
    }
}

impl Node {
    pub fn new(name: &str, version: &str, origin: Origin) -> Self {
        Self { name: name.into(), version: version.into(), origin, ..Self::default() }
    }

    pub fn label(&self) -> String {
        if self.version.is_empty() { self.name.to_string() } else { format!("{}@{}", self.name, self.version) }
    }

    /// The package that this one declares as `name`, not counting peers.
    pub fn dependency(&self, name: &str) -> Option<NodeId> {
        self.edges.iter().find(|edge| edge.name == name && !edge.kind.is_peer()).map(|edge| edge.to)
    }

    /// The package that this one loads as `name`.
    pub fn loads(&self, name: &str) -> Option<NodeId> {
        self.edges.iter().find(|edge| edge.name == name).map(|edge| edge.to)
    }

    pub fn checked_peers(&self) -> impl Iterator<Item = &Peer> {
        self.peers.iter().filter(|peer| peer.role == Role::Checked)
    }
}

impl Graph {
    pub fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The node that stands for this copy of the package, however its peers are bound.
    pub fn copy_of(&self, id: NodeId) -> NodeId {
        self.nodes[id].instance_of.unwrap_or(id)
    }
}

impl std::ops::Index<NodeId> for Graph {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }
}

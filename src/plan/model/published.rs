//! The graph that the manager would build from the registry, grown only as far as the search looks.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::brief::Brief;
use crate::error::Result;
use crate::project::Manager;
use crate::project::graph::{Edge, EdgeKind, Graph, Node, NodeId, Origin};
use crate::project::manifest::{Manifest, PeerMeta};
use crate::project::rules::Scope;
use crate::registry::{Dependency, Packument, Release, Selector, Spec};

/// An optional dependency with one of these in its name is a prebuilt binary. They come by the dozen, with large
/// documents and no peers.
const PLATFORMS: [&str; 12] = [
    "aix",
    "android",
    "darwin",
    "freebsd",
    "linux",
    "linuxmusl",
    "netbsd",
    "openbsd",
    "openharmony",
    "sunos",
    "wasm32",
    "win32",
];

#[derive(Default)]
pub struct Published {
    graph: Graph,
    /// By the address of the release, which lives as long as the source does.
    known: FxHashMap<(*const Release, Scope), NodeId>,
    /// For each node whose dependencies are not linked yet, where they are to be found.
    unlinked: FxHashMap<NodeId, (Arc<Packument>, usize, Scope)>,
    /// By package and spec.
    picks: FxHashMap<(String, String), Option<Pick>>,
}

/// A document, and the index of one of its releases.
type Pick = (Arc<Packument>, usize);

/// A dependency about to be resolved.
struct Wanted {
    parent: NodeId,
    name: String,
    package: String,
    spec: String,
    selector: Selector,
    scope: Scope,
}

impl Published {
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The node of a release, with its own peers and no dependencies yet.
    pub fn node(&mut self, brief: &Brief, document: &Arc<Packument>, release: usize, scope: Scope) -> NodeId {
        let key = (&raw const document.releases[release], scope);
        if let Some(&id) = self.known.get(&key) {
            return id;
        }
        let rules = brief.rules();
        let manifest = manifest_of(brief, document, release, false);
        let mut node = Node::new(&manifest.name, &manifest.version, Origin::Fetched);
        for mut peer in rules.peers_of(&manifest, Origin::Fetched) {
            if let Some(rule) = rules.peer_override(scope, (&node.name, &node.version), &peer) {
                rules.override_peer(&mut peer, rule);
            }
            // Yarn falls back on the package's own dependency, and otherwise holds the provider to the peer range.
            if rules.manager == Manager::Yarn && !std::mem::take(&mut peer.alternatives).is_empty() {
                peer.optional = true;
            }
            node.peers.push(peer);
        }
        let id = self.graph.add(node);
        self.known.insert(key, id);
        self.unlinked.insert(id, (Arc::clone(document), release, scope));
        id
    }

    /// Links everything below these nodes, a level at a time so that each level's documents load together.
    pub fn grow(&mut self, brief: &Brief, mut level: Vec<NodeId>) -> Result<()> {
        while !level.is_empty() {
            brief.source().check_interrupt()?;
            let wanted: Vec<_> = level.drain(..).flat_map(|id| self.dependencies_of(brief, id)).collect();
            brief.source().prefetch(&mut wanted.iter().map(|wanted| wanted.package.as_str()));
            for Wanted { parent, name, package, spec, selector, scope } in wanted {
                let key = (package, spec);
                if !self.picks.contains_key(&key) {
                    let document = brief.source().packument(&key.0)?;
                    self.picks.insert(
                        key.clone(),
                        document.and_then(|document| Some((Arc::clone(&document), brief.pick(&document, &selector)?))),
                    );
                }
                let Some((document, release)) = self.picks[&key].clone() else { continue };
                let to = self.node(brief, &document, release, scope);
                self.graph.nodes[parent].edges.push(Edge::new(&name, &key.1, EdgeKind::Prod, to));
                level.push(to);
            }
        }
        Ok(())
    }

    fn dependencies_of(&mut self, brief: &Brief, parent: NodeId) -> Vec<Wanted> {
        let Some((document, release, scope)) = self.unlinked.remove(&parent) else { return Vec::new() };
        let (rules, node) = (brief.rules(), &self.graph[parent]);
        let manifest = manifest_of(brief, &document, release, true);
        let bundled = &document.releases[release].manifest().bundled;
        let is_binary = |name: &str| {
            manifest.optional_dependencies.has(name) && name.split(['/', '-']).any(|word| PLATFORMS.contains(&word))
        };
        let is_resolved = |name: &str| {
            !is_binary(name)
                && !bundled.iter().any(|other| other == name)
                && node.peers.iter().all(|peer| peer.name != name)
        };
        let wanted =
            manifest.runtime_dependencies().filter(|(name, _)| is_resolved(name)).filter_map(|(name, declared)| {
                let (rule, scope) = rules.overrides.find(scope, (&node.name, &node.version), name, declared);
                let spec = rules.through_catalog(name, rule.and_then(|rule| rule.spec.as_deref()).unwrap_or(declared));
                let (package, selector) = match Spec::parse(spec, false) {
                    Spec::Registry(selector) if spec != "-" => (name.to_owned(), selector),
                    Spec::Alias { package, selector } => (package, selector),
                    _ => return None,
                };
                Some(Wanted { parent, name: name.to_owned(), package, spec: spec.to_owned(), selector, scope })
            });
        wanted.collect()
    }
}

/// The search reads the peers of many releases and the dependencies of few, so those are copied only on request.
fn manifest_of(brief: &Brief, document: &Packument, release: usize, whole: bool) -> Manifest {
    let release = &document.releases[release];
    let published = release.manifest();
    let specs = |list: &[Dependency]| {
        let needed =
            list.iter().filter(|dependency| whole || published.peers.iter().any(|peer| peer.name == dependency.name));
        needed.map(|dependency| (&dependency.name, dependency.spec.clone())).collect()
    };
    let optional =
        published.peers.iter().filter(|peer| peer.optional).map(|peer| &peer.name).chain(&published.meta_only_peers);
    let manifest = Manifest {
        name: document.name.clone(),
        version: release.text.to_string(),
        dependencies: specs(&published.dependencies),
        optional_dependencies: specs(&published.optional_dependencies),
        peer_dependencies: published.peers.iter().map(|peer| (&peer.name, peer.spec.clone())).collect(),
        peer_meta: optional.map(|name| (name, PeerMeta { optional: true })).collect(),
        ..Manifest::default()
    };
    brief.rules().extended(Cow::Owned(manifest), Origin::Fetched).into_owned()
}

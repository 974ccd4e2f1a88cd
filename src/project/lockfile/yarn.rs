//! Yarn berry's yarn.lock. It holds manifests as published, so extensions, resolutions and peers are redone here.

use std::borrow::Cow;

use compact_str::CompactString;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::locked::{Locked, departed, unsupported};
use crate::error::Result;
use crate::project::context::link_origin;
use crate::project::contexts::{Reach, bind_peers};
use crate::project::graph::{Edge, EdgeKind, Graph, Node, NodeId, Origin, Peer, Role};
use crate::project::manifest::{Manifest, PeerMeta, Section, Specs};
use crate::project::selector::{PackagePattern, split_name, types_package};
use crate::project::text::TextFile;
use crate::project::yaml::{Value, Yaml};
use crate::project::{Context, paths};

const VERSIONS: std::ops::RangeInclusive<u32> = 4..=10;

pub fn parse(file: &TextFile) -> Result<Yaml<'_>> {
    if !file.text.lines().any(|line| line.starts_with("__metadata")) {
        return Err(file.truncated(file.last_line(), "it has no __metadata"));
    }
    Yaml::parse(file)
}

pub fn read(file: &TextFile, yaml: &Yaml, context: &Context) -> Result<Locked> {
    let entries = || yaml.documents().take(1).flat_map(Value::entries);
    let version =
        entries().find(|(key, _)| *key == "__metadata").map_or("", |(_, metadata)| metadata.text_of("version"));
    if version.is_empty() {
        return Err(file.truncated(file.last_line(), "its __metadata has no version"));
    }
    if !version.parse().is_ok_and(|version| VERSIONS.contains(&version)) {
        return Err(unsupported(file, format!("lockfile version {version}"), "4 to 10"));
    }

    let count = entries().count();
    let mut reader = Reader {
        file,
        context,
        graph: context.workspace_nodes(),
        by_descriptor: FxHashMap::with_capacity_and_hasher(count, FxBuildHasher),
        by_name: FxHashMap::with_capacity_and_hasher(count, FxBuildHasher),
        drift: Vec::new(),
    };
    let mut recorded = vec![None; context.workspaces.len()];
    let mut manifests = Vec::with_capacity(count);
    for (key, entry) in entries().filter(|(key, _)| *key != "__metadata") {
        let (name, reference) = split_name(entry.text_of("resolution"));
        let Some(reference) = reference.filter(|_| matches!(entry.text_of("linkType"), "hard" | "soft")) else {
            return Err(file.truncated(entry.line(), format!("the entry {key} is incomplete")));
        };
        let manifest = manifest_of(name, entry);
        let folder = reference.strip_prefix("workspace:");
        let (id, manifest) = match folder.and_then(|folder| context.workspace_in(folder)) {
            Some(id) => {
                recorded[id] = Some(manifest.dependencies.clone());
                (id, manifest)
            }
            None => {
                reader.drift.extend(folder.map(departed));
                reader.add_package(manifest, reference, entry)?
            }
        };
        for descriptor in key.split(", ") {
            // Relative paths are bound to their requester after `::`, and are looked up without it.
            reader.by_descriptor.entry(descriptor.split("::").next().unwrap_or(descriptor)).or_insert(id);
            reader.by_name.entry(split_name(descriptor).0).or_default().push(id);
        }
        manifests.push((id, manifest, entry));
    }
    if recorded[0].is_none() {
        return Err(file.truncated(file.last_line(), "it has no entry for the project itself"));
    }
    for (id, manifest, entry) in &manifests {
        reader.link_dependencies(*id, manifest, *entry)?;
    }
    // Binding takes the most memory, and can reuse this.
    drop(manifests);
    let graph = bind_peers(reader.graph, context.workspaces.len(), Reach::Parent, file)?;
    Ok(Locked { graph, recorded, drift: reader.drift })
}

fn manifest_of(name: &str, entry: Value) -> Manifest {
    let specs = |key| entry.entries_of(key).map(|(name, spec)| (name, spec.text())).collect::<Specs>();
    let meta = entry.entries_of("peerDependenciesMeta");
    Manifest {
        name: name.to_owned(),
        version: entry.text_of("version").to_owned(),
        dependencies: specs("dependencies"),
        peer_dependencies: specs("peerDependencies"),
        peer_meta: meta.map(|(name, meta)| (name, PeerMeta { optional: meta.is_set("optional") })).collect(),
        ..Manifest::default()
    }
}

enum Match {
    Exact(NodeId),
    /// No key has the descriptor, so another entry of that name stands in.
    Nearest(NodeId),
}

struct Reader<'a> {
    file: &'a TextFile,
    context: &'a Context<'a>,
    graph: Graph,
    by_descriptor: FxHashMap<&'a str, NodeId>,
    by_name: FxHashMap<&'a str, SmallVec<[NodeId; 2]>>,
    drift: Vec<String>,
}

impl Reader<'_> {
    fn add_package(&mut self, manifest: Manifest, reference: &str, entry: Value) -> Result<(NodeId, Manifest)> {
        let manifest = self.context.rules.extended(Cow::Owned(manifest), Origin::Fetched).into_owned();
        let mut node = Node::new(&manifest.name, &manifest.version, Origin::Fetched);
        if entry.text_of("linkType") == "soft" {
            let folder = linked_folder(reference);
            let on_disk = Manifest::read(&self.context.root.join(&folder))?;
            node.origin = if on_disk.is_some() { link_origin(&folder) } else { Origin::Unknown };
            node.version = on_disk.unwrap_or_default().version.into();
        }
        node.peers = self.context.rules.peers_of(&manifest, Origin::Fetched);
        Ok((self.graph.add(node), manifest))
    }

    fn link_dependencies(&mut self, id: NodeId, manifest: &Manifest, entry: Value) -> Result<()> {
        let workspace = self.context.workspaces.get(id);
        self.graph.nodes[id].edges.reserve_exact(manifest.dependencies.iter().count());
        for (name, spec) in manifest.dependencies.iter() {
            // An extension that the Yarn in use did not have leaves no trace.
            let listed = || entry.get("dependencies").and_then(|listed| listed.get(name));
            let lacks = || format!("it has no entry for {name} {spec}");
            let to = match self.resolve(id, name, spec) {
                Some(Match::Exact(to)) => to,
                Some(Match::Nearest(to)) => {
                    let is_rewritten = self.context.rules.overrides.mentions(name)
                        || spec.trim_start_matches("npm:").contains([':', '/']);
                    self.drift.extend(listed().filter(|_| !is_rewritten).map(|_| lacks()));
                    to
                }
                None => match listed() {
                    Some(listed) => return Err(self.file.truncated(listed.line(), lacks())),
                    None => continue,
                },
            };
            let section = workspace.and_then(|workspace| workspace.manifest.declarations(name).next());
            let kind = if section.is_some_and(|(section, _)| section == Section::DevDependencies) {
                EdgeKind::Dev
            } else {
                EdgeKind::Prod
            };
            self.graph.nodes[id].edges.push(Edge::new(name, spec, kind, to));
        }
        let node = &mut self.graph.nodes[id];
        let typed = node.peers.iter().filter(|peer| !peer.name.starts_with("@types/"));
        let types = typed.map(|peer| types_package(&peer.name));
        let unknown =
            types.filter(|types| node.loads(types).is_none() && node.peers.iter().all(|peer| peer.name != *types));
        let implicit: Vec<_> =
            unknown.map(|types| Peer { role: Role::Implicit, ..Peer::new(&types, "*", true) }).collect();
        node.peers.extend(implicit);
        for peer in &mut node.peers {
            peer.alternatives.clear();
            peer.provider = node.edges.iter().find(|edge| edge.name == peer.name).map(|edge| edge.to);
        }
        Ok(())
    }

    /// Keys are descriptors after resolutions and catalogs, while entries list them from before.
    fn resolve(&self, parent: NodeId, name: &str, declared: &str) -> Option<Match> {
        let (rules, parent) = (self.context.rules, &self.graph[parent]);
        let spec = rules.through_catalog(name, declared);
        let forced = rules
            .overrides
            .find(None, (&parent.name, &parent.version), name, spec)
            .0
            .and_then(|rule| rule.spec.as_deref());
        let forced = forced.map(|forced| rules.through_catalog(name, forced));
        let exact = forced.into_iter().chain([spec]).find_map(|spec| {
            ["", "npm:"].iter().find_map(|protocol| {
                self.by_descriptor.get(CompactString::from_iter([name, "@", protocol, spec]).as_str())
            })
        });
        exact.copied().map(Match::Exact).or_else(|| {
            let named = self.by_name.get(name)?;
            let wanted = PackagePattern { name: "*".to_owned(), range: Some(forced.unwrap_or(spec).to_owned()) };
            named
                .iter()
                .rev()
                .find(|&&id| wanted.matches(name, &self.graph[id].version))
                .or(named.last())
                .copied()
                .map(Match::Nearest)
        })
    }
}

/// The folder of `portal:../a::locator=app%40workspace%3Apackages%2Fapp`, from the root.
fn linked_folder(reference: &str) -> String {
    let (target, binding) = reference.split_once("::").unwrap_or((reference, ""));
    let base = binding
        .split_once("workspace%3A")
        .map_or(".", |(_, folder)| folder)
        .replace("%2F", "/")
        .replace("%40", "@")
        .replace("%20", " ");
    paths::join(&base, target.split_once(':').map_or(target, |(_, path)| path))
}

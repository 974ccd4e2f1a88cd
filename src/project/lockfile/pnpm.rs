//! pnpm-lock.yaml, versions 5, 6 and 9.

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::locked::{Locked, departed, no_peer_data, unsupported};
use super::pnpm_damage;
use crate::error::Result;
use crate::project::graph::{Edge, EdgeKind, Graph, Node, NodeId, Origin, Peer};
use crate::project::manifest::{ByName, Manifest, PeerMeta, Specs};
use crate::project::rules::{Overrides, Place};
use crate::project::selector::{split_name, without_suffix};
use crate::project::text::TextFile;
use crate::project::yaml::{Value, Yaml};
use crate::project::{Context, Manager, paths};

const SECTIONS: [(&str, EdgeKind); 3] =
    [("dependencies", EdgeKind::Prod), ("optionalDependencies", EdgeKind::Prod), ("devDependencies", EdgeKind::Dev)];

/// A package's key is `/a/1.0.0_b@2.0.0`, `/a@1.0.0(b@2.0.0)` or `a@1.0.0(b@2.0.0)`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    V5,
    V6,
    V9,
}

const SUPPORTED: &str = "5, 6 and 9";

fn project_document<'a>(file: &TextFile, yaml: &'a Yaml) -> Result<(Value<'a>, Format)> {
    let first = yaml.documents().next().filter(|document| document.get("lockfileVersion").is_some());
    let first = first.ok_or_else(|| file.truncated(file.last_line(), "it has no lockfileVersion"))?;
    // Ahead of the project, pnpm 11 and later may put a document on its own tooling.
    let is_tooling = |(_, importer): (_, Value)| {
        ["configDependencies", "packageManagerDependencies"].iter().any(|key| importer.get(key).is_some())
    };
    let document = match yaml.documents().nth(1).filter(|second| second.is_map()) {
        Some(second) => second,
        None if file.text.starts_with("---") && first.entries_of("importers").any(is_tooling) => {
            return Err(no_peer_data(
                file,
                "a lockfile of pnpm's own tooling alone",
                "run `pnpm install --lockfile-only`",
            ));
        }
        None => first,
    };
    match document.text_of("lockfileVersion") {
        "5" | "5.0" | "5.1" | "5.2" | "5.3" | "5.4" | "5.4-inlineSpecifiers" => Ok((document, Format::V5)),
        "6" | "6.0" | "6.1" => Ok((document, Format::V6)),
        "9" | "9.0" => Ok((document, Format::V9)),
        "" => Err(file.truncated(file.last_line(), "its second document has no lockfileVersion")),
        version @ ("13" | "13.0") => {
            Err(unsupported(file, format!("pnpm's experimental v13 format (lockfileVersion {version})"), SUPPORTED))
        }
        version => Err(unsupported(file, format!("lockfileVersion {version}"), SUPPORTED)),
    }
}

/// One lockfile of a project, and the folder that it lies in.
pub struct Part<'a> {
    pub folder: &'a str,
    pub file: &'a TextFile,
    pub yaml: &'a Yaml<'a>,
}

/// Reads the project's lockfile, or one for each workspace, into one graph.
pub fn read(parts: &[Part], context: &Context) -> Result<Locked> {
    let recorded = vec![None; context.workspaces.len()];
    let mut locked = Locked { graph: context.workspace_nodes(), recorded, drift: Vec::new() };
    let (mut links, mut changed_overrides) = (Links::default(), None);
    for part in parts {
        let (document, format) = project_document(part.file, part.yaml)?;
        Reader::new(part, context, document, format, locked.graph.nodes.len()).add_to(&mut locked, &mut links)?;
        changed_overrides = changed_overrides.or_else(|| changed_override(document, context));
    }
    let Locked { graph, drift, .. } = &mut locked;
    links.resolve(graph, context)?;
    // Providers stand among the dependencies. The key's suffix names them too, but may be hashed or flattened.
    for Node { edges, peers, .. } in &mut graph.nodes {
        for peer in peers {
            peer.provider = edges.iter().find(|edge| edge.name == peer.name).map(|edge| edge.to);
        }
    }
    if drift.is_empty() {
        drift.extend(pnpm_damage::orphan(graph, context.workspaces.len()));
    }
    drift.extend(changed_overrides);
    Ok(locked)
}

/// Locked peer ranges are those after the overrides of that time.
fn changed_override(document: Value, context: &Context) -> Option<String> {
    let mut locked = Overrides::new(Manager::Pnpm);
    let overrides = document.get("overrides").map(Value::to_json).unwrap_or_default();
    locked.add_pnpm(&overrides, &Place::default(), &Manifest::default());
    let (locked, current) = (locked.targets(), context.rules.overrides.targets());
    let name = locked.symmetric_difference(&current).next()?;
    Some(format!("the override for {name} is {}", if current.contains(name) { "not in it" } else { "no longer set" }))
}

/// An edge whose target is a folder, and is filled in once every snapshot has its node.
struct Link {
    from: NodeId,
    edge: usize,
    folder: String,
}

#[derive(Default)]
struct Links {
    pending: Vec<Link>,
    /// The nodes of the folders that are no workspace's own.
    targets: FxHashMap<String, NodeId>,
}

impl Links {
    fn resolve(mut self, graph: &mut Graph, context: &Context) -> Result<()> {
        for Link { from, edge, folder } in self.pending {
            let known = context.workspace_in(&folder).or_else(|| self.targets.get(&folder).copied());
            graph.nodes[from].edges[edge].to = match known {
                Some(id) => id,
                None => {
                    let id = graph.add(context.linked_node(&graph[from].edges[edge].name, &folder)?);
                    *self.targets.entry(folder).or_insert(id)
                }
            };
        }
        Ok(())
    }
}

/// A snapshot's node follows `first` at its own index, so that snapshots can be read in parallel.
struct Reader<'a> {
    file: &'a TextFile,
    /// The folder that the file's paths start at.
    base: &'a str,
    context: &'a Context<'a>,
    document: Value<'a>,
    format: Format,
    first: NodeId,
    /// Empty before version 9, where a snapshot describes its package too.
    packages: FxHashMap<&'a str, Value<'a>>,
    snapshots: IndexMap<&'a str, Value<'a>, FxBuildHasher>,
}

impl<'a> Reader<'a> {
    fn new(part: &Part<'a>, context: &'a Context<'a>, document: Value<'a>, format: Format, first: NodeId) -> Self {
        let entries = |key| document.entries_of(key).collect::<Vec<_>>().into_iter();
        let (packages, snapshots) = match format {
            Format::V9 => rayon::join(|| entries("packages").collect(), || entries("snapshots").collect()),
            _ => (FxHashMap::default(), entries("packages").collect()),
        };
        Self { file: part.file, base: part.folder, context, document, format, first, packages, snapshots }
    }

    /// Before version 9, a lockfile of one project has its sections at the top.
    fn importers(&self) -> Result<Vec<(&'a str, Value<'a>)>> {
        let has = |key| self.document.get(key).is_some();
        let lists_one = || has("specifiers") || SECTIONS.iter().any(|(key, _)| has(key));
        let may_list_none = || match self.context.workspace_in(self.base) {
            Some(id) if self.context.locks_each_workspace => {
                self.context.workspaces[id].manifest.declared().next().is_none()
            }
            _ => !self.context.declares_anything(),
        };
        match self.document.get("importers") {
            Some(importers) if importers.is_map() => Ok(importers.entries().collect()),
            None if self.format != Format::V9 && (lists_one() || may_list_none()) => Ok(vec![(".", self.document)]),
            _ => Err(self.file.truncated(self.file.last_line(), "it lists no project")),
        }
    }

    fn add_to(&self, locked: &mut Locked, links: &mut Links) -> Result<()> {
        let Locked { graph, recorded, drift } = locked;
        let importers = self.importers()?;
        pnpm_damage::require_whole_ending(self.file, self.snapshots.last().map(|(&key, &entry)| (key, entry)))?;
        graph.nodes.resize_with(self.first + self.snapshots.len(), Node::default);
        let (workspaces, snapshots) = graph.nodes.split_at_mut(self.first);
        let add_importers = || {
            for (folder, importer) in importers {
                if !importer.is_map() {
                    return Err(self.file.truncated(importer.line(), format!("the project {folder} is empty")));
                }
                let folder = &paths::join(self.base, folder);
                let Some(id) = self.context.workspace_in(folder) else {
                    drift.push(departed(folder));
                    continue;
                };
                let published = importer.get("publishDirectory");
                links.targets.extend(published.map(|published| (paths::join(folder, published.text()), id)));
                let edges = self.importer(id, folder, importer, &mut links.pending)?;
                recorded[id] = Some(edges.iter().map(|edge| (edge.name.clone(), edge.spec.clone())).collect());
                workspaces[id].edges = edges;
            }
            Ok(())
        };
        let (added, linked) = rayon::join(add_importers, || self.fill_snapshots(snapshots));
        added?;
        links.pending.extend(linked?);
        Ok(())
    }

    fn importer(&self, id: NodeId, folder: &str, importer: Value, links: &mut Vec<Link>) -> Result<Vec<Edge>> {
        let (mut edges, mut key) = (Vec::new(), String::new());
        // Version 5 keeps them apart from the sections.
        let specifiers: FxHashMap<_, _> = importer.entries_of("specifiers").collect();
        for (section, kind) in SECTIONS {
            for (name, entry) in importer.entries_of(section) {
                let reference = entry.get("version").unwrap_or(entry);
                links.extend(link_target(folder, reference).map(|folder| Link { from: id, edge: edges.len(), folder }));
                let to = self.resolve(name, reference, &mut key)?;
                let spec = entry.get("specifier").or_else(|| specifiers.get(name).copied()).map_or("", Value::text);
                edges.push(Edge::new(name, spec, kind, to));
            }
        }
        Ok(edges)
    }

    fn fill_snapshots(&self, nodes: &mut [Node]) -> Result<Vec<Link>> {
        const BATCH: usize = 64;
        let batches = nodes.par_chunks_mut(BATCH).enumerate().map(|(batch, nodes)| {
            let (mut links, mut key) = (Vec::new(), String::new());
            for (index, node) in (batch * BATCH..).zip(nodes) {
                *node = self.snapshot(index, &mut links, &mut key)?;
            }
            Ok(links)
        });
        // Collected whole, so that of several errors the same one is always reported.
        let links = batches.collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>>>()?;
        Ok(links.into_iter().flatten().collect())
    }

    fn snapshot(&self, index: usize, links: &mut Vec<Link>, scratch: &mut String) -> Result<Node> {
        let (&key, &snapshot) = self.snapshots.get_index(index).expect("one node for each snapshot");
        let package = if self.format == Format::V9 { self.packages.get(without_suffix(key)) } else { Some(&snapshot) };
        let incomplete = || self.file.truncated(snapshot.line(), format!("the entry {key} is incomplete"));
        let mut node = self.package(key, *package.filter(|_| snapshot.is_map()).ok_or_else(incomplete)?)?;
        let sections = [snapshot.get("dependencies"), snapshot.get("optionalDependencies")];
        let dependencies = || sections.into_iter().flatten().flat_map(Value::entries);
        let from = self.first + index;
        node.edges.reserve_exact(dependencies().count());
        for (edge, (name, reference)) in dependencies().enumerate() {
            links.extend(link_target(self.base, reference).map(|folder| Link { from, edge, folder }));
            let kind = node.peers.iter().find(|peer| peer.name == name).map_or(EdgeKind::Prod, Peer::edge_kind);
            let to = self.resolve(name, reference, scratch)?;
            node.edges.push(Edge::new(name, "", kind, to));
        }
        Ok(node)
    }

    /// The root stands in for a [`Link`].
    fn resolve(&self, name: &str, reference: Value, key: &mut String) -> Result<NodeId> {
        let text = reference.text();
        if text.starts_with("link:") {
            return Ok(0);
        }
        key.clear();
        key.extend(match self.format {
            Format::V5 => ["/", name, "/", text],
            Format::V6 => ["/", name, "@", text],
            Format::V9 => ["", name, "@", text],
        });
        // An alias, and before version 9 anything not from a registry, is referred to by its whole key.
        let index = self.snapshots.get_index_of(key.as_str()).or_else(|| self.snapshots.get_index_of(text));
        let lacks = || self.file.truncated(reference.line(), format!("it has no entry for {name} {text}"));
        Ok(self.first + index.ok_or_else(lacks)?)
    }

    fn package(&self, key: &str, package: Value) -> Result<Node> {
        let (name, version) = identity(key, package, self.format);
        let mut node = Node::new(name, version, Origin::Fetched);
        if version.contains(':') || version.is_empty() {
            let directory = package.get("resolution").and_then(|resolution| resolution.get("directory"));
            let folder = directory.map(|folder| paths::join(self.base, folder.text()));
            let on_disk = folder.map(|folder| self.context.version_in(&folder)).transpose()?.flatten();
            node.origin = if on_disk.is_some() { Origin::Fetched } else { Origin::Unknown };
            node.resolved = std::mem::replace(&mut node.version, on_disk.unwrap_or_default().into()).into();
        }
        let peers = peers_of(package)
            .map(|(name, range, optional)| Peer::new(name, self.context.rules.through_catalog(name, range), optional));
        node.peers = peers.collect();
        Ok(node)
    }
}

fn link_target(base: &str, reference: Value) -> Option<String> {
    reference.text().strip_prefix("link:").map(|target| paths::join(base, target))
}

/// The name, and the version or else the reference that stands in its place.
fn identity<'a>(key: &'a str, package: Value<'a>, format: Format) -> (&'a str, &'a str) {
    let key = without_suffix(key);
    let (name, reference) = match key.strip_prefix('/') {
        // A scope's slash in the suffix is written as `+`, and no version has an underscore.
        Some(path) if format == Format::V5 => {
            path.rsplit_once('/').map_or((path, None), |(name, rest)| (name, rest.split('_').next()))
        }
        path => split_name(path.unwrap_or(key)),
    };
    let reference = reference.unwrap_or("");
    // `registry:1.0.0` and `runtime:22.0.0` carry a version; paths and addresses do not.
    let qualified = reference
        .split_once(':')
        .filter(|(scheme, rest)| *scheme != "file" && crate::range::Version::parse(rest, false).is_some());
    let stated = |field| package.get(field).map(Value::text);
    (stated("name").unwrap_or(name), stated("version").or(qualified.map(|(_, version)| version)).unwrap_or(reference))
}

/// Name, range, and whether it is optional.
fn peers_of<'a>(package: Value<'a>) -> impl Iterator<Item = (&'a str, &'a str, bool)> {
    let meta = package.get("peerDependenciesMeta");
    package.entries_of("peerDependencies").map(move |(name, range)| {
        (name, range.text(), meta.and_then(|meta| meta.get(name)).is_some_and(|meta| meta.is_set("optional")))
    })
}

/// Each installed package's peers after pnpm's extensions, hooks and overrides, which the manifests on disk lack.
pub struct InstalledPeers(FxHashMap<(String, String), (Specs, ByName<PeerMeta>)>);

impl InstalledPeers {
    /// `None` for a format that is not known; the manifests then stand as they are.
    pub fn read(file: &TextFile) -> Result<Option<Self>> {
        file.require_intact()?;
        let yaml = Yaml::parse(file)?;
        let Ok((document, format)) = project_document(file, &yaml) else { return Ok(None) };
        let packages = document.entries_of("packages").map(|(key, package)| {
            let (name, version) = identity(key, package, format);
            let ranges = peers_of(package).map(|(name, range, _)| (name, range)).collect();
            let meta = peers_of(package).map(|(name, _, optional)| (name, PeerMeta { optional })).collect();
            ((name.to_owned(), version.to_owned()), (ranges, meta))
        });
        Ok(Some(Self(packages.collect())))
    }

    pub fn merged(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    pub fn restore(&self, manifest: &mut Manifest) {
        if let Some(peers) = self.0.get(&(manifest.name.clone(), manifest.version.clone())) {
            (manifest.peer_dependencies, manifest.peer_meta) = peers.clone();
        }
    }
}

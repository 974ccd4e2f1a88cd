//! pnpm-lock.yaml, versions 6 and 9.

use rustc_hash::FxHashMap;

use super::{Locked, no_peer_data, unsupported};
use crate::error::Result;
use crate::project::graph::{Edge, EdgeKind, Graph, Node, NodeId, Origin, Peer};
use crate::project::manifest::{ByName, Manifest, PeerMeta, Specs};
use crate::project::selector::split_name;
use crate::project::text::TextFile;
use crate::project::yaml::{Value, Yaml};
use crate::project::{Context, paths};

const SECTIONS: [(&str, EdgeKind); 3] =
    [("dependencies", EdgeKind::Prod), ("optionalDependencies", EdgeKind::Prod), ("devDependencies", EdgeKind::Dev)];

/// The project's document, and whether it is of version 6.
fn project_document<'a>(file: &TextFile, yaml: &'a Yaml) -> Result<(Value<'a>, bool)> {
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
        "6" | "6.0" | "6.1" => Ok((document, true)),
        "9" | "9.0" => Ok((document, false)),
        "" => Err(file.truncated(file.last_line(), "its second document has no lockfileVersion")),
        version => Err(unsupported(file, format!("lockfileVersion {version}"), "6 and 9")),
    }
}

pub fn read(file: &TextFile, context: &Context) -> Result<Locked> {
    let yaml = Yaml::parse(file)?;
    let (document, is_v6) = project_document(file, &yaml)?;
    let importers: Vec<_> = match document.get("importers") {
        Some(importers) if importers.is_map() => importers.entries().collect(),
        None if is_v6
            && (SECTIONS.iter().any(|(key, _)| document.get(key).is_some()) || !context.declares_anything()) =>
        {
            vec![(".", document)]
        }
        _ => return Err(file.truncated(file.last_line(), "it lists no project")),
    };
    let mut reader = Reader {
        file,
        context,
        is_v6,
        packages: document.entries_of("packages").collect(),
        snapshots: document
            .entries_of(if is_v6 { "packages" } else { "snapshots" })
            .map(|(key, value)| (key, (value, None)))
            .collect(),
        links: FxHashMap::default(),
        graph: context.workspace_nodes(),
        pending: Vec::new(),
        key: String::new(),
    };
    let (mut recorded, mut departed) = (vec![None; context.workspaces.len()], Vec::new());
    let mut known = Vec::new();
    for (folder, importer) in importers {
        match context.workspace_in(folder) {
            _ if !importer.is_map() => {
                return Err(file.truncated(importer.line(), format!("the project {folder} is empty")));
            }
            Some(id) => known.push((id, folder, importer)),
            None => departed.push(folder.to_owned()),
        }
    }
    for &(id, folder, importer) in &known {
        if let Some(published) = importer.get("publishDirectory") {
            reader.links.insert(paths::join(folder, published.text()), id);
        }
    }
    for (id, folder, importer) in known {
        recorded[id] = Some(reader.importer(id, folder, importer)?);
    }
    while let Some((id, snapshot)) = reader.pending.pop() {
        reader.snapshot(id, snapshot)?;
    }
    Ok(Locked { graph: reader.graph, recorded, departed })
}

struct Reader<'a> {
    file: &'a TextFile,
    context: &'a Context<'a>,
    is_v6: bool,
    packages: FxHashMap<&'a str, Value<'a>>,
    snapshots: FxHashMap<&'a str, (Value<'a>, Option<NodeId>)>,
    links: FxHashMap<String, NodeId>,
    graph: Graph,
    pending: Vec<(NodeId, Value<'a>)>,
    /// Reused for every lookup.
    key: String,
}

impl<'a> Reader<'a> {
    fn importer(&mut self, id: NodeId, folder: &str, importer: Value<'a>) -> Result<Specs> {
        let mut specs = Vec::new();
        for (section, kind) in SECTIONS {
            for (name, entry) in importer.entries_of(section) {
                let (spec, reference) = (entry.text_of("specifier"), entry.get("version").unwrap_or(entry));
                let to = self.resolve(name, reference, folder)?;
                self.graph.nodes[id].edges.push(Edge { name: name.to_owned(), spec: spec.to_owned(), kind, to });
                specs.push((name, spec.to_owned()));
            }
        }
        self.bind_peers(id);
        Ok(specs.into_iter().collect())
    }

    /// Providers stand among the dependencies. The key's suffix names them too, but may be hashed or flattened.
    fn snapshot(&mut self, id: NodeId, snapshot: Value<'a>) -> Result<()> {
        for (name, reference) in SECTIONS[..2].iter().flat_map(|(section, _)| snapshot.entries_of(section)) {
            let to = self.resolve(name, reference, ".")?;
            let node = &mut self.graph.nodes[id];
            let kind = node.peers.iter().find(|peer| peer.name == name).map_or(EdgeKind::Prod, Peer::edge_kind);
            node.edges.push(Edge { name: name.to_owned(), spec: String::new(), kind, to });
        }
        self.bind_peers(id);
        Ok(())
    }

    fn bind_peers(&mut self, id: NodeId) {
        let Node { edges, peers, .. } = &mut self.graph.nodes[id];
        for peer in peers {
            peer.provider = edges.iter().find(|edge| edge.name == peer.name).map(|edge| edge.to);
        }
    }

    fn resolve(&mut self, name: &str, reference: Value<'a>, base: &str) -> Result<NodeId> {
        let text = reference.text();
        if let Some(target) = text.strip_prefix("link:") {
            return self.link(name, paths::join(base, target));
        }
        self.key.clear();
        self.key.extend([if self.is_v6 { "/" } else { "" }, name, "@", text]);
        // An alias, and in version 6 anything not from a registry, is referred to by its whole key.
        let found = self.snapshots.get_key_value(self.key.as_str()).or_else(|| self.snapshots.get_key_value(text));
        let lacks = || self.file.truncated(reference.line(), format!("it has no entry for {name} {text}"));
        let (&key, &(snapshot, id)) = found.filter(|(_, (snapshot, _))| snapshot.is_map()).ok_or_else(lacks)?;
        if let Some(id) = id {
            return Ok(id);
        }
        let package = if self.is_v6 { snapshot } else { *self.packages.get(without_suffix(key)).ok_or_else(lacks)? };
        let id = self.graph.add(self.package(key, package)?);
        self.snapshots.insert(key, (snapshot, Some(id)));
        self.pending.push((id, snapshot));
        Ok(id)
    }

    fn package(&self, key: &str, package: Value) -> Result<Node> {
        let (name, version) = identity(key, package);
        let mut node = Node::new(name, version, Origin::Fetched);
        if version.contains(':') || version.is_empty() {
            let directory = package.get("resolution").and_then(|resolution| resolution.get("directory"));
            let on_disk =
                directory.map(|folder| Manifest::read(&self.context.root.join(folder.text()))).transpose()?.flatten();
            node.origin = if on_disk.is_some() { Origin::Fetched } else { Origin::Unknown };
            node.resolved =
                std::mem::replace(&mut node.version, on_disk.map(|manifest| manifest.version).unwrap_or_default());
        }
        let peers = peers_of(package)
            .map(|(name, range, optional)| Peer::new(name, self.context.rules.through_catalog(name, range), optional));
        node.peers = peers.collect();
        Ok(node)
    }

    fn link(&mut self, name: &str, folder: String) -> Result<NodeId> {
        if let Some(id) = self.context.workspace_in(&folder).or_else(|| self.links.get(&folder).copied()) {
            return Ok(id);
        }
        let id = self.graph.add(self.context.linked_node(name, &folder)?);
        self.links.insert(folder, id);
        Ok(id)
    }
}

/// Drops the trailing `(peer@1)` groups. A path may hold parentheses of its own, earlier on.
fn without_suffix(key: &str) -> &str {
    let (mut depth, mut end) = (0, key.len());
    for (at, byte) in key.bytes().enumerate().rev() {
        match byte {
            b')' => depth += 1,
            b'(' if depth == 1 => (depth, end) = (0, at),
            b'(' if depth > 1 => depth -= 1,
            _ if depth == 0 => break,
            _ => {}
        }
    }
    &key[..end]
}

/// The name, and the version or else the reference that stands in its place.
fn identity<'a>(key: &'a str, package: Value<'a>) -> (&'a str, &'a str) {
    let key = without_suffix(key);
    let (name, reference) = split_name(key.strip_prefix('/').unwrap_or(key));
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
        (
            name,
            range.text(),
            meta.and_then(|meta| meta.get(name)).is_some_and(|meta| meta.text_of("optional") == "true"),
        )
    })
}

/// Each installed package's peers after pnpm's extensions, hooks and overrides, which the manifests on disk lack.
pub struct InstalledPeers(FxHashMap<(String, String), (Specs, ByName<PeerMeta>)>);

impl InstalledPeers {
    /// `None` for a format that is not known; the manifests then stand as they are.
    pub fn read(file: &TextFile) -> Result<Option<Self>> {
        file.require_intact()?;
        let yaml = Yaml::parse(file)?;
        let Ok((document, _)) = project_document(file, &yaml) else { return Ok(None) };
        let packages = document.entries_of("packages").map(|(key, package)| {
            let (name, version) = identity(key, package);
            let ranges = peers_of(package).map(|(name, range, _)| (name, range.to_owned())).collect();
            let meta = peers_of(package).map(|(name, _, optional)| (name, PeerMeta { optional })).collect();
            ((name.to_owned(), version.to_owned()), (ranges, meta))
        });
        Ok(Some(Self(packages.collect())))
    }

    pub fn restore(&self, manifest: &mut Manifest) {
        if let Some(peers) = self.0.get(&(manifest.name.clone(), manifest.version.clone())) {
            (manifest.peer_dependencies, manifest.peer_meta) = peers.clone();
        }
    }
}

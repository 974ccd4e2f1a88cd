//! Yarn classic's yarn.lock. It says which version each `name@spec` has, and nothing of peers, workspaces or folders.

mod binding;
mod requests;
mod syntax;

use rustc_hash::{FxHashMap, FxHashSet};

use self::syntax::Entry;
use super::locked::Locked;
use super::published::{self, NOT_FROM_A_REGISTRY};
use crate::error::Result;
use crate::project::graph::{Edge, EdgeKind, Graph, Node, NodeId, Origin};
use crate::project::manifest::{Manifest, Section};
use crate::project::selector::split_name;
use crate::project::supply::Registry;
use crate::project::text::TextFile;
use crate::project::{Context, paths};
use crate::range::{Options, Range, Version};

/// npm, which keeps an existing yarn.lock up to date, quotes the keys.
pub fn wrote(file: &TextFile) -> bool {
    !file.text.lines().any(|line| line.starts_with("__metadata"))
        && ["lockfile v1", "version \"", "\"version\" \""].iter().any(|sign| file.text.contains(sign))
}

pub fn read(file: &TextFile, context: &Context) -> Result<Locked> {
    let registry = published::registry_for(file, "a Yarn classic lockfile", context)?;
    let entries = syntax::parse(file)?;
    let mut reader = Reader::new(file, context, &entries);
    (0..context.workspaces.len()).for_each(|id| reader.link_workspace(id));
    let mut next = 0;
    while let Some(&entry) = reader.reached.get(next) {
        reader.link_package(context.workspaces.len() + next, &entries[entry])?;
        next += 1;
    }
    if reader.drift.is_empty() {
        reader.drift.extend(reader.orphan());
    }
    let forced = reader.forced();
    reader.describe_packages(registry)?;
    let Reader { mut graph, drift, .. } = reader;
    binding::bind(&mut graph, &forced, context);
    Ok(Locked { graph, recorded: vec![None; context.workspaces.len()], drift })
}

enum Kind<'a> {
    /// From a registry, under this name.
    Published(&'a str),
    /// A folder that is copied.
    Copied(&'a str),
    Linked(&'a str),
    Elsewhere,
}

fn name_and_spec(pattern: &str) -> (&str, &str) {
    let (name, spec) = split_name(pattern);
    (name, spec.unwrap_or(""))
}

/// Yarn takes `./a` for `file:./a`.
fn copied_folder(spec: &str) -> Option<&str> {
    paths::local_folder(spec).or((spec.starts_with("./") || spec.starts_with("../")).then_some(spec))
}

/// A resolution puts the ranges that it overrules on its own entry, so one pattern from elsewhere decides.
fn kind_of<'a>(entry: &'a Entry) -> Kind<'a> {
    let special = entry.patterns.iter().map(|pattern| name_and_spec(pattern).1).find(|spec| spec.contains([':', '/']));
    let Some(spec) = special else { return Kind::Published(name_and_spec(&entry.patterns[0]).0) };
    let alias = spec.strip_prefix("npm:").map(|alias| Kind::Published(split_name(alias).0));
    let local = || spec.strip_prefix("link:").map(Kind::Linked).or(copied_folder(spec).map(Kind::Copied));
    alias.or_else(local).unwrap_or(Kind::Elsewhere)
}

/// A spec as patterns are compared: paths start at the root, however they are spelt.
fn rooted(base: &str, spec: &str) -> String {
    match spec.split_once(':') {
        Some((protocol @ ("file" | "link"), path)) => format!("{protocol}:{}", paths::join(base, path)),
        _ => copied_folder(spec).map_or_else(|| spec.to_owned(), |path| format!("file:{}", paths::join(base, path))),
    }
}

/// `None` when the spec is no range.
fn fits(spec: &str, version: &str) -> Option<bool> {
    let range = Range::parse(spec, Options { loose: true, ..Options::default() }).ok()?;
    Some(Version::parse(version, true).is_some_and(|version| range.test(&version)))
}

struct Reader<'a> {
    file: &'a TextFile,
    context: &'a Context<'a>,
    entries: &'a [Entry<'a>],
    /// The specs of each name, with their entries.
    patterns: FxHashMap<&'a str, Vec<(String, usize)>>,
    /// The patterns that some entry asks for.
    requested: FxHashSet<(&'a str, &'a str)>,
    workspaces: FxHashMap<&'a str, NodeId>,
    graph: Graph,
    /// The entries of the nodes after the workspaces. An entry that nothing leads to has none.
    reached: Vec<usize>,
    nodes: Vec<Option<NodeId>>,
    drift: Vec<String>,
}

impl<'a> Reader<'a> {
    fn new(file: &'a TextFile, context: &'a Context<'a>, entries: &'a [Entry<'a>]) -> Self {
        let mut patterns: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (index, entry) in entries.iter().enumerate() {
            for (name, spec) in entry.patterns.iter().map(|pattern| name_and_spec(pattern)) {
                patterns.entry(name).or_default().push((rooted(".", spec), index));
            }
        }
        let dependencies = entries.iter().flat_map(|entry| &entry.dependencies);
        let members = context.workspaces.iter().enumerate().skip(1);
        Self {
            file,
            context,
            entries,
            patterns,
            requested: dependencies.map(|dependency| (&*dependency.name, &*dependency.spec)).collect(),
            workspaces: members.map(|(id, workspace)| (workspace.manifest.name.as_str(), id)).collect(),
            graph: context.workspace_nodes(),
            reached: Vec::new(),
            nodes: vec![None; entries.len()],
            drift: Vec::new(),
        }
    }

    fn link_workspace(&mut self, id: NodeId) {
        let workspace = &self.context.workspaces[id];
        for (section, name, spec) in workspace.manifest.declared() {
            let kind = match section {
                Section::PeerDependencies => continue,
                Section::DevDependencies => EdgeKind::Dev,
                _ => EdgeKind::Prod,
            };
            // What the lockfile lacks altogether is found when it is held against the manifests.
            if let Some(to) = self.resolve(name, &rooted(&workspace.folder, spec)) {
                self.graph.nodes[id].edges.push(Edge::new(name, spec, kind, to));
            }
        }
    }

    fn link_package(&mut self, id: NodeId, entry: &Entry) -> Result<()> {
        for syntax::Dependency { line, name, spec } in &entry.dependencies {
            let lacks = || self.file.truncated(*line, format!("it has no entry for {name} {spec}"));
            let to = self.resolve(name, &rooted(".", spec)).ok_or_else(lacks)?;
            let edge = Edge::new(name, spec, EdgeKind::Prod, to);
            self.graph.nodes[id].edges.push(edge);
        }
        Ok(())
    }

    /// A workspace that fits comes before the lockfile.
    fn resolve(&mut self, name: &str, spec: &str) -> Option<NodeId> {
        let workspace = self.workspaces.get(name).copied();
        let fitting = workspace.filter(|&id| fits(spec, &self.graph[id].version) == Some(true));
        let by_path = || self.context.workspace_in(spec.strip_prefix("link:")?);
        fitting.or_else(by_path).or_else(|| {
            let entry = self.exact(name, spec).or_else(|| self.nearest(name, spec));
            entry.map(|entry| self.node_of(entry)).or(workspace)
        })
    }

    fn exact(&self, name: &str, spec: &str) -> Option<usize> {
        self.patterns.get(name)?.iter().find(|(locked, _)| locked == spec).map(|&(_, entry)| entry)
    }

    /// Stands in for a spec that was changed since. The pattern that no package asks for is the one it had before.
    fn nearest(&mut self, name: &str, spec: &str) -> Option<usize> {
        let fits = |entry: usize| fits(spec, &self.entries[entry].version);
        let rank = |(locked, entry): &&(String, usize)| (!self.requested.contains(&(name, locked)), fits(*entry));
        let entry = self.patterns.get(name)?.iter().max_by_key(rank)?.1;
        let is_rewritten = self.context.rules.overrides.mentions(name);
        let lack = format!("it has no entry for {name} {spec}");
        if !is_rewritten && !self.drift.contains(&lack) {
            self.drift.push(lack);
        }
        Some(entry)
    }

    fn node_of(&mut self, entry: usize) -> NodeId {
        *self.nodes[entry].get_or_insert_with(|| {
            self.reached.push(entry);
            self.graph.add(Node::default())
        })
    }

    /// An entry that nothing asks for was removed from package.json, or from the end of a file that is cut off.
    fn orphan(&self) -> Option<String> {
        let is_wanted = |(name, spec)| {
            self.requested.contains(&(name, spec))
                || self.context.rules.overrides.mentions(name)
                || self.workspaces.contains_key(name)
        };
        let mut unreached = self.entries.iter().zip(&self.nodes).filter(|(_, node)| node.is_none());
        let (entry, _) =
            unreached.find(|(entry, _)| !entry.patterns.iter().map(|each| name_and_spec(each)).any(is_wanted))?;
        Some(format!("nothing leads to its entry {}", entry.patterns[0]))
    }

    /// The packages that `resolutions` names, which Yarn asks for ahead of the project's own dependencies.
    fn forced(&self) -> Vec<(&'a str, NodeId)> {
        let node = |name, spec| self.nodes[self.exact(name, &rooted(".", spec))?];
        self.context.rules.overrides.forced().filter_map(|(name, spec)| Some((name, node(name, spec)?))).collect()
    }

    /// Gives each package its name, version and peers.
    fn describe_packages(&mut self, registry: &dyn Registry) -> Result<()> {
        let entries: Vec<_> = self.reached.iter().map(|&entry| &self.entries[entry]).collect();
        let releases = entries.iter().filter_map(|entry| match kind_of(entry) {
            Kind::Published(name) => Some((name, &*entry.version)),
            _ => None,
        });
        let manifests = published::fetch(registry, releases)?;
        let context = self.context;
        for (node, entry) in self.graph.nodes[context.workspaces.len()..].iter_mut().zip(entries) {
            let package = |name, manifest: &Manifest| Node {
                peers: context.rules.peers_of(manifest, Origin::Fetched),
                unread: manifest.unread.clone(),
                resolved: entry.resolved.to_string(),
                ..Node::new(name, &entry.version, Origin::Fetched)
            };
            let own_name = name_and_spec(&entry.patterns[0]).0;
            let described = match kind_of(entry) {
                Kind::Published(name) => package(name, &manifests[&(name, &*entry.version)]),
                Kind::Copied(folder) => {
                    package(own_name, &context.manifest_in(folder)?.unwrap_or_else(|| published::absent(folder)))
                }
                Kind::Linked(folder) => context.linked_node(own_name, &paths::join(".", folder))?,
                Kind::Elsewhere => package(own_name, &published::unread(NOT_FROM_A_REGISTRY)),
            };
            *node = Node { edges: std::mem::take(&mut node.edges), ..described };
        }
        Ok(())
    }
}

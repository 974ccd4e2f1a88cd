//! Builds a graph from any layout in which a package finds another by looking through folders.

use std::borrow::Cow;
use std::hash::Hash;

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::graph::{Edge, EdgeKind, Graph, Node, Origin, Role};
use super::manifest::{Manifest, Section};
use super::{Context, Manager, paths};
use crate::error::Result;

pub trait Layout: Sync {
    /// One copy of a package.
    type Place: Clone + Eq + Hash + Send + Sync;

    fn workspace(&self, folder: &str) -> Result<Self::Place>;
    fn open(&self, place: &Self::Place) -> Result<(Cow<'_, Manifest>, Origin)>;
    /// Looks names up as the package at `from` would.
    fn finder(&self, from: &Self::Place) -> Result<impl FnMut(&str) -> Lookup<Self::Place>>;
}

pub type Lookup<Place> = Result<Option<Found<Place>>>;

pub struct Found<Place> {
    pub place: Place,
    pub nearness: Nearness,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Nearness {
    /// In the seeker's own node_modules.
    Inside,
    Above,
    /// Node would find it, but the manager, which links every package to its own, did not put it there for the seeker.
    Stray,
}

/// A node whose edges and providers still number the places it found.
struct Visit<Place> {
    node: Node,
    found: Vec<Place>,
}

pub fn walk<L: Layout>(layout: &L, context: &Context) -> Result<Graph> {
    let mut places = IndexSet::<L::Place, FxBuildHasher>::default();
    let mut ids = Vec::new();
    let mut level = Vec::new();
    for (id, workspace) in context.workspaces.iter().enumerate() {
        level.push(layout.workspace(&workspace.folder)?);
        if places.insert(level[id].clone()) {
            ids.push(id);
        }
    }
    let copied = folders_copied_by_bun(context);
    let mut graph = Graph::default();
    while !level.is_empty() {
        let first = graph.nodes.len();
        let visits = level
            .par_iter()
            .with_min_len(8)
            .enumerate()
            .map(|(at, place)| visit(layout, context, &copied, first + at, place));
        // Collected whole, so that of several errors the same one is always reported.
        let visits: Vec<_> = visits.collect();
        let next_level = first + std::mem::take(&mut level).len();
        for visit in visits {
            let Visit { mut node, found } = visit?;
            let number = |place: L::Place| {
                let (index, is_new) = places.insert_full(place);
                if is_new {
                    ids.push(next_level + level.len());
                    level.push(places[index].clone());
                }
                ids[index]
            };
            let found: Vec<_> = found.into_iter().map(number).collect();
            node.edges.iter_mut().for_each(|edge| edge.to = found[edge.to]);
            node.peers.iter_mut().for_each(|peer| peer.provider = peer.provider.map(|at| found[at]));
            graph.add(node);
        }
    }
    Ok(graph)
}

/// Bun copies a `file:` folder into node_modules, but installs its devDependencies as npm does for a link.
fn folders_copied_by_bun<'a>(context: &Context<'a>) -> FxHashSet<&'a str> {
    let workspaces = context.workspaces.iter().filter(|_| context.rules.manager == Manager::Bun);
    let declared = workspaces.flat_map(|workspace| workspace.manifest.declared());
    declared.filter(|(.., spec)| paths::local_folder(spec).is_some()).map(|(_, name, _)| name).collect()
}

fn visit<L: Layout>(
    layout: &L,
    context: &Context,
    copied: &FxHashSet<&str>,
    id: usize,
    place: &L::Place,
) -> Result<Visit<L::Place>> {
    let rules = context.rules;
    let workspace = context.workspaces.get(id);
    let (manifest, origin) = match workspace {
        Some(workspace) => (Cow::Borrowed(&workspace.manifest), Origin::Workspace),
        None => match layout.open(place)? {
            (manifest, Origin::Fetched) if copied.contains(manifest.name.as_str()) => (manifest, Origin::LinkInside),
            opened => opened,
        },
    };
    let manifest = rules.extended(manifest, origin);
    let mut node = Node::new(workspace.map_or(&manifest.name, |workspace| workspace.name()), &manifest.version, origin);
    node.resolved.clone_from(&manifest.resolved);
    node.unread.clone_from(&manifest.unread);
    node.peers = rules.peers_of(&manifest, origin);

    let mut found = Vec::new();
    // Half of all packages need nothing, and a finder asks the disk.
    let mut finder = None;
    let mut find = |name: &str| match &mut finder {
        None => finder.insert(layout.finder(place)?)(name),
        Some(finder) => finder(name),
    };
    let mut link = |name: &str, spec: &str, kind, place| {
        node.edges.push(Edge::new(name, spec, kind, found.len()));
        found.push(place);
    };
    let has_dev_dependencies =
        origin == Origin::Workspace || (origin == Origin::LinkInside && rules.judges_workspaces_once());
    for (section, name, spec) in manifest.declared() {
        let kind = match section {
            Section::Dependencies | Section::OptionalDependencies => EdgeKind::Prod,
            Section::DevDependencies if has_dev_dependencies => EdgeKind::Dev,
            _ => continue,
        };
        if let Some(dependency) =
            find(name)?.filter(|found| found.nearness != Nearness::Stray || kind == EdgeKind::Prod)
        {
            link(name, spec, kind, dependency.place);
        }
    }
    for peer in &mut node.peers {
        let binds = |found: &Found<_>| found.nearness != Nearness::Stray || !(peer.optional || origin.is_linked());
        let Some(provider) = find(&peer.name)?.filter(binds) else { continue };
        peer.misplaced = rules.forbids_nested_peers && provider.nearness == Nearness::Inside && !origin.is_linked();
        peer.provider = Some(found.len());
        if peer.role == Role::Checked
            || provider.nearness == Nearness::Inside && !manifest.dev_dependencies.has(&peer.name)
        {
            node.edges.push(peer.edge_to(found.len()));
        }
        found.push(provider.place);
    }
    Ok(Visit { node, found })
}

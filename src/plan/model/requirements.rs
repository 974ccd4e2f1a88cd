//! Lists the requirements of candidates. A list is the same in every workspace, so each is made once.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::acceptance::Acceptances;
use super::brief::Brief;
use super::candidate::Choice;
use super::entry::{SlotId, Use};
use super::hidden_ranges::HiddenRanges;
use super::published::Published;
use super::requirement::{Position, Requirement, Supply};
use super::slot::Slot;
use super::slots::Slots;
use super::subtree::{self, Reach};
use crate::check::judge::{Judge, PeerSpec, Verdict};
use crate::error::Result;
use crate::project::Manager;
use crate::project::graph::{Graph, Node, NodeId, Origin};
use crate::project::manifest::Section;
use crate::project::rules::catalog_name;
use crate::registry::Packument;

/// Nearest the top first.
type List = Rc<[Rc<Requirement>]>;

/// A requirement, with the workspace in which it must be met.
pub struct Placed {
    pub workspace: usize,
    pub requirement: Rc<Requirement>,
    /// The lockfile says how it is met there today.
    pub is_locked: bool,
}

pub struct Requirements<'a> {
    brief: &'a Brief<'a>,
    acceptances: Acceptances,
    judge: Judge<'a>,
    hidden: HiddenRanges,
    published: Published,
    of_locked: FxHashMap<NodeId, List>,
    /// With and without the subtree.
    of_published: FxHashMap<(NodeId, bool), List>,
}

impl<'a> Requirements<'a> {
    pub fn new(brief: &'a Brief<'a>) -> Result<Self> {
        Ok(Self {
            brief,
            acceptances: Acceptances::default(),
            judge: Judge::new(brief.rules()),
            hidden: HiddenRanges::read(brief)?,
            published: Published::default(),
            of_locked: FxHashMap::default(),
            of_published: FxHashMap::default(),
        })
    }

    pub fn acceptances(&self) -> &Acceptances {
        &self.acceptances
    }

    pub fn graph(&self, is_locked: bool) -> &Graph {
        self.brief.locked().filter(|_| is_locked).unwrap_or(self.published.graph())
    }

    pub fn published_node(&mut self, slot: &Slot, release: usize) -> NodeId {
        let scope =
            self.brief.rules().overrides.find(None, ("", ""), slot.name(), slot.entry().spec().unwrap_or("*")).1;
        self.published.node(self.brief, slot.document().expect("releases come from the document"), release, scope)
    }

    /// Reads the subtrees of these releases.
    pub fn grow<'s>(&mut self, releases: impl IntoIterator<Item = (&'s Slot, usize)>) -> Result<()> {
        let tops = releases.into_iter().map(|(slot, release)| self.published_node(slot, release)).collect();
        self.published.grow(self.brief, tops)
    }

    /// The same, ahead of need, for releases that no override reaches into.
    pub fn grow_releases<'d>(&mut self, releases: impl Iterator<Item = (&'d Arc<Packument>, usize)>) -> Result<()> {
        let tops =
            releases.map(|(document, release)| self.published.node(self.brief, document, release, None)).collect();
        self.published.grow(self.brief, tops)
    }

    /// Every requirement of a choice, in each workspace that it reaches. A release's subtree must be grown to count.
    pub fn placed(&mut self, slots: &Slots, id: SlotId, choice: Choice, with_subtree: bool) -> Vec<Placed> {
        let mut placed = Vec::new();
        for used in slots[id].entry().uses() {
            let list = match (choice, used.node) {
                (Choice::Locked, Some(top)) => self.of_locked(top),
                (Choice::Release(release), _) => self.of_release(&slots[id], release, with_subtree),
                (Choice::Workspace { index, widened }, _) => self.of_workspace(index, widened),
                _ => continue,
            };
            for requirement in list.iter() {
                let place = |workspace, is_locked| Placed { workspace, requirement: Rc::clone(requirement), is_locked };
                placed.push(place(used.workspace, choice == Choice::Locked));
                placed.extend(consumers_reached(slots, used, requirement).map(|consumer| place(consumer, false)));
            }
        }
        placed
    }

    pub fn of_locked(&mut self, top: NodeId) -> List {
        let Self { brief, acceptances, judge, hidden, of_locked, .. } = self;
        let Some(graph) = brief.locked() else { return Rc::default() };
        let list = || {
            let all =
                subtree::peers_below(graph, top, brief.rules().manager).into_iter().map(|(dependent, peer, reach)| {
                    let loaded = peer.provider.map(|provider| &graph[provider]);
                    let is_exempt = || {
                        let found = loaded.map(|loaded| loaded.version.as_str());
                        brief.exemptions(&graph[dependent], peer).iter().any(|exemption| exemption.covers(found))
                    };
                    let is_met = loaded.map_or(peer.optional, |loaded| judge.peer(peer, loaded) != Verdict::Unmet);
                    let provider = peer.provider.map(|provider| (provider, graph[provider].version.to_string()));
                    let requirement =
                        Requirement::new(brief, acceptances, (&graph[dependent], peer), hidden.on(dependent, peer));
                    let position = Position { is_locked: true, top, dependent };
                    Rc::new(requirement.at(position, supply(graph, reach)).locked_to(provider, is_met || is_exempt()))
                });
            all.collect()
        };
        Rc::clone(of_locked.entry(top).or_insert_with(list))
    }

    pub fn of_release(&mut self, slot: &Slot, release: usize, with_subtree: bool) -> List {
        let top = self.published_node(slot, release);
        let Self { brief, acceptances, published, of_published, .. } = self;
        let graph = published.graph();
        let list = || {
            let own = || graph[top].peers.iter().map(|peer| (top, peer, Reach::Top)).collect();
            let all = if with_subtree { subtree::peers_below(graph, top, brief.rules().manager) } else { own() };
            let all = all.into_iter().map(|(dependent, peer, reach)| {
                let requirement =
                    Requirement::new(brief, acceptances, (&graph[dependent], peer), peer.overridden.as_deref());
                Rc::new(requirement.at(Position { is_locked: false, top, dependent }, supply(graph, reach)))
            });
            all.collect()
        };
        Rc::clone(of_published.entry((top, with_subtree)).or_insert_with(list))
    }

    /// A linked workspace holds its consumer to its peer ranges, but does without a peer that it has itself.
    fn of_workspace(&mut self, index: usize, widened: bool) -> List {
        let (rules, library) = (self.brief.rules(), &self.brief.project().workspaces[index]);
        if rules.judges_workspaces_once() && !self.brief.is_library_alone() {
            return Rc::default();
        }
        let node = Node::new(library.name(), &library.manifest.version, Origin::Workspace);
        let all = rules.peers_of(&library.manifest, Origin::Workspace).into_iter().map(|mut peer| {
            peer.optional |= self.brief.installs_peers() || library.manifest.declarations(&peer.name).count() > 1;
            if widened {
                let oldest =
                    PeerSpec::parse(&peer.range, rules).matcher().and_then(|matcher| matcher.range.min_version());
                peer.range = oldest.map_or(peer.range, |oldest| format!(">={oldest}").into());
            }
            let catalog = library.manifest.peer_dependencies.get(&peer.name).and_then(|spec| catalog_name(spec));
            Rc::new(Requirement::new(self.brief, &mut self.acceptances, (&node, &peer), None).in_catalog(catalog))
        });
        all.collect()
    }
}

/// Under Yarn, and under pnpm where it is injected, a library's dependencies are installed anew below each consumer.
/// A peer that the library passes on then comes from the consumer, if that has it.
fn consumers_reached<'s>(slots: &'s Slots, used: &Use, requirement: &'s Requirement) -> impl Iterator<Item = usize> {
    let (brief, peer, consumers) = (slots.brief(), requirement.peer(), slots.consumers(used.workspace));
    let library = &brief.project().workspaces[used.workspace].manifest;
    let is_passed_on = || match brief.rules().manager {
        Manager::Yarn => library.peer_dependencies.has(peer),
        _ => !library.declarations(peer).any(|(section, _)| section.is_production()),
    };
    let reaches = !consumers.is_empty()
        && used.section.is_some_and(Section::is_production)
        && *requirement.supply() == Supply::PassedUp
        && is_passed_on();
    let reached = if reaches { consumers } else { &[] };
    reached.iter().copied().filter(move |&consumer| slots.find_declared(consumer, peer).is_some())
}

fn supply(graph: &Graph, reach: Reach) -> Supply {
    match reach {
        Reach::Top => Supply::PassedUp,
        Reach::Copy(copy) => Supply::Provided(graph[copy].version.to_string()),
        Reach::Nowhere => Supply::Dropped,
    }
}

//! Every slot of a project, and which one a name means in a workspace.

use rustc_hash::FxHashMap;

use super::brief::Brief;
use super::candidate::Choice;
use super::declared;
use super::entry::{Aim, SlotId, Use};
use super::slot::Slot;
use crate::error::Result;
use crate::plan::line::Line;
use crate::project::Manager;
use crate::project::graph::NodeId;
use crate::project::manifest::Section;
use crate::project::rules::catalog_name;
use crate::project::selector::types_package;
use crate::registry::Selector;

/// Slots are only ever appended, so their ids hold.
pub struct Slots<'a> {
    brief: &'a Brief<'a>,
    all: Vec<Slot>,
    /// For each workspace.
    by_name: Vec<FxHashMap<String, SlotId>>,
    /// For each workspace, its aliases by their real names, under which pnpm lets them provide a peer too.
    by_real_name: Vec<FxHashMap<String, SlotId>>,
    /// For each workspace, those below which it is installed anew.
    consumers: Vec<Vec<usize>>,
}

impl<'a> Slots<'a> {
    /// One slot for each declared dependency, and one for all the uses of a catalog entry.
    pub(super) fn of_manifests(brief: &'a Brief<'a>) -> Self {
        let workspaces = &brief.project().workspaces;
        let by_name = vec![FxHashMap::default(); workspaces.len()];
        let consumers = vec![Vec::new(); workspaces.len()];
        let mut slots = Self { brief, all: Vec::new(), by_real_name: by_name.clone(), by_name, consumers };
        let mut catalog_entries: FxHashMap<_, SlotId> = FxHashMap::default();
        for (workspace, member) in workspaces.iter().enumerate() {
            for (section, name, spec) in member.manifest.declared() {
                let is_peer = section == Section::PeerDependencies;
                let is_left_out = brief.library().is_some_and(|library| !library.takes_in(workspace, section, name));
                if is_left_out || (is_peer && (!brief.installs_peers() || member.manifest.is_optional_peer(name))) {
                    continue;
                }
                let node = brief.locked().and_then(|graph| graph[workspace].loads(name));
                let used = Use { workspace, section: Some(section), node };
                // A cell is for one library, and must not move all that share its catalog.
                let is_cells = section == Section::DevDependencies
                    && brief.library().is_some_and(|library| library.workspace == workspace);
                let catalog = catalog_name(spec).filter(|_| !is_peer && !is_cells);
                if let Some(&id) = catalog.and_then(|catalog| catalog_entries.get(&(catalog, name))) {
                    slots.by_name[workspace].insert(name.to_owned(), id);
                    slots.all[id].share_with(used);
                } else {
                    let id = slots.add(declared::dependency(brief, name, spec, catalog, used));
                    catalog_entries.extend(catalog.map(|catalog| ((catalog, name), id)));
                }
                let id = slots.by_name[workspace][name];
                slots.note_alias(workspace, id);
                slots.note_consumer(used, id);
            }
        }
        slots
    }

    /// Of several aliases of one package, the highest counts.
    fn note_alias(&mut self, workspace: usize, id: SlotId) {
        let entry = self.all[id].entry();
        if self.brief.rules().manager == Manager::Pnpm && entry.package() != entry.name() {
            let known = self.by_real_name[workspace].entry(entry.package().to_owned()).or_insert(id);
            if self.all[*known].entry().starting_version() < entry.starting_version() {
                *known = id;
            }
        }
    }

    fn note_consumer(&mut self, used: Use, id: SlotId) {
        let Some(Choice::Workspace { index, .. }) = self[id].current().map(|at| self[id][at].choice()) else { return };
        let is_injected =
            self.brief.locked().zip(used.node).is_some_and(|(graph, node)| !graph[node].origin.is_linked());
        if is_injected || self.brief.rules().manager == Manager::Yarn {
            self.consumers[index].push(used.workspace);
        }
    }

    pub fn brief(&self) -> &'a Brief<'a> {
        self.brief
    }

    pub(super) fn consumers(&self, workspace: usize) -> &[usize] {
        &self.consumers[workspace]
    }

    /// A chosen workspace has it, or an override ties it to the same name in those that do.
    pub(super) fn is_in_scope(&self, id: SlotId) -> bool {
        let entry = self[id].entry();
        if let Some(library) = self.brief.library() {
            return entry.workspace() == library.workspace;
        }
        entry.uses().iter().any(|used| self.brief.is_chosen(used.workspace))
            || self.brief.is_pinned_everywhere(entry.name())
    }

    /// Whether it is a declared package that the plan may choose to move.
    pub fn is_free_to_aim(&self, id: SlotId) -> bool {
        let entry = self[id].entry();
        // An alias beside the package's own name, or beside another alias, is there to hold another version.
        let is_other = |other: SlotId| other != id && self[other].entry().package() == entry.package();
        let is_second_copy = || entry.package() != entry.name() && self.in_workspace(entry.workspace()).any(is_other);
        entry.is_installed_by_name()
            && !entry.is_aimed()
            && !self[id].is_foreign()
            && !self.brief.keeps(entry.name())
            && self.is_in_scope(id)
            && self.brief.library().is_none_or(|library| library.may_edit(entry))
            && !is_second_copy()
    }

    pub fn ids(&self) -> std::ops::Range<SlotId> {
        0..self.all.len()
    }

    pub fn find(&self, workspace: usize, name: &str) -> Option<SlotId> {
        let own =
            |workspace: usize| self.by_name[workspace].get(name).or_else(|| self.by_real_name[workspace].get(name));
        let is_shared = |id: &&SlotId| self.brief.rules().root_provides && self[**id].entry().is_declared();
        own(workspace).or_else(|| own(0).filter(is_shared)).copied()
    }

    /// A slot of that name which has an aim, in this workspace if there is one.
    pub(super) fn find_aimed(&self, workspace: usize, name: &str) -> Option<SlotId> {
        let elsewhere = self.by_name.iter().filter_map(|slots| slots.get(name).copied());
        self.find(workspace, name).into_iter().chain(elsewhere).find(|&id| self[id].entry().is_aimed())
    }

    pub fn find_declared(&self, workspace: usize, name: &str) -> Option<SlotId> {
        self.find(workspace, name).filter(|&id| self[id].entry().is_declared())
    }

    pub(super) fn in_workspace(&self, workspace: usize) -> impl Iterator<Item = SlotId> {
        self.by_name[workspace].values().copied()
    }

    pub(super) fn get_mut(&mut self, id: SlotId) -> &mut Slot {
        &mut self.all[id]
    }

    pub(super) fn add(&mut self, slot: Slot) -> SlotId {
        self.by_name[slot.entry().workspace()].insert(slot.name().to_owned(), self.all.len());
        self.all.push(slot);
        self.all.len() - 1
    }

    /// The slot that provides a peer in a workspace; a new, absent one if there is none yet.
    pub(super) fn provider(&mut self, workspace: usize, name: &str, range: &str) -> SlotId {
        self.find(workspace, name).unwrap_or_else(|| self.add_peer(workspace, name, range, None))
    }

    pub(super) fn add_peer(&mut self, workspace: usize, name: &str, range: &str, node: Option<NodeId>) -> SlotId {
        let is_typed = |id: &SlotId| name.starts_with("@types/") && types_package(self[*id].name()) == name;
        let typed = self.in_workspace(workspace).find(is_typed).map(|id| self[id].entry());
        let follows = typed.and_then(|typed| typed.follows.or(typed.locked().map(Line::of)));
        self.add(declared::peer(self.brief, name, range, Use { workspace, section: None, node }, follows))
    }

    /// Holds a slot to an aim, and gives it its releases.
    pub(super) fn aim(&mut self, id: SlotId, aim: Aim) -> Result<()> {
        let (document, selector) = (self.brief.source().packument(self[id].entry().package())?, aim.selector.clone());
        let tag = matches!(selector, Selector::Tag(_)).then_some(&selector);
        let tagged =
            document.as_ref().and_then(|document| Some(&document.releases[self.brief.pick(document, tag?)?].version));
        // A cell pins its peers, so what is locked stays only under a range that is the pin already.
        let is_unpinned =
            self.brief.library().is_some() && aim.host.is_none() && self[id].entry().spec() != Some(&aim.spec);
        self.all[id].aim(aim, |version| !is_unpinned && (selector.admits(version) || tagged == Some(version)));
        self.load(&[id])
    }

    pub(super) fn load(&mut self, ids: &[SlotId]) -> Result<()> {
        let unloaded = ids.iter().map(|&id| &self[id]).filter(|slot| !slot.is_loaded());
        self.brief.source().prefetch(&mut unloaded.map(|slot| slot.entry().package()));
        ids.iter().try_for_each(|&id| self.all[id].load(self.brief))
    }
}

impl std::ops::Index<SlotId> for Slots<'_> {
    type Output = Slot;

    fn index(&self, id: SlotId) -> &Slot {
        &self.all[id]
    }
}

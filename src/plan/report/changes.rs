//! From chosen candidates to edits and updates.

use super::causes::{Causes, Explanation};
use super::style::{like_its_neighbours, restyled, widened};
use crate::plan::line::Line;
use crate::plan::model::{ChangeKind, Choice, Constraint, SlotId, Use};
use crate::plan::outline::{Edit, Move, Removal, Update};
use crate::plan::search::Outcome;
use crate::project::manifest::Section;
use crate::range::Version;
use crate::registry::Spec;

/// Targets first, then companions, then the rest, each by name.
pub fn of(outcome: &Outcome, causes: &Causes) -> (Vec<Edit>, Vec<Update>) {
    let mut changes = Changes { outcome, edits: Vec::new(), updates: Vec::new() };
    let mut listed: Vec<_> =
        outcome.ids().filter(|&id| is_listed(outcome, id)).filter_map(|id| Some((id, causes.of(id)?))).collect();
    // A library's own edit of its peer range comes before a consumer's wish for the same.
    listed.sort_by_key(|&(id, why)| (outcome.chosen(id).release().is_none(), why.cause, outcome.slot(id).name()));
    for (id, why) in listed {
        match (outcome.chosen(id).choice(), outcome.chosen(id).version()) {
            (Choice::Workspace { index, .. }, _) => changes.widen(id, index, why),
            (_, Some(version)) => {
                outcome.slot(id).entry().uses().iter().for_each(|used| changes.record(id, used, version, why))
            }
            _ => {}
        }
    }
    (changes.edits, changes.updates)
}

pub fn removals(outcome: &Outcome) -> Vec<Removal> {
    let Some(library) = outcome.brief().library() else { return Vec::new() };
    let workspace = &outcome.brief().project().workspaces[library.workspace];
    let declared = library.omitted.iter().filter(|name| workspace.manifest.dev_dependencies.has(name));
    declared.map(|name| Removal { workspace: workspace.folder.clone(), name: name.clone() }).collect()
}

/// With no lockfile, a version that the manager would pick anyway is no move.
pub fn is_listed(outcome: &Outcome, id: SlotId) -> bool {
    let (brief, slot, chosen) = (outcome.brief(), outcome.slot(id), outcome.chosen(id));
    let Some(release) = chosen.release().filter(|_| !chosen.is_withdrawn()) else {
        return matches!(chosen.choice(), Choice::Workspace { widened: true, .. });
    };
    let would_be_picked = |(_, constraint): &(_, Constraint)| {
        let spec = Spec::parse(constraint.requirement().range(), false);
        let pick = spec.selector().zip(slot.document()).map(|(selector, document)| brief.pick(document, selector));
        constraint.requirement().is_optional() || pick.is_none_or(|pick| pick == Some(release))
    };
    match chosen.change().kind {
        _ if brief.locked().is_some() || slot.entry().is_asked() => true,
        ChangeKind::Edit | ChangeKind::Update => true,
        ChangeKind::Implied => !outcome.dependents(id).iter().all(would_be_picked),
        ChangeKind::None => false,
    }
}

/// A package that is added takes no step.
pub fn is_major(outcome: &Outcome, id: SlotId) -> bool {
    let (entry, chosen) = (outcome.slot(id).entry(), outcome.chosen(id));
    let is_declared_edit = chosen.change().kind == ChangeKind::Edit && entry.is_declared();
    let start = if is_declared_edit { entry.starting_version() } else { entry.locked().cloned() };
    start.zip(chosen.version()).is_some_and(|(old, new)| Line::of(&old) != Line::of(new))
}

struct Changes<'o, 'a> {
    outcome: &'o Outcome<'a>,
    edits: Vec<Edit>,
    updates: Vec<Update>,
}

fn explained_move(workspace: &str, name: &str, version: &Version, why: &Explanation) -> Move {
    let Explanation { cause, because, relation, reason } = why.clone();
    let (workspace, name, version) = (workspace.to_owned(), name.to_owned(), version.to_string());
    Move { workspace, name, version, package: None, catalog: None, major: true, reason, cause, because, relation }
}

impl Changes<'_, '_> {
    fn record(&mut self, id: SlotId, used: &Use, version: &Version, why: &Explanation) {
        let entry = self.outcome.slot(id).entry();
        let workspace = &self.outcome.brief().project().workspaces[used.workspace];
        let change = Move {
            package: (entry.package() != entry.name()).then(|| entry.package().to_owned()),
            catalog: entry.catalog().map(str::to_owned),
            major: is_major(self.outcome, id),
            ..explained_move(&workspace.folder, entry.name(), version, why)
        };
        let locked = entry.locked().map(Version::to_string);
        if self.outcome.chosen(id).change().kind != ChangeKind::Edit {
            self.updates.push(Update { change, from: locked, section: used.section });
            return;
        }
        let section = used.section.unwrap_or_else(|| {
            let is_published_peer = workspace.manifest.peer_dependencies.has(entry.name());
            let is_production = !is_published_peer && self.is_needed_in_production(id);
            if is_production { Section::Dependencies } else { Section::DevDependencies }
        });
        let is_pin = entry.is_asked() && self.outcome.brief().library().is_some();
        // A pin stands beside the published range, and never in its place.
        let is_beside = is_pin && section == Section::PeerDependencies;
        let (section, spec) = if is_beside { (Section::DevDependencies, None) } else { (section, entry.spec()) };
        let to = match spec {
            _ if is_pin => version.to_string(),
            Some(old) if section == Section::PeerDependencies => widened(old, version),
            Some(old) => restyled(old, version),
            None => like_its_neighbours(&workspace.manifest, version),
        };
        // Another section that declares the name must take the version too, or a production install would differ.
        let rejects = |spec: &str| Spec::declared(spec).selector().is_some_and(|selector| !selector.admits(version));
        let repeats = (workspace.manifest.declarations(entry.name()).skip(1))
            .filter(|(other, old)| *other != Section::PeerDependencies && entry.catalog().is_none() && rejects(old))
            .map(|(section, old)| (section, Some(old), restyled(old, version)));
        for (section, from, to) in [(section, spec, to)].into_iter().chain(repeats) {
            let from = from.map(str::to_owned);
            let (file, keys) = self.place_of(&change, section);
            self.edits.push(Edit { change: change.clone(), section, file, keys, from, to, locked: locked.clone() });
        }
    }

    fn place_of(&self, Move { workspace, name, catalog, .. }: &Move, section: Section) -> (String, Vec<String>) {
        let project = self.outcome.brief().project();
        match catalog.as_deref().and_then(|catalog| project.rules.catalogs.place(catalog)) {
            Some(place) => (place.file.to_owned(), place.below(name).keys),
            None => (
                project.manifest_file(workspace),
                vec![serde_json::json!(section).as_str().unwrap_or_default().to_owned(), name.clone()],
            ),
        }
    }

    fn is_needed_in_production(&self, id: SlotId) -> bool {
        let behind = self.outcome.declared_behind(id).into_iter().map(|id| self.outcome.slot(id).entry());
        let workspaces = &self.outcome.brief().project().workspaces;
        behind.into_iter().any(|entry| {
            let sections =
                |used: &Use| workspaces[used.workspace].manifest.declarations(entry.name()).map(|(section, _)| section);
            entry.uses().iter().any(|used| sections(used).chain(used.section).any(Section::is_production))
        })
    }

    fn widen(&mut self, id: SlotId, library: usize, why: &Explanation) {
        let (outcome, workspaces) = (self.outcome, &self.outcome.brief().project().workspaces);
        let library = &workspaces[library];
        for constraint in outcome.former_constraints(id).iter().filter(|each| !outcome.meets(each, each.terms().wanted))
        {
            let peer = constraint.requirement().peer();
            let (Some(version), Some(old)) = (outcome.found(constraint), library.manifest.peer_dependencies.get(peer))
            else {
                continue;
            };
            if !self.edits.iter().any(|edit| edit.widens(&library.folder, peer)) {
                let reason = format!("{} uses it with {peer} {version}", workspaces[constraint.workspace()].title());
                let change = Move { reason, ..explained_move(&library.folder, peer, version, why) };
                let (from, to) = (Some(old.to_string()), widened(constraint.requirement().range(), version));
                let section = Section::PeerDependencies;
                let (file, keys) = self.place_of(&change, section);
                self.edits.push(Edit { change, section, file, keys, from, to, locked: None });
            }
        }
    }
}

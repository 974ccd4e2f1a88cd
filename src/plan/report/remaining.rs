//! Foretells what `check` will report once the plan is written.

use std::collections::{BTreeMap, BTreeSet};

use super::extensions::Cures;
use crate::check::report::{DirectDependency, Finding, PackageId, Problem, Route};
use crate::plan::model::{Choice, Constraint, Placed, Requirement, SlotId, Supply};
use crate::plan::options::Goal;
use crate::plan::outline::Blocker;
use crate::plan::search::Outcome;
use crate::project::Manager;
use crate::project::baseline::KnownProblem;

/// What makes two findings one problem, in the order of a report: peer, version found, dependent and range.
type Key<'o> = (&'o str, Option<String>, &'o PackageId, &'o str);

/// One problem below one slot in one workspace.
struct Sighting<'o> {
    slot: SlotId,
    workspace: usize,
    requirement: &'o Requirement,
}

/// What a problem of today's hangs on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lever {
    Slot(SlotId),
    Cure(usize),
}

pub struct Forecast<'o, 'a> {
    outcome: &'o Outcome<'a>,
    sightings: BTreeMap<Key<'o>, Vec<Sighting<'o>>>,
    /// For the locked problems that lie below some slot, the changes that reach them.
    levers: BTreeMap<Key<'o>, BTreeSet<Lever>>,
}

fn key<'o>(requirement: &'o Requirement, found: Option<impl ToString>) -> Key<'o> {
    (requirement.peer(), found.map(|found| found.to_string()), requirement.dependent(), requirement.range())
}

fn key_of(problem: &Problem) -> Key<'_> {
    (&problem.peer, problem.finding.version().map(str::to_owned), &problem.dependent, &problem.range)
}

impl<'o, 'a> Forecast<'o, 'a> {
    pub fn new(outcome: &'o Outcome<'a>, cures: &Cures) -> Self {
        let mut forecast = Self { outcome, sightings: BTreeMap::new(), levers: BTreeMap::new() };
        for slot in outcome.ids() {
            let is_unmet = |placed: &&Placed| placed.is_locked && !placed.requirement.is_met_today();
            for Placed { requirement, .. } in outcome.former_requirements(slot).iter().filter(is_unmet) {
                forecast
                    .levers
                    .entry(key(requirement, requirement.locked_version()))
                    .or_default()
                    .insert(Lever::Slot(slot));
            }
            for placed in outcome.requirements(slot) {
                if is_unmet(&placed) {
                    forecast.follow_locked(slot, placed, cures);
                } else if is_dropped(placed) && cures.of(&placed.requirement).is_none() {
                    forecast.sight(slot, placed.workspace, &placed.requirement, None::<&str>);
                }
            }
            outcome.constraints(slot).iter().for_each(|constraint| forecast.follow_constraint(slot, constraint, cures));
        }
        forecast
    }

    fn sight(&mut self, slot: SlotId, workspace: usize, requirement: &'o Requirement, found: Option<impl ToString>) {
        if self.outcome.brief().is_chosen(workspace) {
            self.sightings.entry(key(requirement, found)).or_default().push(Sighting { slot, workspace, requirement });
        }
    }

    /// A problem below a package that stays goes on as it is, unless its provider changes or an extension cures it.
    fn follow_locked(&mut self, slot: SlotId, Placed { workspace, requirement, .. }: &'o Placed, cures: &Cures) {
        let outcome = self.outcome;
        let provider =
            outcome.slots().find(*workspace, requirement.peer()).filter(|_| *requirement.supply() == Supply::PassedUp);
        let changed = provider.filter(|&id| id < outcome.ids().end && outcome.changes(id));
        let lever = changed.map(Lever::Slot).or(cures.of(requirement).map(Lever::Cure));
        self.levers.entry(key(requirement, requirement.locked_version())).or_default().extend(lever);
        if lever.is_none() {
            self.sight(slot, *workspace, requirement, requirement.locked_version());
        }
    }

    /// Between two things that stay as they are locked, today's check has the last word.
    fn follow_constraint(&mut self, slot: SlotId, constraint: &'o Constraint, cures: &Cures) {
        let (outcome, requirement) = (self.outcome, constraint.requirement());
        let is_settled =
            outcome.chosen(slot).choice() == Choice::Locked && !constraint.slot().is_some_and(|id| outcome.changes(id));
        let is_cured = || outcome.brief().rules().manager == Manager::Pnpm && cures.of(requirement).is_some();
        if !is_settled && !outcome.meets(constraint, constraint.terms().checked) && !is_cured() {
            self.sight(slot, constraint.workspace(), requirement, outcome.found(constraint));
        }
    }

    /// Each of today's problems that will be gone, as the changes that clear it.
    pub fn cleared(&self) -> Vec<BTreeSet<Lever>> {
        let left: BTreeSet<_> = self.remaining(&[]).iter().map(Problem::identity).collect();
        let today = self.outcome.brief().today().problems.iter();
        let gone = today.filter(|problem| !left.contains(&problem.identity()));
        gone.map(|problem| self.levers.get(&key_of(problem)).cloned().unwrap_or_else(|| self.levers_by_name(problem)))
            .collect()
    }

    /// For a problem that lies below no slot: the changes of its dependent, its peer, or what leads to it.
    fn levers_by_name(&self, problem: &Problem) -> BTreeSet<Lever> {
        let (outcome, workspaces) = (self.outcome, &self.outcome.brief().project().workspaces);
        let levers_in = |via: &DirectDependency| {
            let workspace = workspaces.iter().position(|each| each.folder == via.workspace);
            let names = [&problem.dependent.name, &problem.peer, &via.name];
            let slots = names.into_iter().filter_map(|name| outcome.slots().find(workspace?, name));
            slots.filter(|&id| id < outcome.ids().end && outcome.changes(id)).map(Lever::Slot).collect::<Vec<_>>()
        };
        let each: Vec<_> = problem.route.via.iter().map(levers_in).collect();
        if each.iter().any(Vec::is_empty) { BTreeSet::new() } else { each.into_iter().flatten().collect() }
    }

    pub fn remaining(&self, blockers: &[Blocker]) -> Vec<Problem> {
        let brief = self.outcome.brief();
        let (today, ignored) = (&brief.today().problems, &brief.today().ignored);
        let mut all: BTreeMap<Key, Problem> = BTreeMap::new();
        for problem in
            today.iter().filter(|problem| problem.rule.is_some() || !self.levers.contains_key(&key_of(problem)))
        {
            all.extend(self.levers_by_name(problem).is_empty().then(|| (key_of(problem), problem.clone())));
        }
        for (key, sightings) in &self.sightings {
            let known = today.iter().find(|problem| key_of(problem) == *key);
            // A locked problem that today's check does not report is outside what it is set to cover.
            let is_uncovered = known.is_none() && self.levers.contains_key(key);
            if !is_uncovered && ignored.iter().all(|problem| key_of(problem) != *key) {
                all.insert(key.clone(), self.problem(key, sightings, known));
            }
        }
        let waived = blockers.iter().filter(|blocker| blocker.waiver.is_some()).flat_map(|blocker| &blocker.conflicts);
        let waived: BTreeSet<_> = waived.map(|conflict| (&conflict.dependent.name, &conflict.peer)).collect();
        let is_removed = |via: &DirectDependency| {
            let library =
                brief.library().filter(|each| brief.project().workspaces[each.workspace].folder == via.workspace);
            library.is_some_and(|library| library.omitted.contains(&via.name))
        };
        let is_reported = |problem: &Problem| {
            let via = &problem.route.via;
            (via.is_empty() || !via.iter().all(is_removed))
                && !waived.contains(&(&problem.dependent.name, &problem.peer))
                && !brief.project().baseline.contains(&problem.identity())
        };
        all.into_values().filter(is_reported).collect()
    }

    fn problem(&self, (_, found, ..): &Key, sightings: &[Sighting], known: Option<&Problem>) -> Problem {
        let (outcome, requirement) = (self.outcome, sightings[0].requirement);
        let direct = |sighting: &Sighting| DirectDependency {
            workspace: outcome.brief().project().workspaces[sighting.workspace].folder.clone(),
            name: outcome
                .slot(outcome.declared_behind(sighting.slot).first().copied().unwrap_or(sighting.slot))
                .name()
                .to_owned(),
        };
        let mut via: Vec<_> = sightings.iter().map(direct).collect();
        via.sort();
        via.dedup_by(|a, b| a.workspace == b.workspace);
        if let Some(known) = known.filter(|_| sightings.iter().all(|sighting| !outcome.changes(sighting.slot))) {
            return known.clone();
        }
        let path =
            sightings.iter().take(8).map(|sighting| outcome.model().path_to(sighting.requirement)).min_by_key(Vec::len);
        let owing = || {
            sightings
                .iter()
                .flat_map(|each| outcome.model().ascent_from(each.requirement).owing)
                .collect::<BTreeSet<_>>()
        };
        Problem {
            finding: found.clone().map_or(Finding::Missing { found: () }, |found| Finding::Mismatch { found }),
            dependent: requirement.dependent().clone(),
            peer: requirement.peer().to_owned(),
            range: requirement.range().to_owned(),
            optional: requirement.is_optional(),
            route: Route {
                workspaces: via.iter().map(|each| each.workspace.clone()).collect(),
                path: path.unwrap_or_default(),
                via,
            },
            rule: None,
            providers: (*requirement.supply() == Supply::Dropped).then(|| owing().into_iter().collect()),
            ignored_by: None,
        }
    }

    /// Today's, and those that a project without a lockfile would have had. What blocks an upgrade is the
    /// upgrade's own, even where a bot has made the move already.
    pub fn old_problems(&self, blockers: &[Blocker]) -> Vec<KnownProblem> {
        let model = self.outcome.model();
        let unlocked = self.sightings.iter().filter(|(_, sightings)| {
            model.brief().locked().is_none()
                && sightings.iter().all(|each| model.was_unmet(each.workspace, each.requirement))
        });
        let unlocked = unlocked.map(|(key, sightings)| self.problem(key, sightings, None).identity());
        let all: BTreeSet<_> = model.brief().today().problems.iter().map(Problem::identity).chain(unlocked).collect();
        let own = blockers.iter().filter(|_| model.brief().goal() == Goal::Upgrade).flat_map(|each| &each.conflicts);
        let own: BTreeSet<_> = own.map(|conflict| (&conflict.dependent.name, &conflict.peer)).collect();
        all.into_iter().filter(|problem| !own.contains(&(&problem.dependent, &problem.peer))).collect()
    }
}

/// Under Yarn, a peer that a new subtree will not pass on.
fn is_dropped(Placed { requirement, is_locked, .. }: &Placed) -> bool {
    !is_locked && *requirement.supply() == Supply::Dropped && !requirement.acceptance().may_be_absent()
}

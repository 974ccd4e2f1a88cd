//! Asks PubGrub whether every constraint can be met within an allowance.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;
use std::rc::Rc;

use pubgrub::{
    Dependencies, DependencyProvider, DerivationTree, External, PackageResolutionStatistics, PubGrubError, VersionSet,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::levels::{Assignment, Ranked};
use super::relaxation::{Allowance, Axis};
use crate::error::Result;
use crate::plan::groups::Groups;
use crate::plan::model::{Acceptance, CandidateId, Choice, Constraint, Provider, SlotId};
use crate::solve::Indexes;

const ROOT: SlotId = SlotId::MAX;

pub enum Answer {
    Possible(Assignment),
    /// The slots that the proof cites.
    Impossible(Vec<SlotId>),
}

pub struct Oracle<'a> {
    ranked: Ranked<'a>,
    runs: u32,
}

impl<'a> Oracle<'a> {
    pub fn new(ranked: Ranked<'a>) -> Self {
        Self { ranked, runs: 0 }
    }

    pub fn ranked(&mut self) -> &mut Ranked<'a> {
        &mut self.ranked
    }

    pub fn into_ranked(self) -> Ranked<'a> {
        self.ranked
    }

    pub fn runs(&self) -> u32 {
        self.runs
    }

    /// With `within`, which is sorted, all other slots and every constraint on them are left out, so only a failure means anything.
    pub fn ask(&mut self, allowance: &Allowance, within: Option<&[SlotId]>) -> Result<Answer> {
        self.runs += 1;
        self.ranked.model().brief().source().check_interrupt()?;
        let provider = Adapter(RefCell::new(Run::new(&mut self.ranked, allowance, within)));
        match pubgrub::resolve(&provider, ROOT, 0_u32) {
            Ok(chosen) => Ok(Answer::Possible(chosen.into_iter().collect())),
            Err(PubGrubError::NoSolution(proof)) => Ok(Answer::Impossible(provider.0.borrow().cited_by(&proof))),
            Err(
                PubGrubError::ErrorRetrievingDependencies { source, .. }
                | PubGrubError::ErrorChoosingVersion { source, .. }
                | PubGrubError::ErrorInShouldCancel(source),
            ) => Err(source),
        }
    }

    pub fn fails(&mut self, allowance: &Allowance, within: &[SlotId]) -> Result<bool> {
        Ok(matches!(self.ask(allowance, Some(within))?, Answer::Impossible(_)))
    }

    /// For each slot none of whose allowed candidates can work, the slots that show it. PubGrub would stop at the first.
    pub fn failures_at_a_glance(&mut self, allowance: &Allowance) -> Vec<Vec<SlotId>> {
        let mut run = Run::new(&mut self.ranked, allowance, None);
        let mut failures = Vec::new();
        for id in run.ranked.model().slots().ids() {
            let (allowed, preference) = (run.allowed(id), run.ranked.ranking(id).preference());
            if preference.iter().take_while(|at| allowed.contains(at)).all(|&at| run.work_out(id, at).is_none()) {
                let cited: BTreeSet<_> = run.passed_over.remove(&id).into_iter().flatten().chain([id]).collect();
                failures.push(cited.into_iter().collect());
            }
        }
        failures
    }

    /// One failure for each part of the model that fails by itself. A run over the whole would find only the first, and
    /// a monorepo can have one in every workspace.
    pub fn failures_by_part(&mut self, allowance: &Allowance) -> Result<Vec<Vec<SlotId>>> {
        let mut failures = Vec::new();
        for part in Run::new(&mut self.ranked, allowance, None).parts() {
            if let Answer::Impossible(cited) = self.ask(allowance, Some(&part))? {
                failures.push(cited);
            }
        }
        Ok(failures)
    }

    /// The allowed candidates, best first, that no other slot's allowance rules out at a glance.
    pub fn viable(&mut self, allowance: &Allowance, id: SlotId) -> Vec<CandidateId> {
        let mut run = Run::new(&mut self.ranked, allowance, None);
        let (allowed, preference) = (run.allowed(id), run.ranked.ranking(id).preference());
        preference.iter().copied().filter(|at| allowed.contains(at) && run.narrowings(id, *at).is_some()).collect()
    }
}

/// What one constraint leaves of its provider.
enum Effect {
    Nothing,
    Narrows(SlotId, Indexes),
    /// The candidate is out, because of this slot or of nothing but itself.
    Fails(Option<SlotId>),
}

struct Run<'r, 'a> {
    ranked: &'r mut Ranked<'a>,
    allowance: &'r Allowance,
    within: Option<&'r [SlotId]>,
    /// For each slot, those because of which some of its candidates were passed over.
    passed_over: FxHashMap<SlotId, FxHashSet<SlotId>>,
    /// PubGrub comes back to a candidate after every backtrack.
    known: FxHashMap<(SlotId, CandidateId), Option<Narrowings>>,
}

/// What a candidate leaves of each slot that it constrains.
type Narrowings = Rc<[(SlotId, Indexes)]>;

impl<'r, 'a> Run<'r, 'a> {
    fn new(ranked: &'r mut Ranked<'a>, allowance: &'r Allowance, within: Option<&'r [SlotId]>) -> Self {
        Self { ranked, allowance, within, passed_over: FxHashMap::default(), known: FxHashMap::default() }
    }

    fn allowed(&mut self, id: SlotId) -> Rc<Indexes> {
        self.ranked.ranking(id).up_to(self.allowance.level(Axis::Level(id)))
    }

    /// What a constraint holds its provider to; `None` when it is waived.
    fn in_force(&self, id: SlotId, at: CandidateId, constraint: &Constraint) -> Option<Acceptance> {
        if self.allowance.level(Axis::Pair(id, constraint.slot())) == 0 {
            return Some(constraint.terms().wanted);
        }
        let slot = self.ranked.slot(id);
        let is_a_choice = slot[at].change().is_major && !slot.entry().is_aimed();
        (self.allowance.level(Axis::Blocker(id)) <= usize::from(is_a_choice)).then_some(constraint.terms().required)
    }

    fn effect(&mut self, id: SlotId, at: CandidateId, constraint: &Constraint) -> Effect {
        let model = self.ranked.model();
        let other = match constraint.provider() {
            Provider::Slot(other) if self.within.is_some_and(|within| within.binary_search(other).is_err()) => {
                return Effect::Nothing;
            }
            Provider::Slot(other) => *other,
            Provider::Within(version) => {
                // npm mends this when it resolves the subtree anew, so an override is never the answer.
                let is_waivable = || !(model.brief().nests_peers() && self.ranked.slot(id).can_refresh());
                let in_force = self.in_force(id, at, constraint);
                let passes =
                    in_force.map_or_else(is_waivable, |each| model.acceptances().admits_version(each, version));
                return if passes { Effect::Nothing } else { Effect::Fails(None) };
            }
        };
        let acceptance = match self.in_force(id, at, constraint) {
            Some(acceptance) => acceptance,
            None if self.can_do_without(other) => return Effect::Nothing,
            None => constraint.terms().required.with_any_version(),
        };
        let accepted = self.ranked.accepted(other, acceptance);
        let allowed = self.allowed(other);
        match () {
            () if allowed.subset_of(&accepted) => Effect::Nothing,
            () if allowed.is_disjoint(&accepted) => Effect::Fails(Some(other)),
            () => Effect::Narrows(other, allowed.intersection(&accepted)),
        }
    }

    /// A waived peer must still be there, unless it is there anyway, or does not exist.
    fn can_do_without(&self, provider: SlotId) -> bool {
        let slot = self.ranked.slot(provider);
        slot.entry().is_declared()
            || (slot.is_loaded() && slot.open().all(|(_, candidate)| candidate.choice() == Choice::Absent))
    }

    /// `None` for a candidate that cannot work. Trying those one by one in PubGrub would take most of the time.
    fn narrowings(&mut self, id: SlotId, at: CandidateId) -> Option<Narrowings> {
        if let Some(known) = self.known.get(&(id, at)) {
            return known.clone();
        }
        let found = self.work_out(id, at).map(Rc::from);
        self.known.insert((id, at), found.clone());
        found
    }

    fn work_out(&mut self, id: SlotId, at: CandidateId) -> Option<Vec<(SlotId, Indexes)>> {
        if self.ranked.slot(id)[at].choice() == Choice::Unresolved && self.allowance.level(Axis::Blocker(id)) == 0 {
            return None;
        }
        let mut narrowings: Vec<(SlotId, Indexes)> = Vec::new();
        for constraint in self.ranked.model_mut().constraints(id, at).iter() {
            match self.effect(id, at, constraint) {
                Effect::Nothing => {}
                Effect::Narrows(other, set) => match narrowings.iter_mut().find(|(known, _)| *known == other) {
                    Some((_, known)) => *known = known.intersection(&set),
                    None => narrowings.push((other, set)),
                },
                Effect::Fails(cause) => {
                    self.passed_over.entry(id).or_default().extend(cause);
                    return None;
                }
            }
        }
        Some(narrowings)
    }

    /// A slot with one candidate that narrows nothing has no part in the search.
    fn is_idle(&mut self, id: SlotId) -> bool {
        let best = self.ranked.ranking(id).best();
        self.ranked.slot(id)[best].choice() == Choice::Absent
            || (*self.allowed(id) == Indexes::singleton(best)
                && self.work_out(id, best).is_some_and(|all| all.is_empty()))
    }

    fn slots_to_decide(&mut self) -> Vec<(SlotId, Indexes)> {
        let all: Vec<_> = self.within.map_or_else(|| self.ranked.model().slots().ids().collect(), <[_]>::to_vec);
        let open: Vec<_> = all.into_iter().filter(|&id| !self.is_idle(id)).collect();
        open.into_iter().map(|id| (id, (*self.allowed(id)).clone())).collect()
    }

    /// The slots to decide and their providers, in sets between which no constraint runs.
    fn parts(&mut self) -> Vec<Vec<SlotId>> {
        let mut ties = Vec::new();
        for (id, allowed) in self.slots_to_decide() {
            for &at in self.ranked.ranking(id).preference().iter().filter(|at| allowed.contains(at)) {
                let constraints = self.ranked.model_mut().constraints(id, at);
                ties.extend(constraints.iter().filter_map(|constraint| Some((id, constraint.slot()?))));
            }
        }
        let mut groups = Groups::new(self.ranked.model().slots().ids().count());
        ties.iter().for_each(|&(id, provider)| groups.join(id, provider));
        let mut parts: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for id in ties.into_iter().flat_map(<[_; 2]>::from).collect::<BTreeSet<_>>() {
            parts.entry(groups.leader(id)).or_default().push(id);
        }
        parts.into_values().collect()
    }

    fn cited_by(&self, proof: &DerivationTree<SlotId, Indexes, Infallible>) -> Vec<SlotId> {
        let (mut cited, mut seen, mut pending) = (BTreeSet::new(), FxHashSet::default(), vec![proof]);
        while let Some(step) = pending.pop() {
            match step {
                DerivationTree::Derived(derived) if derived.shared_id.is_none_or(|id| seen.insert(id)) => {
                    pending.extend([&*derived.cause1, &*derived.cause2])
                }
                DerivationTree::External(External::FromDependencyOf(dependent, _, provider, _)) => {
                    cited.extend([*dependent, *provider])
                }
                DerivationTree::External(External::NoVersions(id, _)) => {
                    cited.extend(self.passed_over.get(id).into_iter().flatten().chain([id]))
                }
                _ => {}
            }
        }
        cited.into_iter().filter(|&id| id != ROOT).collect()
    }
}

/// The order in which slots are decided, greatest first: targets, companions, the other declared ones, then undeclared peers.
/// A fixed order makes each choice the best that the earlier ones leave.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Priority {
    is_declared: bool,
    is_asked: bool,
    is_aimed: bool,
    position: Reverse<SlotId>,
}

struct Adapter<'r, 'a>(RefCell<Run<'r, 'a>>);

impl DependencyProvider for Adapter<'_, '_> {
    type P = SlotId;
    type V = CandidateId;
    type VS = Indexes;
    type M = Infallible;
    type Err = crate::error::Error;
    type Priority = Priority;

    fn prioritize(&self, &id: &SlotId, _: &Indexes, _: &PackageResolutionStatistics) -> Priority {
        if id == ROOT {
            return Priority { is_declared: true, is_asked: true, is_aimed: true, position: Reverse(0) };
        }
        let run = self.0.borrow();
        let entry = run.ranked.slot(id).entry();
        Priority {
            is_declared: entry.is_declared(),
            is_asked: entry.is_asked(),
            is_aimed: entry.is_aimed(),
            position: Reverse(id),
        }
    }

    fn choose_version(&self, &id: &SlotId, set: &Indexes) -> Result<Option<CandidateId>> {
        if id == ROOT {
            return Ok(Some(0));
        }
        let run = &mut *self.0.borrow_mut();
        let preference = run.ranked.ranking(id).preference();
        Ok(preference.iter().copied().find(|at| set.contains(at) && run.narrowings(id, *at).is_some()))
    }

    fn get_dependencies(&self, &id: &SlotId, &at: &CandidateId) -> Result<Dependencies<SlotId, Indexes, Infallible>> {
        let run = &mut *self.0.borrow_mut();
        let dependencies =
            if id == ROOT { run.slots_to_decide() } else { run.narrowings(id, at).unwrap_or_default().to_vec() };
        Ok(Dependencies::Available(dependencies.into_iter().collect()))
    }

    fn should_cancel(&self) -> Result<()> {
        self.0.borrow().ranked.model().brief().source().check_interrupt()
    }
}

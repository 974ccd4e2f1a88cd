//! Asks PubGrub whether every peer can be met within a given allowance of change.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::convert::Infallible;
use std::rc::Rc;

use pubgrub::{
    Dependencies, DependencyProvider, DerivationTree, External, PackageResolutionStatistics, PubGrubError, VersionSet,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::needs::{Need, Provider};
use super::problem::Problem;
use super::variable::{Choice, VariableId};
use crate::error::Result;
use crate::solve::Indexes;

const ROOT: VariableId = VariableId::MAX;

/// How far each variable may go. The default leaves everything as it is.
#[derive(Clone, Debug, Default)]
pub struct Allowance {
    /// The highest rung of its ladder that a variable may use.
    pub rungs: FxHashMap<VariableId, usize>,
    /// Blockers: their peers must be there, in whatever version.
    pub waived: BTreeSet<VariableId>,
    /// Peers of blockers that are held to their ranges all the same.
    pub upheld: BTreeSet<(VariableId, String)>,
}

impl Allowance {
    pub fn rung(&self, id: VariableId) -> usize {
        self.rungs.get(&id).copied().unwrap_or(0)
    }
}

/// A candidate for each variable that was decided. The others keep their best one.
#[derive(Default)]
pub struct Assignment(FxHashMap<VariableId, u32>);

impl Assignment {
    pub fn of(&self, problem: &Problem, id: VariableId) -> u32 {
        self.0.get(&id).copied().unwrap_or_else(|| problem.variables[id].preference[0])
    }
}

pub enum Answer {
    Possible(Assignment),
    /// The variables that the proof cites.
    Impossible(Vec<VariableId>),
}

/// What one need leaves of its provider.
enum Effect {
    Nothing,
    Narrows(VariableId, Indexes),
    /// The candidate is out, because of this variable or of nothing but itself.
    Fails(Option<VariableId>),
}

struct Run<'r, 'a> {
    problem: &'r mut Problem<'a>,
    allowance: &'r Allowance,
    within: Option<&'r [VariableId]>,
    /// For each variable, those because of which some of its candidates were passed over.
    passed_over: FxHashMap<VariableId, FxHashSet<VariableId>>,
}

/// With `within`, all other variables and every need of them are left out, so only a failure means anything.
pub fn ask(problem: &mut Problem, allowance: &Allowance, within: Option<&[VariableId]>) -> Result<Answer> {
    problem.request.source.check_interrupt()?;
    let provider = Adapter(RefCell::new(Run { problem, allowance, within, passed_over: FxHashMap::default() }));
    match pubgrub::resolve(&provider, ROOT, 0_u32) {
        Ok(chosen) => Ok(Answer::Possible(Assignment(chosen.into_iter().collect()))),
        Err(PubGrubError::NoSolution(proof)) => Ok(Answer::Impossible(provider.0.borrow().cited_by(&proof))),
        Err(
            PubGrubError::ErrorRetrievingDependencies { source, .. }
            | PubGrubError::ErrorChoosingVersion { source, .. }
            | PubGrubError::ErrorInShouldCancel(source),
        ) => Err(source),
    }
}

/// The allowed candidates, best first, that no other variable's allowance rules out at a glance.
pub fn viable(problem: &mut Problem, allowance: &Allowance, id: VariableId) -> Vec<u32> {
    let mut run = Run { problem, allowance, within: None, passed_over: FxHashMap::default() };
    let (allowed, preference) = (run.allowed(id), run.problem.variables[id].preference.clone());
    preference.into_iter().filter(|at| allowed.contains(at) && run.narrowings(id, *at).is_some()).collect()
}

impl Run<'_, '_> {
    fn allowed(&self, id: VariableId) -> Rc<Indexes> {
        Rc::clone(&self.problem.variables[id].ladder[self.allowance.rung(id)].1)
    }

    fn effect(&mut self, id: VariableId, need: &Need) -> Effect {
        let is_waived =
            self.allowance.waived.contains(&id) && !self.allowance.upheld.contains(&(id, need.peer.clone()));
        let Provider::Variable(other, acceptance) = need.from else {
            // npm mends this when it resolves the subtree anew, so an override is never the answer.
            let is_curable = self.problem.request.nests_peers() && self.problem.variables[id].can_refresh();
            return if is_waived && !is_curable { Effect::Nothing } else { Effect::Fails(None) };
        };
        if self.within.is_some_and(|within| !within.contains(&other)) {
            return Effect::Nothing;
        }
        let variable = &self.problem.variables[other];
        let accepted = match is_waived {
            false => self.problem.accepted(other, acceptance),
            true if self.problem.acceptances.may_be_absent(acceptance) || variable.is_declared() => {
                return Effect::Nothing;
            }
            true if variable.is_loaded
                && variable.candidates.iter().all(|candidate| candidate.choice == Choice::Absent) =>
            {
                return Effect::Nothing;
            }
            true => Rc::new(variable.select(|candidate| candidate.choice != Choice::Absent)),
        };
        let allowed = self.allowed(other);
        match () {
            () if allowed.subset_of(&accepted) => Effect::Nothing,
            () if allowed.is_disjoint(&accepted) => Effect::Fails(Some(other)),
            () => Effect::Narrows(other, allowed.intersection(&accepted)),
        }
    }

    /// `None` for a candidate that cannot work. Trying those one by one in PubGrub would take most of the time.
    fn narrowings(&mut self, id: VariableId, at: u32) -> Option<Vec<(VariableId, Indexes)>> {
        if self.problem.variables[id].candidates[at as usize].choice == Choice::Unresolved
            && !self.allowance.waived.contains(&id)
        {
            return None;
        }
        let mut narrowings: Vec<(VariableId, Indexes)> = Vec::new();
        for need in self.problem.needs(id, at).iter() {
            match self.effect(id, need) {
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

    /// A variable with one candidate that narrows nothing has no part in the search.
    fn requirements(&mut self) -> Vec<(VariableId, Indexes)> {
        let all: Vec<_> = self.within.map_or_else(|| (0..self.problem.variables.len()).collect(), <[_]>::to_vec);
        let takes_part = |id: VariableId| {
            let (best, allowed) = (self.problem.variables[id].preference[0], self.allowed(id));
            let is_idle = match self.problem.variables[id].candidates[best as usize].choice {
                Choice::Absent => true,
                _ => {
                    *allowed == Indexes::singleton(best) && self.narrowings(id, best).is_some_and(|all| all.is_empty())
                }
            };
            (!is_idle).then(|| (id, (*allowed).clone()))
        };
        all.into_iter().filter_map(takes_part).collect()
    }

    fn cited_by(&self, proof: &DerivationTree<VariableId, Indexes, Infallible>) -> Vec<VariableId> {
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

struct Adapter<'r, 'a>(RefCell<Run<'r, 'a>>);

impl DependencyProvider for Adapter<'_, '_> {
    type P = VariableId;
    type V = u32;
    type VS = Indexes;
    type M = Infallible;
    type Err = crate::error::Error;
    /// A fixed order, targets first and undeclared peers last, makes each choice the best that the earlier ones leave.
    type Priority = (bool, bool, Reverse<VariableId>);

    fn prioritize(&self, &id: &VariableId, _: &Indexes, _: &PackageResolutionStatistics) -> Self::Priority {
        let run = self.0.borrow();
        run.problem
            .variables
            .get(id)
            .map_or((true, true, Reverse(0)), |variable| (variable.is_declared(), variable.is_target, Reverse(id)))
    }

    fn choose_version(&self, &id: &VariableId, set: &Indexes) -> Result<Option<u32>> {
        let run = &mut *self.0.borrow_mut();
        let Some(variable) = run.problem.variables.get(id) else { return Ok(Some(0)) };
        Ok((0..variable.preference.len()).find_map(|rank| {
            let at = run.problem.variables[id].preference[rank];
            (set.contains(&at) && run.narrowings(id, at).is_some()).then_some(at)
        }))
    }

    fn get_dependencies(&self, &id: &VariableId, &at: &u32) -> Result<Dependencies<VariableId, Indexes, Infallible>> {
        let run = &mut *self.0.borrow_mut();
        let dependencies = if id == ROOT { run.requirements() } else { run.narrowings(id, at).unwrap_or_default() };
        Ok(Dependencies::Available(dependencies.into_iter().collect()))
    }

    fn should_cancel(&self) -> Result<()> {
        self.0.borrow().problem.request.source.check_interrupt()
    }
}

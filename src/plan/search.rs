//! The smallest plan, by implicit hitting sets.
//!
//! Each failure of the solver is boiled down to a core: concessions of which every working plan makes one. The
//! cheapest set that meets every known core costs no more than any plan, so when it works, it is the best. Subtrees
//! are read only for versions that such a plan would use; they only add needs, so the cores stay true.

use pubgrub::VersionSet;
use rustc_hash::FxHashMap;

use super::hitting::{Axis, Concession, Core, cheapest};
use super::needs::{Need, Provider};
use super::oracle::{Allowance, Answer, Assignment, ask, viable};
use super::problem::Problem;
use super::variable::{BLOCKER, Candidate, VariableId};
use crate::error::{Error, ErrorCode, Result};

const DEFAULT_MAX_STEPS: u32 = 100_000;

pub struct Outcome<'a> {
    pub problem: Problem<'a>,
    pub assignment: Assignment,
    pub minimal: bool,
    pub solver_runs: u32,
}

impl Outcome<'_> {
    pub fn chosen(&self, id: VariableId) -> u32 {
        self.assignment.of(&self.problem, id)
    }

    pub fn candidate(&self, id: VariableId) -> &Candidate {
        &self.problem.variables[id].candidates[self.chosen(id) as usize]
    }

    /// The needs of a candidate that the other variables, as chosen, do not meet.
    pub fn unmet(&mut self, id: VariableId, at: u32) -> Vec<Need> {
        unmet(&mut self.problem, &self.assignment, id, at)
    }
}

fn unmet(problem: &mut Problem, assignment: &Assignment, id: VariableId, at: u32) -> Vec<Need> {
    let needs = problem.needs(id, at);
    let fails = |need: &&Need| match need.from {
        Provider::Variable(other, acceptance) => {
            !problem.accepted(other, acceptance).contains(&assignment.of(problem, other))
        }
        Provider::Within(_) => true,
    };
    needs.iter().filter(fails).cloned().collect()
}

struct Search<'a> {
    problem: Problem<'a>,
    cores: Vec<Core>,
    runs: u32,
    /// How often a subtree of each variable has been read.
    expansions: FxHashMap<VariableId, u32>,
}

pub fn smallest_plan(problem: Problem) -> Result<Outcome> {
    let max_steps = problem.request.options.max_steps.unwrap_or(DEFAULT_MAX_STEPS);
    let mut search = Search { problem, cores: Vec::new(), runs: 0, expansions: FxHashMap::default() };
    search.prefetch_for_todays_conflicts();
    let mut allowance = Allowance::default();
    let mut is_cheapest = true;
    loop {
        let known = search.cores.len();
        let assignment = search.give_way(&mut allowance)?;
        if search.cores.len() > known {
            is_cheapest = false;
            // Past the limit, what was conceded along the way has to do.
            if search.runs <= max_steps {
                let concessions;
                (concessions, is_cheapest) = cheapest(&search.cores);
                allowance = Allowance::default();
                concessions.values().for_each(|concession| grant(&mut allowance, concession));
                continue;
            }
        }
        let assignment = search.uphold_what_can_be(allowance.clone(), assignment)?;
        if !search.expand_chosen(&allowance, &assignment)? {
            return Ok(Outcome { problem: search.problem, assignment, minimal: is_cheapest, solver_runs: search.runs });
        }
    }
}

fn grant(allowance: &mut Allowance, concession: &Concession) {
    match concession.axis {
        Axis::Rung(id) => drop(allowance.rungs.insert(id, concession.level)),
        Axis::Waiver(id) => drop(allowance.waived.insert(id)),
    }
}

impl Search<'_> {
    fn ask(&mut self, allowance: &Allowance, within: Option<&[VariableId]>) -> Result<Answer> {
        self.runs += 1;
        ask(&mut self.problem, allowance, within)
    }

    fn fails(&mut self, allowance: &Allowance, within: &[VariableId]) -> Result<bool> {
        Ok(matches!(self.ask(allowance, Some(within))?, Answer::Impossible(_)))
    }

    /// Conflicts surface one at a time, which would fetch their documents one at a time too.
    fn prefetch_for_todays_conflicts(&mut self) {
        let untouched = Assignment::default();
        let mut involved = Vec::new();
        for id in 0..self.problem.variables.len() {
            let best = self.problem.variables[id].preference[0];
            for need in unmet(&mut self.problem, &untouched, id, best) {
                involved.push(id);
                involved.extend(need.provider());
            }
        }
        self.problem.prefetch(&involved);
    }

    /// Collects cores, making the cheapest concession of each, until something works.
    fn give_way(&mut self, allowance: &mut Allowance) -> Result<Assignment> {
        loop {
            let cited = match self.ask(allowance, None)? {
                Answer::Possible(assignment) => return Ok(assignment),
                Answer::Impossible(cited) => cited,
            };
            let was_loaded = cited.iter().all(|&id| self.problem.variables[id].is_loaded);
            self.problem.load(&cited)?;
            // Loading can show that a blocker's peer does not exist, which lifts the need for it.
            if !was_loaded && !self.fails(allowance, &cited)? {
                continue;
            }
            let core = self.core_of(allowance.clone(), cited)?;
            let stuck = || {
                Error::new(
                    ErrorCode::ErrInternal,
                    "a bug in peer-resolve, please report it: a conflict that nothing waives",
                )
            };
            grant(allowance, core.iter().min_by_key(|concession| concession.cost).ok_or_else(stuck)?);
            self.cores.push(core);
        }
    }

    /// Allows the cited variables as much as still fails; one step more on any axis is then a way out.
    fn core_of(&mut self, mut allowance: Allowance, mut cited: Vec<VariableId>) -> Result<Core> {
        for id in cited.clone() {
            let others: Vec<_> = cited.iter().copied().filter(|&other| other != id).collect();
            if cited.len() > 2
                && others.len() < cited.len()
                && let Answer::Impossible(fewer) = self.ask(&allowance, Some(&others))?
            {
                cited = fewer;
            }
        }
        let mut core = Vec::new();
        for &id in &cited {
            if allowance.waived.insert(id) && !self.fails(&allowance, &cited)? {
                allowance.waived.remove(&id);
                core.push(Concession { axis: Axis::Waiver(id), level: 1, cost: BLOCKER });
            }
        }
        for &id in &cited {
            let (mut failing, mut working) = (allowance.rung(id), self.problem.variables[id].ladder.len());
            while failing + 1 < working {
                let middle = (failing + working) / 2;
                allowance.rungs.insert(id, middle);
                if self.fails(&allowance, &cited)? { failing = middle } else { working = middle }
            }
            allowance.rungs.insert(id, failing);
            let ladder = &self.problem.variables[id].ladder;
            core.extend(ladder.get(working).map(|(cost, _)| Concession {
                axis: Axis::Rung(id),
                level: working,
                cost: cost - ladder[0].0,
            }));
        }
        Ok(core)
    }

    /// A blocker is excused from as few peers as possible without the plan growing.
    fn uphold_what_can_be(&mut self, mut allowance: Allowance, mut assignment: Assignment) -> Result<Assignment> {
        let mut broken = Vec::new();
        for &id in &allowance.waived {
            let at = assignment.of(&self.problem, id);
            let unmet: Vec<_> =
                unmet(&mut self.problem, &assignment, id, at).into_iter().map(|need| (id, need.peer)).collect();
            allowance.upheld.extend(
                self.problem
                    .needs(id, at)
                    .iter()
                    .map(|need| (id, need.peer.clone()))
                    .filter(|peer| !unmet.contains(peer)),
            );
            broken.extend(unmet);
        }
        broken.sort();
        broken.dedup();
        for peer in broken {
            allowance.upheld.insert(peer.clone());
            match self.ask(&allowance, None)? {
                Answer::Possible(better) => assignment = better,
                Answer::Impossible(_) => drop(allowance.upheld.remove(&peer)),
            }
        }
        Ok(assignment)
    }

    /// Reads the subtrees of the chosen versions; false when all were known. A variable that comes back has twice as
    /// many versions read each time, so that a long run of them with one fault takes few rounds.
    fn expand_chosen(&mut self, allowance: &Allowance, assignment: &Assignment) -> Result<bool> {
        let mut unread = Vec::new();
        for id in 0..self.problem.variables.len() {
            let chosen = assignment.of(&self.problem, id);
            if self.problem.variables[id].candidates[chosen as usize].is_expanded {
                continue;
            }
            unread.push((id, chosen));
            let rounds = *self.expansions.entry(id).and_modify(|rounds| *rounds += 1).or_default();
            if rounds > 1 {
                let next = viable(&mut self.problem, allowance, id).into_iter();
                let candidates = &self.problem.variables[id].candidates;
                unread.extend(
                    next.filter(|&at| !candidates[at as usize].is_expanded)
                        .take(1 << rounds.min(16))
                        .map(|at| (id, at)),
                );
            }
        }
        self.problem.expand(&unread)?;
        Ok(!unread.is_empty())
    }
}

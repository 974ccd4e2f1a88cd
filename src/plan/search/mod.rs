//! The cheapest plan, by implicit hitting sets (Davies and Bacchus, "Solving MAXSAT by solving a sequence of simpler
//! SAT instances", 2011).
//!
//! The search starts by allowing no change. Each failure of the solver is boiled down to a *core*: relaxations of which
//! every working plan makes one. With host at 2 and plug 1 needing `host ^1`, that is "edit plug, or call it a
//! blocker". The cheapest set that meets every known core costs no more than any plan, so when it works, it is the
//! best. Subtrees are read only for versions that such a plan would use; they only add constraints, so the cores stay
//! true.

mod cores;
mod cost;
mod hitting;
mod levels;
mod near_misses;
mod oracle;
mod outcome;
mod relaxation;

use rustc_hash::FxHashMap;

use self::levels::{Assignment, Ranked};
pub use self::near_misses::NearMiss;
use self::oracle::{Answer, Oracle};
use self::outcome::Effort;
pub use self::outcome::Outcome;
use self::relaxation::{Allowance, Core};
use super::model::{Model, SlotId};
use crate::error::{Error, ErrorCode, Result};

const DEFAULT_MAX_STEPS: u32 = 100_000;
/// Splitting the model costs about as much as a run, and few questions fail more often than this.
const FAILURES_BEFORE_SPLITTING: u32 = 2;

struct Planner<'a> {
    oracle: Oracle<'a>,
    cores: Vec<Core>,
    /// How often a subtree of each slot has been read.
    expansions: FxHashMap<SlotId, u32>,
}

pub fn cheapest_outcome(mut model: Model) -> Result<Outcome> {
    let mut solver_runs = 0;
    loop {
        let oracle = Oracle::new(Ranked::new(model));
        let mut planner = Planner { oracle, cores: Vec::new(), expansions: FxHashMap::default() };
        let (assignment, is_minimal) = planner.cheapest()?;
        solver_runs += planner.oracle.runs();
        let mut ranked = planner.oracle.into_ranked();
        let chosen: Vec<_> = ranked.model().slots().ids().map(|id| ranked.chosen(&assignment, id)).collect();
        if !ranked.model_mut().reconsider(&chosen)? {
            return Outcome::new(ranked, &assignment, Effort { is_minimal, solver_runs });
        }
        model = ranked.into_model();
    }
}

impl Planner<'_> {
    /// The assignment, and whether it is known to be the cheapest.
    fn cheapest(&mut self) -> Result<(Assignment, bool)> {
        let max_steps = self.oracle.ranked().model().brief().options().max_steps.unwrap_or(DEFAULT_MAX_STEPS);
        let (mut allowance, mut is_cheapest) = (Allowance::default(), true);
        loop {
            let known = self.cores.len();
            let assignment = self.give_way(&mut allowance)?;
            if self.cores.len() > known {
                is_cheapest = false;
                // Past the limit, what was granted along the way has to do.
                if self.oracle.runs() <= max_steps {
                    (allowance, is_cheapest) = hitting::cheapest(&self.cores);
                    continue;
                }
            }
            if !self.expand_chosen(&allowance, &assignment)? {
                return Ok((assignment, is_cheapest));
            }
        }
    }

    /// Collects cores, making the cheapest relaxation of each, until something works.
    fn give_way(&mut self, allowance: &mut Allowance) -> Result<Assignment> {
        let mut whole_failures = 0;
        loop {
            let mut failures = self.oracle.failures_at_a_glance(allowance);
            if failures.is_empty() {
                match self.oracle.ask(allowance, None)? {
                    Answer::Possible(assignment) => return Ok(assignment),
                    Answer::Impossible(cited) => failures.push(cited),
                }
                whole_failures += 1;
                if whole_failures > FAILURES_BEFORE_SPLITTING {
                    failures.extend(self.oracle.failures_by_part(allowance)?);
                }
            }
            self.oracle.ranked().model_mut().load(&failures.concat())?;
            for cited in failures {
                // An earlier relaxation may have cured it, or loading shown that a blocker's peer does not exist.
                if self.oracle.fails(allowance, &cited)? {
                    let core = cores::core_of(&mut self.oracle, allowance, cited)?;
                    let message = "a bug in peer-resolve, please report it: a conflict that nothing waives";
                    let stuck = || Error::new(ErrorCode::ErrInternal, message);
                    allowance.grant(core.iter().min_by_key(|relaxation| relaxation.cost).ok_or_else(stuck)?);
                    self.cores.push(core);
                }
            }
        }
    }

    /// Reads the subtrees of the chosen versions; false when all were known. A slot that comes back has twice as
    /// many versions read each time, so that a long run of them with one fault takes few rounds.
    fn expand_chosen(&mut self, allowance: &Allowance, assignment: &Assignment) -> Result<bool> {
        let mut unread = Vec::new();
        for id in self.oracle.ranked().model().slots().ids() {
            let chosen = self.oracle.ranked().chosen(assignment, id);
            if self.oracle.ranked().model().is_expanded(id, chosen) {
                continue;
            }
            unread.push((id, chosen));
            let rounds = *self.expansions.entry(id).and_modify(|rounds| *rounds += 1).or_default();
            if rounds > 1 {
                let next = self.oracle.viable(allowance, id).into_iter();
                let model = self.oracle.ranked().model();
                unread
                    .extend(next.filter(|&at| !model.is_expanded(id, at)).take(1 << rounds.min(16)).map(|at| (id, at)));
            }
        }
        self.oracle.ranked().model_mut().expand(&unread)?;
        Ok(!unread.is_empty())
    }
}

//! What to tell of an outcome. Everything here only reads it.

mod blockers;
mod causes;
mod changes;
mod extensions;
mod hints;
mod notes;
mod overrides;
mod patches;
mod remaining;
mod steps;
mod style;

use self::causes::Causes;
use self::extensions::Cures;
use self::remaining::Forecast;
pub use self::steps::Part;
use super::outline::{Blocker, PlanOutline, PlanStats};
use super::search::Outcome;
use crate::error::Result;
use crate::registry::format_date;

/// The steps that move the packages of these names, as one.
pub fn part_with(outcome: &Outcome, names: &[String]) -> Result<Part> {
    let cures = Cures::find(outcome, None)?;
    Part::with_names(steps::parts(outcome, &cures, &Forecast::new(outcome, &cures)), names)
}

pub fn blockers_of(outcome: &Outcome) -> Result<Vec<Blocker>> {
    Ok(blockers::of(outcome, &Cures::find(outcome, None)?))
}

/// `part` is what a narrowed outcome was narrowed to.
pub fn outline(outcome: &Outcome, part: Option<&Part>) -> Result<PlanOutline> {
    let (brief, project) = (outcome.brief(), outcome.brief().project());
    let cures = Cures::find(outcome, part.map(Part::names))?;
    let forecast = Forecast::new(outcome, &cures);
    let (edits, updates) = changes::of(outcome, &Causes::trace(outcome));
    let (overrides, extensions) = (overrides::of(outcome, &edits), cures.extensions());
    let blockers = blockers::of(outcome, &cures);
    let removals = changes::removals(outcome);
    let patches = patches::lost(outcome);
    let counts = brief.source().counts();
    let mut plan = PlanOutline {
        format_version: if removals.is_empty() && overrides.is_empty() && extensions.is_empty() && patches.is_empty() {
            1
        } else {
            2
        },
        goal: brief.goal(),
        ok: blockers.is_empty(),
        minimal: outcome.effort().is_minimal,
        edits,
        updates,
        removals,
        overrides,
        extensions,
        patches,
        steps: steps::parts(outcome, &cures, &forecast).iter().map(Part::step).collect(),
        remaining: forecast.remaining(&blockers),
        old_problems: forecast.old_problems(&blockers),
        blockers,
        hints: Vec::new(),
        root: project.root.to_string_lossy().into_owned(),
        workspaces: project.workspaces.iter().map(|workspace| workspace.folder.clone()).collect(),
        manager: project.rules.manager,
        overrides_file: project.overrides_file().to_owned(),
        lockfile: project.detection.lockfile.map(str::to_owned),
        before: brief.before().map(format_date),
        stats: PlanStats {
            solver_runs: outcome.effort().solver_runs,
            documents_fetched: counts.fetched,
            cache_hits: counts.cache_hits,
        },
    };
    plan.hints = hints::of(outcome, &plan);
    Ok(plan)
}

//! What is worth knowing beside a plan.

use std::collections::BTreeSet;

use super::blockers::Obstacles;
use super::model::{PlanHint, PlanHintKind as Kind, PlanOutline};
use super::moves::Demands;
use super::needs::{Need, Provider};
use super::screen::Exclusion;
use super::search::Outcome;
use super::variable::{Candidate, Choice, VariableId};
use crate::check::judge::Demand;
use crate::check::report::Problem as PeerProblem;
use crate::error::{Result, printable};
use crate::project::Manager;
use crate::project::selector::types_package;
use crate::range::Version;

/// How many left-out releases of one package are tried for a hint.
const MAX_TRIED: usize = 200;

fn hint(kind: Kind, name: &str, message: String) -> PlanHint {
    PlanHint { kind, name: name.to_owned(), message: printable(&message) }
}

impl Outcome<'_> {
    pub fn hints(
        &mut self,
        plan: &PlanOutline,
        demands: &Demands,
        obstacles: &Obstacles,
        today: &[PeerProblem],
    ) -> Result<Vec<PlanHint>> {
        let mut hints = BTreeSet::new();
        for id in 0..demands.len() {
            hints.extend(self.lagging_types(id));
            hints.extend(self.outgrown_peer_range(id, plan));
            let variable = &self.problem.variables[id];
            if self.candidate(id).choice == Choice::Opaque && variable.is_declared() && variable.selector.is_none() {
                let message = format!(
                    "{} is not from a registry and not locked, so its peers are not planned for",
                    variable.name
                );
                hints.insert(hint(Kind::Unknown, &variable.name, message));
            }
        }
        let involved: BTreeSet<_> =
            obstacles.values().flatten().flat_map(|(id, need)| [Some(*id), need.provider()]).flatten().collect();
        for id in involved {
            let is_blocked = obstacles.values().flatten().any(|(blocked, _)| *blocked == id);
            hints.extend(self.left_out_cures(id, is_blocked, demands)?);
        }
        hints.extend(today.iter().filter_map(|problem| leftover(problem, plan)));
        hints.extend(self.on_the_install(plan, &hints));
        Ok(hints.into_iter().collect())
    }

    fn lagging_types(&self, id: VariableId) -> Option<PlanHint> {
        let variable = &self.problem.variables[id];
        let (old, new) = (variable.locked.as_ref()?, self.candidate(id).version.as_ref()?);
        let name = types_package(&variable.name);
        let types = self
            .problem
            .find(variable.uses[0].workspace, &name)
            .filter(|&types| self.problem.variables[types].is_declared())?;
        let current =
            self.candidate(types).version.as_ref().filter(|types| new.major > old.major && types.major < new.major)?;
        let message = format!(
            "{name} stays at {current} beside {} {new}; to move it too, add {name}@{} to the command",
            variable.name, new.major
        );
        Some(hint(Kind::Types, &name, message))
    }

    fn outgrown_peer_range(&self, id: VariableId, plan: &PlanOutline) -> Option<PlanHint> {
        let (project, variable) = (self.problem.request.project, &self.problem.variables[id]);
        let Candidate { choice: Choice::Release(_), version: Some(version), .. } = self.candidate(id) else {
            return None;
        };
        let (name, workspace) = (&variable.name, &project.workspaces[variable.uses[0].workspace]);
        let planned = plan.edits.iter().find(|edit| edit.widens(&workspace.folder, name));
        let range = project
            .rules
            .through_catalog(name, workspace.manifest.peer_dependencies.get(name).filter(|_| planned.is_none())?);
        let is_outside = Demand::parse(range, &project.rules).matcher().is_some_and(|matcher| !matcher.admits(version));
        is_outside.then(|| {
            hint(
                Kind::PeerRange,
                name,
                format!(
                    "{} publishes the peer range {name} {range}; widen it once it works with {version}",
                    workspace.name()
                ),
            )
        })
    }

    /// For each reason that releases were left out, the newest that would fit everything else as planned.
    fn left_out_cures(&mut self, id: VariableId, is_blocked: bool, demands: &Demands) -> Result<Vec<PlanHint>> {
        let variable = &self.problem.variables[id];
        let Some(document) = variable.document.clone() else { return Ok(Vec::new()) };
        let (name, locked) = (variable.name.clone(), variable.locked.clone());
        let suits_dependents = |version: &Version| {
            let suits = |(_, need): &(_, Need)| matches!(need.from, Provider::Variable(_, acceptance) if self.problem.acceptances.admits(acceptance, version));
            demands[id].iter().all(suits)
        };
        // A blocker's ancient versions fit only because they declared less, and an old prerelease is no help either.
        let is_news = |version: &Version| {
            let is_near =
                |locked: &Version| !version.is_prerelease() && (!is_blocked || version.major + 1 >= locked.major);
            locked.as_ref().is_none_or(|locked| version > locked || is_near(locked))
        };
        let left_out = variable.excluded.iter().rev().filter(|(release, _)| {
            is_news(&document.releases[*release].version) && suits_dependents(&document.releases[*release].version)
        });
        let left_out: Vec<_> = left_out.take(MAX_TRIED).copied().collect();

        let (mut hints, mut told) = (Vec::new(), BTreeSet::new());
        for (release, exclusion) in left_out {
            // Reading a subtree may take many requests, so each reason gets one try at that.
            if told.contains(&exclusion) || !self.has_its_peers(id, release, false)? {
                continue;
            }
            told.insert(exclusion);
            if !self.has_its_peers(id, release, true)? {
                continue;
            }
            let kind = if exclusion == Exclusion::Downgrade { Kind::Downgrade } else { Kind::Filtered };
            hints.push(hint(
                kind,
                &name,
                format!("{name} {} would fit, but {}", document.releases[release].text, self.exclusion_text(exclusion)),
            ));
        }
        Ok(hints)
    }

    fn has_its_peers(&mut self, id: VariableId, release: usize, with_subtree: bool) -> Result<bool> {
        let candidates = &mut self.problem.variables[id].candidates;
        candidates.push(Candidate::new(Choice::Release(release), None, 0));
        let trial = candidates.len() as u32 - 1;
        if with_subtree {
            self.problem.expand(&[(id, trial)])?;
        }
        let fits = self.unmet(id, trial).is_empty();
        self.problem.variables[id].candidates.pop();
        Ok(fits)
    }

    fn on_the_install(&self, plan: &PlanOutline, others: &BTreeSet<PlanHint>) -> Vec<PlanHint> {
        let request = self.problem.request;
        let is_npm = plan.manager == Manager::Npm;
        let mut hints = Vec::new();
        if is_npm && !request.installs_peers && plan.ok && others.iter().all(|hint| hint.kind != Kind::Leftover) {
            let when = if plan.edits.is_empty() && plan.updates.is_empty() {
                "Nothing is broken"
            } else {
                "After this plan nothing is broken"
            };
            hints.push(hint(Kind::LegacyPeerDeps, "", format!("{when}, so legacy-peer-deps can go from .npmrc")));
        }
        for update in plan.updates.iter().filter(|update| is_npm && plan.lockfile.is_none() && update.section.is_none())
        {
            let (name, version) = (&update.change.name, &update.change.version);
            hints.push(hint(
                Kind::NeedsLockfile,
                name,
                format!(
                    "only the lockfile will hold {name} at {version}; to install without one, declare {name} ^{version}"
                ),
            ));
        }
        if !plan.minimal {
            hints.push(hint(
                Kind::SearchLimit,
                "",
                "the search hit its limit: this is the best plan found, and a smaller one may exist".to_owned(),
            ));
        }
        hints
    }
}

/// A problem of today's that the plan neither touches nor names as a blocker.
fn leftover(problem: &PeerProblem, plan: &PlanOutline) -> Option<PlanHint> {
    let PeerProblem { dependent, peer, range, .. } = problem;
    let moves = || plan.edits.iter().map(|edit| &edit.change).chain(plan.updates.iter().map(|update| &update.change));
    let is_touched = moves().any(|change| change.name == *peer || change.name == dependent.name)
        || problem
            .route
            .via
            .iter()
            .all(|via| moves().any(|change| change.workspace == via.workspace && change.name == via.name));
    let is_blocker = plan
        .blockers
        .iter()
        .flat_map(|blocker| &blocker.conflicts)
        .any(|conflict| conflict.dependent == *dependent && conflict.peer == *peer);
    let has = problem.finding.version().map_or_else(|| "has none".to_owned(), |found| format!("has {found}"));
    let cure = match problem.providers.as_deref() {
        Some([owing, ..]) if problem.finding.version().is_none() => {
            format!("give it to {owing} in packageExtensions, or ignore")
        }
        _ => "ignore".to_owned(),
    };
    let message = format!(
        "{dependent} needs {peer} {range} and {has}, out of package.json's reach; {cure} \"{}>{peer}\"",
        dependent.name
    );
    (!is_touched && !is_blocker).then(|| hint(Kind::Leftover, &dependent.name, message))
}

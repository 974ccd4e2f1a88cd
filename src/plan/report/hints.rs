//! What is worth knowing beside a plan.

use std::collections::BTreeSet;

use super::blockers::exclusion_text;
use super::notes;
use crate::check::judge::PeerSpec;
use crate::check::report::{Concern, Problem};
use crate::plan::model::{Brief, ChangeKind, Choice, Exclusion, SlotId};
use crate::plan::options::Goal;
use crate::plan::outline::{PlanHint, PlanHintKind as Kind, PlanOutline};
use crate::plan::search::{NearMiss, Outcome};
use crate::project::Manager;
use crate::project::rules::catalog_name;
use crate::project::selector::types_package;

pub fn of(outcome: &Outcome, plan: &PlanOutline) -> Vec<PlanHint> {
    let brief = outcome.brief();
    let mut hints = BTreeSet::from_iter(notes::of(outcome));
    for id in outcome.ids() {
        hints.extend(lagging_types(outcome, id).filter(|_| plan.goal == Goal::Fix));
        hints.extend(deprecated(outcome, id));
        hints.extend(too_young(outcome, id));
        hints.extend(hidden_by_override(outcome, id));
        hints.extend(outgrown_peer_range(outcome, id, plan));
        hints.extend(unknown_peers(outcome, id));
    }
    let is_blocked = |miss: &&NearMiss| {
        let mut around =
            outcome.constraints(miss.slot).iter().chain(outcome.dependents(miss.slot).iter().map(|(_, each)| each));
        around.any(|constraint| outcome.blocks(constraint))
    };
    for miss in outcome.near_misses().iter().filter(is_blocked) {
        let Some(document) = outcome.slot(miss.slot).document() else { continue };
        let (name, version) = (outcome.slot(miss.slot).name(), &document.releases[miss.release].version);
        let kind = if miss.exclusion == Exclusion::Downgrade { Kind::Downgrade } else { Kind::Filtered };
        let obstacle = match miss.exclusion {
            Exclusion::Downgrade if version.is_prerelease() => {
                "is an older prerelease; --allow-downgrades with --allow-prereleases takes those".to_owned()
            }
            exclusion => exclusion_text(brief, document, miss.release, exclusion),
        };
        let message = format!("{name} {version} would fit, but {obstacle}");
        hints.insert(PlanHint::new(kind, name, message));
    }
    let is_whole_fix = plan.goal == Goal::Fix && !brief.is_safe() && brief.only().is_none();
    let unmet = plan.remaining.iter().filter(|problem| is_whole_fix && problem.rule.is_none());
    hints.extend(unmet.filter_map(|problem| leftover(problem, plan)));
    hints.extend(on_the_install(brief, plan));
    let warnings = brief.today().warnings.iter();
    let unsure =
        warnings.filter(|each| matches!(each.concern, Concern::UnknownPeers { .. } | Concern::UndecidedPeer { .. }));
    hints.extend(unsure.map(|warning| PlanHint::new(Kind::Unknown, "", warning.message.clone())));
    hints.into_iter().collect()
}

fn lagging_types(outcome: &Outcome, id: SlotId) -> Option<PlanHint> {
    let entry = outcome.slot(id).entry();
    let (old, new) = (entry.locked()?, outcome.chosen(id).version()?);
    let name = types_package(entry.name());
    let types = outcome.slots().find_declared(entry.workspace(), &name)?;
    let current = outcome.chosen(types).version().filter(|types| new.major > old.major && types.major < new.major)?;
    let message = format!(
        "{name} stays at {current} beside {} {new}; to move it too, add {name}@{} to the command",
        entry.name(),
        new.major
    );
    Some(PlanHint::new(Kind::Types, &name, message))
}

fn deprecated(outcome: &Outcome, id: SlotId) -> Option<PlanHint> {
    let (slot, chosen) = (outcome.slot(id), outcome.chosen(id));
    let release = &slot.document()?.releases[chosen.release()?];
    let is_taken = chosen.change().kind != ChangeKind::None && chosen.version() != slot.entry().locked();
    let message =
        || format!("{} {} is deprecated; no other release fits with as small a change", slot.name(), release.text);
    (release.deprecated && is_taken).then(|| PlanHint::new(Kind::Deprecated, slot.name(), message()))
}

/// What was asked for, where the release age has put an older release in its place.
fn too_young(outcome: &Outcome, id: SlotId) -> Option<PlanHint> {
    let (brief, slot) = (outcome.brief(), outcome.slot(id));
    let (aim, document) = (slot.entry().aim().filter(|_| slot.entry().is_asked())?, slot.document()?);
    let at = document.pick(&aim.selector, |release| !brief.is_past_date(release))?;
    let release = &document.releases[at];
    brief.comes_of_age(&document.name, release).filter(|_| Some(&release.version) > outcome.chosen(id).version())?;
    outcome.chosen(id).version()?;
    let message =
        format!("{} {} {}", slot.name(), release.text, exclusion_text(brief, document, at, Exclusion::TooNew));
    Some(PlanHint::new(Kind::Filtered, slot.name(), message))
}

fn hidden_by_override(outcome: &Outcome, id: SlotId) -> impl Iterator<Item = PlanHint> {
    outcome.constraints(id).iter().filter_map(|constraint| {
        let (terms, found) = (constraint.terms(), outcome.found(constraint)?);
        let is_hidden =
            terms.see_through_override && !outcome.meets(constraint, terms.wanted) && !outcome.blocks(constraint);
        let message = || format!("{constraint} and gets {found}, which only your override lets pass");
        is_hidden.then(|| PlanHint::new(Kind::Override, &constraint.requirement().dependent().name, message()))
    })
}

fn outgrown_peer_range(outcome: &Outcome, id: SlotId, plan: &PlanOutline) -> Option<PlanHint> {
    let (project, entry) = (outcome.brief().project(), outcome.slot(id).entry());
    let version = outcome.chosen(id).release().and(outcome.chosen(id).version())?;
    let (name, workspace) = (entry.name(), &project.workspaces[entry.workspace()]);
    let is_widened = plan.edits.iter().any(|edit| edit.widens(&workspace.folder, name));
    let moves_with_it = |spec: &str| entry.catalog().is_some() && catalog_name(spec) == entry.catalog();
    let published = workspace.manifest.peer_dependencies.get(name).filter(|spec| !is_widened && !moves_with_it(spec));
    let range = project.rules.through_catalog(name, published?);
    let is_outside = PeerSpec::parse(range, &project.rules).matcher().is_some_and(|matcher| !matcher.admits(version));
    let library = workspace.title();
    let message = format!("{library} publishes the peer range {name} {range}; widen it once it works with {version}");
    is_outside.then(|| PlanHint::new(Kind::PeerRange, name, message))
}

fn unknown_peers(outcome: &Outcome, id: SlotId) -> Option<PlanHint> {
    let entry = outcome.slot(id).entry();
    let is_unknown = outcome.chosen(id).choice() == Choice::Opaque && entry.is_declared() && entry.selector().is_none();
    let message =
        || format!("{} is not from a registry and not locked, so its peers are not planned for", entry.name());
    is_unknown.then(|| PlanHint::new(Kind::Unknown, entry.name(), message()))
}

fn on_the_install(brief: &Brief, plan: &PlanOutline) -> Vec<PlanHint> {
    let is_npm = plan.manager == Manager::Npm;
    let mut hints = Vec::new();
    if is_npm && !brief.installs_peers() && plan.ok && plan.remaining.is_empty() && plan.goal == Goal::Fix {
        let when = if plan.edits.is_empty() && plan.updates.is_empty() {
            "Nothing is broken"
        } else {
            "After this plan nothing is broken"
        };
        hints.push(PlanHint::new(Kind::LegacyPeerDeps, "", format!("{when}, so legacy-peer-deps can go from .npmrc")));
    }
    for update in plan.updates.iter().filter(|update| is_npm && plan.lockfile.is_none() && update.section.is_none()) {
        let (name, version) = (&update.change.name, &update.change.version);
        hints.push(PlanHint::new(
            Kind::NeedsLockfile,
            name,
            format!(
                "only the lockfile will hold {name} at {version}; to install without one, declare {name} ^{version}"
            ),
        ));
    }
    if !plan.minimal {
        hints.push(PlanHint::new(
            Kind::SearchLimit,
            "",
            "the search hit its limit: this is the best plan found, and a smaller one may exist".to_owned(),
        ));
    }
    hints
}

/// A problem that will remain although it is no blocker.
fn leftover(problem: &Problem, plan: &PlanOutline) -> Option<PlanHint> {
    let Problem { dependent, peer, range, .. } = problem;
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
    (!is_blocker).then(|| PlanHint::new(Kind::Leftover, &dependent.name, message))
}

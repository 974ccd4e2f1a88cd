//! The problems that an entry in `packageExtensions` cures.
//!
//! Under Yarn a package gets its peers from its parent alone, so one that a parent does not pass on is missing. The
//! packages in between are made to pass it on, or the first of them gets its own if nothing above has it. Under pnpm,
//! packages deep in the tree share the one copy of a peer that nobody declares; a parent with its own parts them.

use std::collections::{BTreeMap, BTreeSet};

use crate::error::Result;
use crate::plan::model::{Ascent, Brief, Choice, Requirement, SlotId, Supply};
use crate::plan::options::Goal;
use crate::plan::outline::{Extension, ExtensionKind};
use crate::plan::search::Outcome;
use crate::project::Manager;
use crate::range::Version;
use crate::registry::Spec;

/// One unmet peer below one slot.
struct Case<'o> {
    slot: SlotId,
    workspace: usize,
    requirement: &'o Requirement,
}

/// The extensions that one dependent's peer takes, wherever it is unmet.
pub struct Cure {
    pub dependent: String,
    pub peer: String,
    pub extensions: Vec<Extension>,
    /// The changed slots without which it would not work, or not be needed.
    pub slots: BTreeSet<SlotId>,
}

pub struct Cures(Vec<Cure>);

impl Cures {
    /// With `names`, only the cures that extend one of those packages.
    pub fn find(outcome: &Outcome, names: Option<&BTreeSet<String>>) -> Result<Self> {
        let mut by_problem: BTreeMap<_, Vec<Case>> = BTreeMap::new();
        for case in outcome.ids().flat_map(|id| cases_of(outcome, id)) {
            by_problem.entry((&case.requirement.dependent().name, case.requirement.peer())).or_default().push(case);
        }
        let mut cures: Vec<Cure> = Vec::new();
        for cases in by_problem.values() {
            let is_named =
                |cure: &Cure| names.is_none_or(|names| cure.extensions.iter().any(|each| names.contains(&each.name)));
            // One package cannot give two ranges of one peer.
            let clashes = |new: &Extension| {
                let mut known = cures.iter().flat_map(|cure| &cure.extensions);
                known.any(|old| {
                    (&old.name, &old.peer) == (&new.name, &new.peer) && (old.kind, &old.range) != (new.kind, &new.range)
                })
            };
            let found = cure(outcome, cases)?.filter(|cure| is_named(cure) && !cure.extensions.iter().any(clashes));
            cures.extend(found);
        }
        Ok(Self(cures))
    }

    pub fn all(&self) -> &[Cure] {
        &self.0
    }

    /// The cure of a requirement that the subtree leaves unmet.
    pub fn of(&self, requirement: &Requirement) -> Option<usize> {
        let is_for = |cure: &Cure| cure.dependent == requirement.dependent().name && cure.peer == requirement.peer();
        self.0.iter().position(is_for).filter(|_| !requirement.is_own())
    }

    pub fn extensions(&self) -> Vec<Extension> {
        let all = self.0.iter().flat_map(|cure| &cure.extensions).rev();
        all.map(|each| ((&each.name, &each.peer), each.clone())).collect::<BTreeMap<_, _>>().into_values().collect()
    }
}

fn cases_of<'o>(outcome: &'o Outcome, slot: SlotId) -> Vec<Case<'o>> {
    let (brief, is_locked) = (outcome.brief(), outcome.chosen(slot).choice() == Choice::Locked);
    let case = |workspace, requirement| Case { slot, workspace, requirement };
    let mut cases: Vec<_> = match brief.rules().manager {
        Manager::Yarn => {
            let is_missing = |each: &Requirement| {
                let is_met = if is_locked {
                    each.is_met_today() || each.locked_version().is_some()
                } else {
                    each.acceptance().may_be_absent()
                };
                *each.supply() != Supply::PassedUp && !is_met && (is_locked || *each.supply() == Supply::Dropped)
            };
            let missing = outcome.requirements(slot).iter().filter(|placed| is_missing(&placed.requirement));
            missing.map(|placed| case(placed.workspace, &*placed.requirement)).collect()
        }
        Manager::Pnpm => {
            let is_shared =
                |id: SlotId| !outcome.slot(id).entry().is_declared() && !outcome.slot(id).entry().is_aimed();
            let crowded = outcome.constraints(slot).iter().filter(|each| {
                outcome.blocks(each)
                    && !each.requirement().is_own()
                    && !each.requirement().is_optional()
                    && each.slot().is_some_and(is_shared)
            });
            crowded.map(|each| case(each.workspace(), each.requirement())).collect()
        }
        _ => Vec::new(),
    };
    let is_left_alone =
        |case: &Case| brief.goal() == Goal::Upgrade && outcome.model().was_unmet(case.workspace, case.requirement);
    cases.retain(|case| brief.is_chosen(case.workspace) && !is_left_alone(case));
    cases
}

fn cure(outcome: &Outcome, cases: &[Case]) -> Result<Option<Cure>> {
    let (brief, requirement) = (outcome.brief(), cases[0].requirement);
    let (dependent, peer) = (requirement.dependent(), requirement.peer());
    let ascents: Vec<_> = cases.iter().map(|case| outcome.model().ascent_from(case.requirement)).collect();
    let at_top = |case: &Case| outcome.slots().find_declared(case.workspace, peer).filter(|&id| id < outcome.ids().end);
    let is_provided = |(case, ascent): (&Case, &Ascent)| {
        let acceptance = case.requirement.acceptance();
        let fits = |text: &String| {
            Version::parse(text, true)
                .is_some_and(|each| outcome.model().acceptances().admits_version(acceptance, &each))
        };
        let top_fits = || at_top(case).is_some_and(|id| outcome.admits(acceptance, Some(outcome.chosen(id))));
        ascent.provided.iter().all(fits) && (!ascent.reaches_top || top_fits())
    };
    let passes_on = brief.rules().manager == Manager::Yarn && cases.iter().zip(&ascents).all(is_provided);
    // A second copy beside the one that the workspace declares would be worse than the problem.
    let is_private = || {
        cases.iter().all(|case| at_top(case).is_none() && case.requirement.range() == requirement.range())
            && ascents.iter().all(|ascent| !ascent.is_passed_to_top)
    };
    if !(passes_on || (is_private() && stands_alone(brief, requirement)?)) {
        return Ok(None);
    }
    let names: BTreeSet<_> =
        ascents.iter().flat_map(|ascent| if passes_on { &ascent.silent } else { &ascent.owing }).collect();
    let extend = |name: &String| Extension {
        name: name.clone(),
        peer: peer.to_owned(),
        range: if passes_on { "*" } else { requirement.range() }.to_owned(),
        kind: match passes_on {
            true if has_several_versions(brief, name) => ExtensionKind::OptionalPeer,
            true => ExtensionKind::Peer,
            false => ExtensionKind::Dependency,
        },
        reason: format!("{dependent} needs {peer} {}", requirement.range()),
    };
    let involved = cases.iter().flat_map(|case| [Some(case.slot), at_top(case)]).flatten();
    Ok((!names.is_empty()).then(|| Cure {
        dependent: dependent.name.clone(),
        peer: peer.to_owned(),
        extensions: names.iter().copied().map(extend).collect(),
        slots: involved.filter(|&id| outcome.changes(id)).collect(),
    }))
}

fn has_several_versions(brief: &Brief, name: &str) -> bool {
    let nodes = brief.locked().into_iter().flat_map(|graph| &graph.nodes);
    nodes.filter(|node| node.name == name).map(|node| &node.version).collect::<BTreeSet<_>>().len() > 1
}

/// Whether the peer can be had from the registry, with no peers of its own that would be unmet in turn.
fn stands_alone(brief: &Brief, requirement: &Requirement) -> Result<bool> {
    let is_workspace = brief.workspace_named(requirement.peer()).is_some();
    let (Spec::Registry(selector), false) = (Spec::parse(requirement.range(), false), is_workspace) else {
        return Ok(false);
    };
    Ok(brief.source().packument(requirement.peer())?.is_some_and(|document| {
        let release = brief.pick(&document, &selector).map(|at| &document.releases[at]);
        release.is_some_and(|release| release.manifest().peers.iter().all(|peer| peer.optional))
    }))
}

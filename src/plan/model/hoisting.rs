//! A peer that nobody declares and no manager installs is there only while some other package brings it in.

use super::candidate::Choice;
use super::entry::SlotId;
use super::requirements::Requirements;
use super::slot::Hoisting;
use super::slots::Slots;
use super::subtree;
use crate::plan::options::Goal;
use crate::project::graph::Node;
use crate::range::Version;

/// `fits` tells whether a version would do in a slot.
pub fn review(
    slots: &Slots,
    requirements: &mut Requirements,
    chosen: &[Choice],
    fits: impl Fn(&Requirements, SlotId, &Version) -> bool,
) -> Vec<(SlotId, Hoisting)> {
    let brief = slots.brief();
    if brief.installs_peers()
        || brief.rules().binds_by_ancestry()
        || chosen.iter().all(|choice| choice.release().is_none())
    {
        return Vec::new();
    }
    let (mut locked, mut published) = (Vec::new(), Vec::new());
    for (id, choice) in chosen.iter().enumerate() {
        match *choice {
            Choice::Locked if slots[id].entry().is_declared() => {
                locked.extend(slots[id].entry().uses().iter().filter_map(|used| used.node))
            }
            Choice::Release(release) => published.push(requirements.published_node(&slots[id], release)),
            _ => {}
        }
    }
    let (old, new) = (requirements.graph(true), requirements.graph(false));
    let kept = subtree::below(old, &locked);
    let edges = subtree::below(new, &published).into_iter().flat_map(|node| &new[node].edges);
    let brought: Vec<_> = edges.map(|edge| &new[edge.to]).collect();
    // Which of several copies is hoisted cannot be told, so each must do.
    let hoisted = |id: SlotId| {
        // Where the top copy is known to go, the other locked ones lie below it and stay there.
        let rivals = kept.iter().filter(|_| chosen[id] != Choice::Locked).map(|&node| &old[node]);
        let is_copy = |node: &&Node| node.name == slots[id].name();
        brought.iter().copied().find(is_copy)?;
        let copies = brought.iter().copied().chain(rivals).filter(is_copy);
        let fitting =
            copies.map(|copy| Version::parse(&copy.version, true).filter(|each| fits(requirements, id, each)));
        fitting.collect::<Option<Vec<_>>>()?.into_iter().max()
    };
    let verdict = |id: SlotId| {
        let is_kept = || slots[id].entry().uses().iter().any(|used| used.node.is_some_and(|node| kept.contains(&node)));
        // A fix declares what is needed, since that lasts. An upgrade adds nothing that it can do without.
        let may_lean = brief.goal() == Goal::Upgrade && !slots[id].entry().is_aimed() && !slots[id].was_ever_hoisted();
        match chosen[id] {
            Choice::Locked if is_kept() => None,
            Choice::Locked | Choice::Hoisted => hoisted(id).is_none().then_some(Hoisting::Lost),
            Choice::Release(_) if may_lean => hoisted(id).map(Hoisting::Gained),
            _ => None,
        }
    };
    let undeclared = (0..chosen.len()).filter(|&id| !slots[id].entry().is_declared() && !slots[id].is_foreign());
    undeclared.filter_map(|id| Some((id, verdict(id)?))).collect()
}

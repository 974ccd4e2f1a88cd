//! Makes the slot for one dependency of a manifest, or for one peer that no manifest declares.

use super::brief::Brief;
use super::candidate::{Candidate, Change, ChangeKind, Choice};
use super::entry::{Entry, Use};
use super::slot::Slot;
use crate::plan::line::Line;
use crate::plan::options::Goal;
use crate::project::graph::{Node, Origin};
use crate::project::manifest::Section;
use crate::project::rules::{Override, patches};
use crate::project::{Manager, Workspace};
use crate::range::Version;
use crate::registry::{Selector, Spec};

pub fn dependency(brief: &Brief, name: &str, written: &str, catalog: Option<&str>, used: Use) -> Slot {
    let spec = brief.rules().through_catalog(name, written);
    let node = brief.locked().zip(used.node).map(|(graph, node)| &graph[graph.copy_of(node)]);
    let locked = node.and_then(|node| Version::parse(&node.version, true));
    // Before pnpm 12, a key with a range does not see through a catalog. The lockfile shows whether it did.
    let was_passed_over = |rule: &Override| {
        let is_outside = rule.spec.as_deref().is_some_and(|forced| !admits(&Spec::declared(forced), locked.as_ref()));
        catalog.is_some() && rule.is_ranged() && locked.is_some() && is_outside
    };
    let rule = brief.override_on(used.workspace, name, spec).filter(|rule| !was_passed_over(rule));
    let forced = rule.and_then(|rule| rule.spec.as_deref());
    let effective = Spec::declared(forced.unwrap_or(spec));
    let entry = Entry {
        spec: Some(spec.to_owned()),
        catalog: catalog.map(str::to_owned),
        selector: Spec::declared(spec).selector().or(effective.selector()).cloned(),
        forced: forced.and(effective.selector()).cloned(),
        locked,
        patch_file: patches::file_in_spec(forced.unwrap_or(spec)).map(str::to_owned),
        ..Entry::new(name, &effective, used)
    };
    if let Some(index) = linked_workspace(brief, name, forced.unwrap_or(spec), node) {
        return Slot::new(entry, workspace_candidates(brief, index), true);
    }
    let is_foreign = effective.selector().is_none() || node.is_some_and(|node| node.origin.is_linked());
    let was_skipped = brief.locked().is_some() && used.section == Some(Section::OptionalDependencies);
    match node {
        Some(_) => {
            let locked = Candidate::unchanged(Choice::Locked, entry.locked.clone());
            let is_stale = !is_foreign && !admits(&effective, entry.locked());
            Slot::new(entry, vec![if is_stale { locked.withdrawn() } else { locked }], is_foreign)
        }
        None if is_foreign || was_skipped => Slot::new(entry, vec![Candidate::unchanged(Choice::Opaque, None)], true),
        None => Slot::new(entry, Vec::new(), false),
    }
}

/// `range` is the first that asks for it, and `follows` the line that it should start at.
pub fn peer(brief: &Brief, name: &str, range: &str, used: Use, follows: Option<Line>) -> Slot {
    let node = brief.locked().zip(used.node).map(|(graph, node)| &graph[node]);
    let asked = Spec::parse(range, false);
    let forced = brief.override_on(used.workspace, name, range).and_then(|rule| rule.spec.as_deref());
    let entry = Entry {
        selector: asked.selector().cloned(),
        forced: forced.and_then(|spec| Spec::parse(spec, false).selector().cloned()),
        locked: node.and_then(|node| Version::parse(&node.version, true)),
        follows: follows.filter(|_| node.is_none()),
        ..Entry::new(name, &asked, used)
    };
    // A name that means a workspace or a folder must never be taken from a registry.
    let links_by_name = !brief.rules().binds_by_ancestry();
    let member = brief.project().workspaces.iter().skip(1).find(|member| links_by_name && member.name() == name);
    let present = match node {
        Some(_) => Some(Candidate::unchanged(Choice::Locked, entry.locked.clone())),
        None => member.map(|member| Candidate::unchanged(Choice::Opaque, version_of(member))),
    };
    let is_foreign = member.is_some() || node.is_some_and(|node| node.origin.is_linked()) || asked.selector().is_none();
    Slot::new(entry, [Candidate::unchanged(Choice::Absent, None)].into_iter().chain(present).collect(), is_foreign)
}

fn admits(spec: &Spec, version: Option<&Version>) -> bool {
    match spec.selector() {
        Some(Selector::Range(range)) => version.is_some_and(|version| range.test(version)),
        _ => true,
    }
}

fn version_of(workspace: &Workspace) -> Option<Version> {
    Version::parse(&workspace.manifest.version, true)
}

/// pnpm can copy a workspace into its consumer, and locks that as a package of its own.
fn is_injected(node: &Node, workspace: &Workspace) -> bool {
    node.resolved.strip_prefix("file:") == Some(&workspace.folder)
}

/// The workspace that a dependency is locked to, or that the manager would link it to.
fn linked_workspace(brief: &Brief, name: &str, spec: &str, node: Option<&Node>) -> Option<usize> {
    let workspaces = &brief.project().workspaces;
    let index = brief.workspace_named(node.map_or(name, |node| &node.name))?;
    let links_by_range = index > 0 && brief.rules().manager != Manager::Pnpm;
    let is_linked = match node {
        Some(node) => node.origin == Origin::Workspace || is_injected(node, &workspaces[index]),
        None if spec.starts_with("workspace:") => true,
        None => links_by_range && admits(&Spec::declared(spec), version_of(&workspaces[index]).as_ref()),
    };
    is_linked.then_some(index)
}

/// A library's published peer ranges are widened only for an upgrade that was asked for.
fn workspace_candidates(brief: &Brief, index: usize) -> Vec<Candidate> {
    let version = version_of(&brief.project().workspaces[index]);
    let widening = Change { kind: ChangeKind::Edit, is_last_resort: true, ..Change::default() };
    let widened = Candidate::new(Choice::Workspace { index, widened: true }, version.clone(), widening);
    let as_it_is = Candidate::unchanged(Choice::Workspace { index, widened: false }, version);
    let may_widen = brief.library().is_none() && (brief.goal() == Goal::Upgrade || !brief.targets().is_empty());
    [as_it_is].into_iter().chain(may_widen.then_some(widened)).collect()
}

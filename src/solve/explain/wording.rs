//! The phrases that explanations are made of.

use indexmap::IndexSet;
use pubgrub::VersionSet;

use super::reasoning::{Demand, Shortage};
use crate::solve::Indexes;
use crate::solve::package::{Exclusion, Package};
use crate::solve::universe::{Label, ROOT, Relation, Universe};

/// The most items of a list that a sentence spells out.
const MAX_LISTED: usize = 4;

/// `a`, `a and b`, `a, b and c`.
pub fn list(items: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    let mut items: Vec<_> = items.into_iter().collect();
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} {conjunction} {last}", items.join(", ")) }
}

/// Keeps the ends of a long list.
pub fn abridged(mut items: Vec<String>) -> Vec<String> {
    if items.len() > MAX_LISTED {
        items.splice(MAX_LISTED / 2..items.len() - 1, ["...".to_owned()]);
    }
    items
}

/// Each run of neighbours in npm's syntax: `1.0.0` or `1.0.0 - 1.4.2`.
pub fn runs(package: &Package, set: &Indexes) -> Vec<String> {
    let is_prerelease = |value| package.release(value).version.is_prerelease();
    let mut runs: Vec<(u32, u32)> = Vec::new();
    for value in package.values(set) {
        match runs.last_mut() {
            // A range between stable releases skips prereleases anyway.
            Some((_, last)) if *last + 1 == value => *last = value,
            Some((_, last))
                if !is_prerelease(*last) && !is_prerelease(value) && (*last + 1..value).all(is_prerelease) =>
            {
                *last = value;
            }
            _ => runs.push((value, value)),
        }
    }
    let text = |value| &package.release(value).text;
    let run = |(first, last)| {
        if first == last { text(first).to_string() } else { format!("{} - {}", text(first), text(last)) }
    };
    runs.into_iter().map(run).collect()
}

/// `react 18.0.0 - 18.3.1 || 19.0.0`.
pub fn releases(package: &Package, set: &Indexes) -> String {
    let alias =
        if package.published_as == package.name { String::new() } else { format!("npm:{}@", package.published_as) };
    format!("{} {alias}{}", package.name, abridged(runs(package, set)).join(" || "))
}

pub fn spec(text: &str) -> &str {
    if text.trim().is_empty() { "*" } else { text.trim() }
}

pub fn label(label: &Label) -> String {
    match &label.replaced {
        Some(replaced) => format!("{} (overridden from {})", spec(&label.spec), spec(replaced)),
        None => spec(&label.spec).to_owned(),
    }
}

pub fn demand(universe: &Universe, demand: &Demand) -> String {
    format!("{} {}", demand_opening(universe, demand, &demand.versions), label(&demand.edge.label))
}

/// What one package asks of another, over all of its versions that are cited.
pub fn party(universe: &Universe, demands: &[&Demand]) -> String {
    let is_uniform = demands.iter().all(|each| each.edge.label.relation == demands[0].edge.label.relation);
    if demands.len() <= 2 || !is_uniform {
        return list(abridged(demands.iter().map(|each| demand(universe, each)).collect()), "and");
    }
    let versions = demands.iter().fold(Indexes::empty(), |all, each| all.union(&each.versions));
    let labels = abridged(demands.iter().map(|each| label(&each.edge.label)).collect());
    format!("{} {} (by version)", demand_opening(universe, demands[0], &versions), list(labels, "or"))
}

fn demand_opening(universe: &Universe, demand: &Demand, versions: &Indexes) -> String {
    let target = &universe[demand.edge.target].name;
    if demand.dependent == ROOT {
        return format!("you ask for {target}");
    }
    let relation = match demand.edge.label.relation {
        Relation::Dependency => "",
        Relation::Peer => "peer ",
        Relation::OptionalPeer => "optional peer ",
    };
    format!("{} needs {relation}{target}", releases(&universe[demand.dependent], versions))
}

/// Follows the demand that it is about.
pub fn shortage(package: &Package, shortage: Shortage) -> String {
    match shortage {
        Shortage::NotFound => format!("{} does not exist", package.published_as),
        Shortage::NoMatch => "no version matches".to_owned(),
        Shortage::Unsupported => "that names no version in a registry".to_owned(),
    }
}

pub fn exclusion(universe: &Universe, package: &Package, set: &Indexes, reason: Exclusion) -> String {
    let (request, subject) = (universe.request, releases(package, set));
    match reason {
        Exclusion::Constraint => format!("{subject} is outside your constraint {}", request.constraints[&package.name]),
        Exclusion::Before => {
            format!("{subject} was published after {}, the `before` date", request.before.map_or("", |(text, _)| text))
        }
        Exclusion::Engines => {
            let ranges: IndexSet<_> =
                package.values(set).filter_map(|value| package.release(value).manifest().node.clone()).collect();
            let node = request.node.as_ref().map(ToString::to_string).unwrap_or_default();
            let ranges = list(abridged(ranges.into_iter().collect()), "or");
            format!("{subject} needs Node {ranges} (`engines`), not {node}")
        }
    }
}

pub fn name_taken(package: &Package, rival: &Package) -> String {
    format!("{} and {} cannot both be installed as {}", package.published_as, rival.published_as, package.name)
}

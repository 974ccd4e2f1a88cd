//! The short explanation: the facts of a proof without its steps, gathered by the package that they are about.

use indexmap::{IndexMap, IndexSet};
use pubgrub::VersionSet;

use super::reasoning::{Demand, Shortage, Statement, shortage_of};
use super::wording::{self, abridged, list};
use crate::error::printable;
use crate::solve::Indexes;
use crate::solve::package::Exclusion;
use crate::solve::universe::{Id, ROOT, Universe};

const MAX_LINES: usize = 12;

/// The facts about one package, with repeats merged.
#[derive(Default)]
pub struct Dossier {
    /// By dependent, with the root last, and then by version.
    pub demands: Vec<Demand>,
    pub excluded: IndexMap<Exclusion, Indexes>,
    rivals: IndexSet<Id>,
}

/// The packages that a proof is about, each after those that ask for it as far as cycles allow.
pub struct Cited(pub IndexMap<Id, Dossier>);

impl Cited {
    pub fn new(statements: &[Statement]) -> Self {
        let mut dossiers: IndexMap<Id, Dossier> = IndexMap::new();
        for statement in statements {
            match statement {
                Statement::Demand(demand) => {
                    let demands = &mut dossiers.entry(demand.edge.target).or_default().demands;
                    let repeats = |known: &&mut Demand| {
                        known.dependent == demand.dependent && known.edge.label == demand.edge.label
                    };
                    match demands.iter_mut().find(repeats) {
                        Some(known) => known.versions = known.versions.union(&demand.versions),
                        None => demands.push(demand.clone()),
                    }
                }
                Statement::Excluded((id, set), reason) => {
                    let known = dossiers.entry(*id).or_default().excluded.entry(*reason).or_insert_with(Indexes::empty);
                    *known = known.union(set);
                }
                Statement::NameTaken(id, rival) => _ = dossiers.entry(*id).or_default().rivals.insert(*rival),
                Statement::Shortage(..) | Statement::Conclusion { .. } => {}
            }
        }
        // Packages are numbered as the search meets them, which is outwards from the requirements.
        for dossier in dossiers.values_mut() {
            let order = |demand: &Demand| (demand.dependent == ROOT, demand.dependent, demand.versions.0.clone());
            dossier.demands.sort_by_cached_key(order);
        }
        dossiers.sort_by_cached_key(|&id, dossier| (dossier.demands.iter().map(|demand| demand.dependent).max(), id));
        Self(dossiers)
    }
}

/// Why a demand cannot be met whatever else is installed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum DeadEnd {
    Shortage(Shortage),
    Excluded,
    Itself,
}

pub fn summarize(universe: &Universe, cited: &Cited) -> String {
    let mut asked = Vec::new();
    let mut lines = Vec::new();
    for (&id, dossier) in &cited.0 {
        let package = &universe[id];
        let all_excluded = dossier.excluded.values().fold(Indexes::empty(), |all, set| all.union(set));
        let exclusions_within = |within: &Indexes| -> Vec<String> {
            let sets = dossier.excluded.iter().map(|(&reason, set)| (reason, set.intersection(within)));
            let sets = sets.filter(|(_, set)| !set.0.is_empty());
            sets.map(|(reason, set)| wording::exclusion(universe, package, &set, reason)).collect()
        };

        let mut groups: IndexMap<Option<DeadEnd>, Vec<&Demand>> = IndexMap::new();
        for demand in &dossier.demands {
            groups.entry(dead_end(universe, demand, &all_excluded)).or_default().push(demand);
        }
        let mut untold = Indexes::full();
        for (dead_end, demands) in groups {
            let obstacle = match (dead_end, demands.as_slice()) {
                (None, [only]) if only.dependent == ROOT => {
                    asked.push(format!("{} {}", package.name, wording::label(&only.edge.label)));
                    continue;
                }
                (None, _) => {
                    lines.push(contest(universe, &demands));
                    continue;
                }
                (Some(DeadEnd::Shortage(shortage)), _) => wording::shortage(package, shortage),
                (Some(DeadEnd::Itself), _) => "only one version can be installed".to_owned(),
                (Some(DeadEnd::Excluded), _) => {
                    let allowed = allowed_by(&demands);
                    untold = allowed.complement();
                    format!("no version matches: {}", list(exclusions_within(&allowed), "and"))
                }
            };
            lines.push(format!("{}, but {obstacle}", list(clauses(universe, &demands), "and")));
        }
        lines.extend(exclusions_within(&untold));
        lines.extend(dossier.rivals.iter().map(|&rival| wording::name_taken(package, &universe[rival])));
    }
    if !asked.is_empty() {
        lines.insert(0, format!("you ask for {}", list(asked, "and")));
    }
    if lines.len() > MAX_LINES {
        // The start says what was asked, and the end where it breaks.
        let middle = MAX_LINES / 2..lines.len() - (MAX_LINES / 2 - 1);
        lines.splice(middle.clone(), [format!("... and {} more, which fullExplanation has", middle.len())]);
    }
    lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
}

fn dead_end(universe: &Universe, demand: &Demand, excluded: &Indexes) -> Option<DeadEnd> {
    let edge = &demand.edge;
    if let Some(shortage) = shortage_of(universe, edge) {
        Some(DeadEnd::Shortage(shortage))
    } else if demand.dependent == edge.target {
        Some(DeadEnd::Itself)
    } else {
        universe[edge.target].values(&edge.allowed).all(|value| excluded.contains(&value)).then_some(DeadEnd::Excluded)
    }
}

fn parties<'a>(demands: &'a [&'a Demand]) -> impl Iterator<Item = &'a [&'a Demand]> {
    demands.chunk_by(|a, b| a.dependent == b.dependent)
}

fn clauses(universe: &Universe, demands: &[&Demand]) -> Vec<String> {
    abridged(parties(demands).map(|party| wording::party(universe, party)).collect())
}

fn allowed_by(demands: &[&Demand]) -> Indexes {
    demands.iter().fold(Indexes::empty(), |all, demand| all.union(&demand.edge.allowed))
}

/// Demands that can each be met. The last party is set against the others if no release suits them all.
fn contest(universe: &Universe, demands: &[&Demand]) -> String {
    let common = parties(demands).fold(Indexes::full(), |common, party| common.intersection(&allowed_by(party)));
    let mut clauses = clauses(universe, demands);
    match clauses.pop_if(|_| universe[demands[0].edge.target].values(&common).next().is_none()) {
        Some(last) => format!("{}, but {last}", list(clauses, "and")),
        None => list(clauses, "and"),
    }
}

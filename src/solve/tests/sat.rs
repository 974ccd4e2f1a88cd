//! A world as a formula with one variable for each release.

use std::collections::BTreeMap;

use varisat::{ExtendFormula, Lit, Solver};

use super::world::{Edge, World, accepts, package_of};
use crate::solve::{Claim, Relation};

pub struct Encoding {
    solver: Solver<'static>,
    /// By package, then by version.
    installed: Vec<BTreeMap<&'static str, Lit>>,
}

impl Encoding {
    /// Says only that a package has at most one version.
    pub fn unconstrained(world: &World) -> Self {
        let mut solver = Solver::new();
        let mut installed = vec![BTreeMap::<_, Lit>::new(); world.registry.len()];
        for (package, release) in world.all_releases() {
            let this = solver.new_lit();
            installed[package].values().for_each(|&other| solver.add_clause(&[!this, !other]));
            installed[package].insert(release.version, this);
        }
        Self { solver, installed }
    }

    pub fn of(world: &World) -> Self {
        let mut encoding = Self::unconstrained(world);
        world.root_edges().for_each(|edge| encoding.require(None, &edge));
        for (package, release) in world.all_releases() {
            let this = encoding.installed[package][release.version];
            world.edges(release).for_each(|edge| encoding.require(Some(this), &edge));
            if !world.exclusions(package, release).is_empty() {
                encoding.solver.add_clause(&[!this]);
            }
        }
        encoding
    }

    /// Adds a fact. What exists is already encoded, and conclusions are left for the SAT solver to draw.
    pub fn assert(&mut self, claim: &Claim) {
        let edge = |name: &str, range: &str, relation| Edge { target: package_of(name), relation, spec: range.into() };
        match claim {
            Claim::Requirement { name, range, .. } => self.require(None, &edge(name, range, Relation::Dependency)),
            Claim::Dependency { dependent, versions, relation, name, range, .. } => {
                for version in versions {
                    let this = self.installed[package_of(dependent)][version.as_str()];
                    self.require(Some(this), &edge(name, range, *relation));
                }
            }
            Claim::Excluded { name, versions, .. } => {
                for version in versions {
                    self.solver.add_clause(&[!self.installed[package_of(name)][version.as_str()]]);
                }
            }
            _ => {}
        }
    }

    fn require(&mut self, dependent: Option<Lit>, edge: &Edge) {
        let unless = dependent.map(|installed| !installed);
        let releases = self.installed[edge.target].iter().map(|(version, &lit)| (accepts(&edge.spec, version), lit));
        if edge.relation == Relation::OptionalPeer {
            for (_, refused) in releases.filter(|&(fits, _)| !fits) {
                self.solver.add_clause(&Vec::from_iter(unless.into_iter().chain([!refused])));
            }
        } else {
            let fitting = releases.filter_map(|(fits, lit)| fits.then_some(lit));
            self.solver.add_clause(&Vec::from_iter(unless.into_iter().chain(fitting)));
        }
    }

    pub fn is_satisfiable(&mut self) -> bool {
        self.solver.solve().unwrap()
    }
}

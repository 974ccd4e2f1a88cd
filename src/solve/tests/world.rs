//! A small registry with a request, and what the rules say about it, worked out without the solver's code.

use std::collections::BTreeMap;

use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use serde_json::{Value, json};

use crate::range::{Options, Range, Version};
use crate::solve::{self, Claim, Exclusion, Relation, SearchOptions, Specs};

const PACKAGES: usize = 8;
const VERSIONS: [&str; 7] = ["1.0.0", "1.1.0", "1.2.0", "2.0.0-rc.1", "2.0.0", "2.1.0", "3.0.0"];

#[derive(Clone, Debug)]
pub struct Edge {
    pub target: usize,
    pub relation: Relation,
    pub spec: String,
}

#[derive(Clone, Debug)]
pub struct Release {
    pub version: &'static str,
    declared: Vec<Edge>,
    deprecated: bool,
    is_recent: bool,
    needs_new_node: bool,
}

type ByPackage = BTreeMap<usize, String>;

#[derive(Clone, Debug)]
pub struct World {
    /// A package without releases does not exist.
    pub registry: Vec<Vec<Release>>,
    requirements: ByPackage,
    constraints: ByPackage,
    overrides: ByPackage,
    preferred: ByPackage,
    strategy: solve::Strategy,
    peers_only: bool,
    filters_dates: bool,
    filters_engines: bool,
}

pub fn name_of(package: usize) -> String {
    format!("p{package}")
}

pub fn package_of(name: &str) -> usize {
    name[1..].parse().unwrap()
}

pub fn accepts(spec: &str, version: &str) -> bool {
    spec == "*" || Range::parse(spec, Options::default()).unwrap().test(&Version::parse(version, false).unwrap())
}

fn specs() -> impl Strategy<Value = String> {
    let simple = || (select(&["", "^", "^", ">=", "<="]), select(&VERSIONS)).prop_map(|(op, at)| format!("{op}{at}"));
    prop_oneof![6 => simple(), 3 => (simple(), simple()).prop_map(|(a, b)| format!("{a} || {b}")), 1 => Just("*".into())]
}

fn releases() -> impl Strategy<Value = Vec<Release>> {
    let relations = select(&[Relation::Dependency, Relation::Peer, Relation::OptionalPeer]);
    let edges = btree_map(0..PACKAGES, (relations, specs()), 1..5);
    let details = vec((edges, [prop::bool::weighted(0.15); 3]), VERSIONS.len());
    let versions = prop_oneof![1 => Just(Vec::new()), 20 => subsequence(&VERSIONS, 3..=VERSIONS.len())];
    (versions, details).prop_map(|(versions, details)| {
        let releases = versions.into_iter().zip(details).map(|(version, (edges, flags))| {
            let [deprecated, is_recent, needs_new_node] = flags;
            let declared = edges.into_iter().map(|(target, (relation, spec))| Edge { target, relation, spec });
            Release { version, declared: declared.collect(), deprecated, is_recent, needs_new_node }
        });
        releases.collect()
    })
}

pub fn worlds() -> impl Strategy<Value = World> {
    let rarely = || btree_map(0..PACKAGES, specs().boxed(), 0..2);
    // Wide requirements leave the solver room to get lost in.
    let requirements = btree_map(0..PACKAGES, prop_oneof![4 => Just(">=1.0.0".into()), 1 => specs()].boxed(), 1..6);
    let maps = [requirements, rarely(), rarely()];
    let preferred = btree_map(0..PACKAGES, select(&VERSIONS).prop_map(String::from), 0..3);
    let strategies = select(&[solve::Strategy::Highest, solve::Strategy::Lowest, solve::Strategy::LowestDirect]);
    (vec(releases(), PACKAGES), maps, preferred, strategies, [prop::bool::weighted(0.25); 3]).prop_map(
        |(registry, [requirements, constraints, overrides], preferred, strategy, flags)| {
            let [peers_only, filters_dates, filters_engines] = flags;
            World {
                registry,
                requirements,
                constraints,
                overrides,
                preferred,
                strategy,
                peers_only,
                filters_dates,
                filters_engines,
            }
        },
    )
}

fn named(map: &ByPackage) -> Specs {
    map.iter().map(|(&package, text)| (name_of(package), text.clone())).collect()
}

impl World {
    pub fn requirements(&self) -> Specs {
        named(&self.requirements)
    }

    pub fn options(&self) -> SearchOptions {
        SearchOptions {
            strategy: Some(self.strategy),
            peers_only: Some(self.peers_only),
            preferred: Some(named(&self.preferred)),
            constraints: Some(named(&self.constraints)),
            overrides: Some(named(&self.overrides)),
            before: self.filters_dates.then(|| "2020-01-01".into()),
            node_version: self.filters_engines.then(|| "18.0.0".into()),
            ..SearchOptions::default()
        }
    }

    pub fn packages(&self) -> Value {
        let mut packages = json!({});
        for (package, release) in self.all_releases() {
            let manifest = &mut packages[name_of(package)][release.version];
            *manifest = json!({
                "deprecated": release.deprecated,
                "time": if release.is_recent { "2021-01-01" } else { "2019-01-01" },
                "engines": { "node": if release.needs_new_node { ">=20" } else { ">=16" } },
            });
            for Edge { target, relation, spec } in &release.declared {
                let section = if *relation == Relation::Dependency { "dependencies" } else { "peerDependencies" };
                manifest[section][name_of(*target)] = json!(spec);
                if *relation == Relation::OptionalPeer {
                    manifest["peerDependenciesMeta"][name_of(*target)] = json!({ "optional": true });
                }
            }
        }
        packages
    }

    pub fn releases(&self, package: usize) -> &[Release] {
        &self.registry[package]
    }

    pub fn all_releases(&self) -> impl Iterator<Item = (usize, &Release)> {
        (0..PACKAGES).flat_map(|package| self.releases(package).iter().map(move |release| (package, release)))
    }

    fn overridden(&self, edge: Edge) -> Edge {
        Edge { spec: self.overrides.get(&edge.target).cloned().unwrap_or(edge.spec), ..edge }
    }

    pub fn root_edges(&self) -> impl Iterator<Item = Edge> {
        let edges = self.requirements.clone().into_iter();
        edges.map(|(target, spec)| self.overridden(Edge { target, relation: Relation::Dependency, spec }))
    }

    pub fn edges(&self, release: &Release) -> impl Iterator<Item = Edge> {
        let followed = release.declared.iter().filter(|edge| !self.peers_only || edge.relation != Relation::Dependency);
        followed.map(|edge| self.overridden(edge.clone()))
    }

    pub fn exclusions(&self, package: usize, release: &Release) -> Vec<Exclusion> {
        let reasons = [
            (self.constraints.get(&package).is_some_and(|spec| !accepts(spec, release.version)), Exclusion::Constraint),
            (self.filters_dates && release.is_recent, Exclusion::Before),
            (self.filters_engines && release.needs_new_node, Exclusion::Engines),
        ];
        reasons.into_iter().filter_map(|(applies, reason)| applies.then_some(reason)).collect()
    }

    /// Whether a fact is so. A conclusion is not judged here.
    pub fn bears_out(&self, claim: &Claim) -> bool {
        let releases = |name| self.releases(package_of(name));
        let release = |name, version| releases(name).iter().find(|release| release.version == version).unwrap();
        let is_edge = |edge: &Edge, name, range: &String| edge.target == package_of(name) && edge.spec == *range;
        match claim {
            Claim::Requirement { name, range, .. } => self.root_edges().any(|edge| is_edge(&edge, name, range)),
            Claim::Dependency { dependent, versions, relation, name, range, .. } => versions.iter().all(|version| {
                let mut edges = self.edges(release(dependent, version));
                edges.any(|edge| is_edge(&edge, name, range) && edge.relation == *relation)
            }),
            Claim::NotFound { name } => releases(name).is_empty(),
            Claim::NoMatch { name, range } => !releases(name).iter().any(|release| accepts(range, release.version)),
            Claim::Excluded { name, versions, reason } => versions
                .iter()
                .all(|version| self.exclusions(package_of(name), release(name, version)).contains(reason)),
            Claim::Unsupported { .. } | Claim::NameTaken { .. } => false,
            Claim::Derived { .. } => true,
        }
    }
}

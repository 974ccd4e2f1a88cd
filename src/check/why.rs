//! Who asks for a peer, and how their ranges lie against each other.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::judge::{Judge, PeerSpec, Verdict};
use super::peers::Asking;
use super::report::{PackageId, Route};
use super::routes::Routes;
use crate::error::Result;
use crate::project::graph::Role;
use crate::project::settings::CheckSource;
use crate::project::{Manager, Packages, Project};
use crate::range::{Options, Range, Version, VersionSet};
use crate::secrets::without_secrets;

const MAX_BANDS: usize = 10;

/// How much of a column's versions a range takes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub enum Coverage {
    All,
    Some,
    None,
    Unknown,
}

/// A column of the chart: a band of versions such as `18.x`.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Band {
    pub range: String,
    /// The project has a version in this band.
    pub found: bool,
    /// How much of it every requester takes.
    pub overlap: Coverage,
}

/// A package that has the peer.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Requester {
    #[serde(flatten)]
    pub package: PackageId,
    pub range: String,
    pub optional: bool,
    /// The version that it loads.
    pub found: Option<String>,
    /// `null` when that cannot be told.
    pub satisfied: Option<bool>,
    /// One entry for each of `bands`.
    pub coverage: Vec<Coverage>,
    /// No version suits everyone, but without this package one would.
    pub outlier: bool,
    #[serde(flatten)]
    pub route: Route,
}

/// Who asks for a peer, and with which range.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct WhyReport {
    pub peer: String,
    /// The versions in the project, lowest first.
    pub versions: Vec<String>,
    pub requesters: Vec<Requester>,
    /// The range that suits every requester; `null` when there is none.
    pub overlap: Option<String>,
    pub bands: Vec<Band>,
    /// Packages whose peers could not be had, and which may ask for it too.
    pub unknown: Vec<PackageId>,
    pub manager: Manager,
    #[cfg_attr(test, ts(type = "'installed' | 'lockfile'"))]
    pub source: CheckSource,
}

pub fn why(name: &str, project: &Project, packages: &Packages) -> Result<WhyReport> {
    let graph = &packages.graph;
    let routes = Routes::new(project, graph)?;
    let mut judge = Judge::new(&project.rules);
    let mut requests: BTreeMap<_, (Option<bool>, Vec<_>)> = BTreeMap::new();
    for id in routes.covered() {
        let asks = |role| role == Role::Checked || (role == Role::Published && routes.is_workspace(id));
        for peer in graph[id].peers.iter().filter(|peer| peer.name == name && asks(peer.role)) {
            let satisfied = match peer.provider.map(|provider| judge.peer(peer, &graph[provider])) {
                _ if peer.undecided => None,
                None => Some(peer.optional || peer.role == Role::Published),
                Some(verdict @ (Verdict::Met | Verdict::Unmet)) => Some(verdict == Verdict::Met),
                Some(_) => None,
            };
            requests.entry(Asking::new(graph, id, peer)).or_insert((satisfied, Vec::new())).1.push(id);
        }
    }
    let present = routes.covered().filter(|&id| graph[id].name == name).map(|id| graph[id].version.as_str());
    let present = present.chain(requests.keys().filter_map(|request| request.found));
    let versions: BTreeSet<_> = present.filter_map(|text| Version::parse(text, true)).collect();

    let demands: Vec<_> = requests.keys().map(|request| PeerSpec::parse(request.range, &project.rules)).collect();
    let everything = VersionSet::from(&range("*"));
    let sets: Vec<_> = (demands.iter())
        .map(|demand| match demand {
            PeerSpec::Anything => Some(everything.clone()),
            _ => demand.matcher().map(|matcher| VersionSet::from(&matcher.range)),
        })
        .collect();
    let narrow = |common: &mut VersionSet, set: &Option<VersionSet>| {
        let before = common.clone();
        *common = set.as_ref().map_or_else(|| before.clone(), |set| before.intersection(set));
        Some(before)
    };
    let before: Vec<_> = sets.iter().scan(everything.clone(), narrow).collect();
    let after: Vec<_> = sets.iter().rev().scan(everything.clone(), narrow).collect();
    let overlap = sets.iter().flatten().fold(everything.clone(), |common, set| common.intersection(set));

    let bands = bands(&demands, &versions);
    let band_sets: Vec<_> = bands.iter().map(|(text, _)| VersionSet::from(&range(text))).collect();
    let mut requesters: Vec<_> = (requests.into_iter().zip(&sets).zip(before.iter().zip(after.iter().rev())))
        .map(|(((request, (satisfied, ids)), set), (before, after))| {
            Ok(Requester {
                package: PackageId::from(&graph[ids[0]]),
                range: without_secrets(request.range),
                optional: request.optional,
                found: request.found.map(str::to_owned),
                satisfied,
                coverage: band_sets
                    .iter()
                    .map(|band| set.as_ref().map_or(Coverage::Unknown, |set| coverage(band, set)))
                    .collect(),
                outlier: overlap.is_empty() && !before.intersection(after).is_empty(),
                route: routes.route(&ids, name)?,
            })
        })
        .collect::<Result<_>>()?;
    requesters.sort_by_key(|requester| requester.satisfied == Some(true));
    let unknown = routes.covered().filter(|&id| graph[id].unread.is_some());
    Ok(WhyReport {
        peer: name.to_owned(),
        versions: versions.iter().map(Version::to_string).collect(),
        requesters,
        overlap: (!overlap.is_empty()).then(|| overlap.to_string()),
        bands: (bands.into_iter().zip(&band_sets))
            .map(|((range, found), set)| Band { range, found, overlap: coverage(set, &overlap) })
            .collect(),
        unknown: Vec::from_iter(BTreeSet::from_iter(unknown.map(|id| PackageId::from(&graph[id])))),
        manager: project.rules.manager,
        source: packages.source,
    })
}

fn range(text: &str) -> Range {
    Range::parse(text, Options::default()).expect("a range made here")
}

fn coverage(band: &VersionSet, set: &VersionSet) -> Coverage {
    match (band.intersection(set).is_empty(), band.difference(set).is_empty()) {
        (true, _) => Coverage::None,
        (false, true) => Coverage::All,
        (false, false) => Coverage::Some,
    }
}

/// The majors, or minors of 0, in which an alternative of some range starts or the project has a version.
fn bands(demands: &[PeerSpec], versions: &BTreeSet<Version>) -> Vec<(String, bool)> {
    let band = |version: &Version| (version.major, if version.major == 0 { version.minor } else { 0 });
    let mut starts = BTreeSet::new();
    for text in demands.iter().filter_map(PeerSpec::matcher).map(|matcher| matcher.range.to_string()) {
        let lowest = text
            .split("||")
            .filter_map(|alternative| Range::parse(alternative, Options::default()).ok()?.min_version());
        starts.extend(lowest.map(|version| band(&version)).filter(|&start| start != (0, 0)));
    }
    let found: BTreeSet<_> = versions.iter().map(band).collect();
    let others = starts
        .difference(&found)
        .copied()
        .collect::<Vec<_>>()
        .into_iter()
        .rev()
        .take(MAX_BANDS.saturating_sub(found.len()));
    let shown: BTreeSet<_> = others.chain(found.iter().copied()).collect();
    let label = |(major, minor)| if major == 0 { format!("0.{minor}.x") } else { format!("{major}.x") };
    shown.into_iter().map(|start| (label(start), found.contains(&start))).collect()
}

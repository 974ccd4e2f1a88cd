//! The published manifests of locked releases, for the lockfiles that hold no peers.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::locked::no_peer_data;
use crate::error::Result;
use crate::project::Context;
use crate::project::manifest::Manifest;
use crate::project::supply::{Registry, Release};
use crate::project::text::TextFile;

/// With this many failures it is the registry that is at fault, and naming packages would not help. So many are asked
/// for ahead of the rest, since a registry that is down takes its time over each.
const MAX_FAILURES: usize = 16;

const UNPUBLISHED: &str = "the registry does not have that version";
pub const NOT_FROM_A_REGISTRY: &str = "it comes from a repository or a tarball";

/// The refusal of a job that may not ask a registry names the ways out.
pub fn registry_for<'a>(file: &TextFile, format: &str, context: &Context<'a>) -> Result<&'a dyn Registry> {
    context.supply.registry.ok_or_else(|| {
        let install = format!("run `{} install` and check again", context.rules.manager.command());
        let fetch = "fetch them with the peer-resolve command or checkProjectAsync(dir, { fetchPeers: true })";
        no_peer_data(file, format, &format!("{install}, or {fetch}"))
    })
}

/// A manifest for each release. Where it could not be had, `unread` says why.
pub fn fetch<'a>(
    registry: &dyn Registry,
    releases: impl Iterator<Item = Release<'a>>,
) -> Result<FxHashMap<Release<'a>, Manifest>> {
    let releases = Vec::from_iter(BTreeSet::from_iter(releases));
    let (first, rest) = releases.split_at(releases.len().min(MAX_FAILURES));
    let mut answers = Vec::new();
    for batch in [first, rest].into_iter().filter(|batch| !batch.is_empty()) {
        answers.extend(registry.manifests(batch, answers.len(), releases.len())?);
        let failures: Vec<_> = answers.iter().filter_map(|answer| answer.as_ref().err()).collect();
        if failures.len() >= first.len() {
            return Err(failures[0].clone());
        }
    }
    let manifests = answers.into_iter().map(|answer| match answer {
        Ok(manifest) => manifest.unwrap_or_else(|| unread(UNPUBLISHED)),
        Err(error) => unread(&error.message),
    });
    Ok(releases.iter().copied().zip(manifests).collect())
}

/// For a local package whose manifest is not there.
pub fn absent(folder: &str) -> Manifest {
    unread(&format!("its folder {folder} has no package.json"))
}

pub fn unread(cause: &str) -> Manifest {
    Manifest { unread: Some(cause.into()), ..Manifest::default() }
}

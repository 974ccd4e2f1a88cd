//! A package's releases, and the ways to find one.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::kin::Kin;
use super::manifest::{LazyManifest, Manifest};
use crate::range::Version;

/// Every published version of one package.
#[derive(Debug)]
pub struct Packument {
    pub name: String,
    /// Dist-tag to version, as written. [`Packument::tagged`] finds the release.
    pub tags: BTreeMap<String, String>,
    /// Strictly ascending. Versions are read loosely, and those that still make no sense are dropped.
    pub releases: Vec<Release>,
    /// Each holds from the release of that index until the next one, since it seldom changes.
    pub(super) kin: Vec<(usize, Kin)>,
}

#[derive(Debug)]
pub struct Release {
    pub version: Version,
    /// The version as the registry spells it.
    pub text: Box<str>,
    pub deprecated: bool,
    /// Milliseconds since 1970, if the document says.
    pub published: Option<i64>,
    /// Shared by the releases that declare the same.
    pub(super) manifest: Arc<LazyManifest>,
}

impl Release {
    /// What this release declares, decoded on first use.
    pub fn manifest(&self) -> &Manifest {
        self.manifest.get()
    }

    /// As in npm, a release of unknown age passes every date filter.
    pub fn is_published_after(&self, time: i64) -> bool {
        self.published.is_some_and(|published| published > time)
    }
}

impl Packument {
    pub fn kin(&self, release: usize) -> Option<&Kin> {
        self.kin[..self.kin.partition_point(|(first, _)| *first <= release)].last().map(|(_, kin)| kin)
    }

    /// Abbreviated documents have neither publish times nor kin.
    pub fn is_full(&self) -> bool {
        self.releases.iter().any(|release| release.published.is_some())
    }

    /// Where a version is in `releases`.
    pub fn position(&self, version: &Version) -> Option<usize> {
        self.releases.binary_search_by(|release| release.version.cmp(version)).ok()
    }

    /// As in npm, a tag on a release that is too new stands for the highest stable release under it.
    pub fn tagged_in_time(&self, tag: &str, in_time: impl Fn(&Release) -> bool) -> Option<usize> {
        let tagged = self.tagged(tag)?;
        let stands_in = |at: usize| at == tagged || !self.releases[at].version.is_prerelease();
        (0..=tagged).rfind(|&at| stands_in(at) && in_time(&self.releases[at]))
    }

    /// Where a dist-tag points in `releases`. Without a `latest` tag, that name means the highest stable release.
    pub fn tagged(&self, tag: &str) -> Option<usize> {
        match self.tags.get(tag) {
            Some(version) => self.position(&Version::parse(version, true)?),
            None if tag == "latest" => {
                let stable = self.releases.iter().rposition(|release| !release.version.is_prerelease());
                stable.or(self.releases.len().checked_sub(1))
            }
            None => None,
        }
    }
}

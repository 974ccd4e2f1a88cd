//! The answer of `outdated`, as users receive it.

use serde::Serialize;

use crate::check::report::PackageId;
use crate::project::Manager;

/// A peer range that keeps a package from its latest release.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct HeldBy {
    /// A declared package. It is the outdated one itself when its latest release needs what cannot be had.
    pub name: String,
    pub version: String,
    /// Empty, as is the range, when no release of it matches what is asked.
    pub peer: String,
    pub range: String,
    /// The package below it that has the range, when that is not its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub through: Option<PackageId>,
}

/// A declared package that is behind its latest release.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Outdated {
    pub name: String,
    /// The folders of those that are behind.
    pub workspaces: Vec<String>,
    /// The catalogs that hold its range there.
    pub catalogs: Vec<String>,
    /// The lowest version in use.
    pub current: String,
    /// The newest that `planUpgrade` reaches with no blocker, and that is below no workspace's own version.
    pub reachable: String,
    pub latest: String,
    /// The other declared packages that must then move, sorted.
    pub with: Vec<String>,
    /// What keeps it from `latest`.
    pub held_by: Vec<HeldBy>,
    /// Going to `reachable` leaves a patch behind.
    pub is_patched: bool,
    /// The release at `reachable` is.
    pub is_deprecated: bool,
}

/// A declared package that holds others back.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Holder {
    pub name: String,
    pub version: String,
    pub holds: Vec<String>,
    /// Its latest release is.
    pub is_deprecated: bool,
    /// `null` when the registry gives no times.
    pub last_release: Option<String>,
    /// It has had no release for two years.
    pub is_dormant: bool,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct OutdatedReport {
    /// By name.
    pub packages: Vec<Outdated>,
    /// The packages that `with` ties together, each group sorted.
    pub groups: Vec<Vec<String>>,
    /// Those that hold back the most come first.
    pub holders: Vec<Holder>,
    pub root: String,
    /// Every workspace's folder.
    pub workspaces: Vec<String>,
    pub manager: Manager,
}

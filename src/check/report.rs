//! The results of a check, as users receive them.

use serde::Serialize;

use crate::project::Manager;
use crate::project::baseline::KnownProblem;
use crate::project::graph::Node;
use crate::project::settings::CheckSource;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct PackageId {
    pub name: String,
    /// Empty when the package has none.
    pub version: String,
}

impl From<&Node> for PackageId {
    fn from(node: &Node) -> Self {
        Self { name: node.name.to_string(), version: node.version.to_string() }
    }
}

impl std::fmt::Display for PackageId {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(format!("{} {}", self.name, self.version).trim_end())
    }
}

/// What stands where the peer should be.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Finding {
    Missing { found: () },
    Mismatch { found: String },
}

impl Finding {
    pub fn kind(&self) -> &'static str {
        if self.version().is_some() { "mismatch" } else { "missing" }
    }

    pub fn version(&self) -> Option<&str> {
        match self {
            Self::Missing { .. } => None,
            Self::Mismatch { found } => Some(found),
        }
    }
}

/// A mismatch that is not about the range: npm's ban on a peer inside the dependent's own node_modules,
/// or the `singleCopy` setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub enum BrokenRule {
    PeerLocal,
    SingleCopy,
}

/// The entry of a workspace's package.json that leads to a package.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct DirectDependency {
    pub workspace: String,
    pub name: String,
}

/// How the project comes to have a package.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Route {
    /// Folders, `.` for the root.
    pub workspaces: Vec<String>,
    /// The shortest chain of `name@version`, from a direct dependency to the dependent.
    pub path: Vec<String>,
    /// The direct dependency at fault in each workspace.
    pub via: Vec<DirectDependency>,
}

/// A peer that is not met.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct Problem {
    #[serde(flatten)]
    pub finding: Finding,
    pub dependent: PackageId,
    pub peer: String,
    pub range: String,
    pub optional: bool,
    #[serde(flatten)]
    pub route: Route,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rule: Option<BrokenRule>,
    /// From Yarn's lockfile: the packages that should provide the peer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub providers: Option<Vec<String>>,
    /// In `ignored`: the setting that put it there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ignored_by: Option<String>,
}

impl Problem {
    /// What stays the same when only versions change.
    pub fn identity(&self) -> KnownProblem {
        let (dependent, peer) = (self.dependent.name.clone(), self.peer.clone());
        KnownProblem { dependent, peer, kind: self.finding.kind().to_owned() }
    }
}

/// What a warning is about.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Concern {
    /// A package loads another copy of a peer than the workspace that uses it declares.
    Duplicate { dependent: PackageId, peer: String, found: String, declared: String },
    /// A library's own copy of a peer lies outside the range it publishes.
    DevOutsidePeer { dependent: PackageId, peer: String, range: String, found: String },
    /// The range cannot be read, so the peer was not judged.
    UnreadableRange { dependent: PackageId, peer: String, range: String },
    /// The provider's version is not recorded, so the peer was not judged.
    UnknownVersion { dependent: PackageId, peer: String, range: String },
    /// Only an install can tell which copy Yarn classic gives the package, so the peer was not judged.
    UndecidedPeer { dependent: PackageId, peer: String, range: String },
    /// The package's peers could not be had, so the report is not `ok`.
    UnknownPeers { dependent: PackageId },
    /// The project declares nothing, and these folders below it are projects of their own.
    ProjectsBelow { folders: Vec<String> },
    /// The lockfile is out of step with package.json.
    StaleLockfile,
    /// node_modules is out of step with package.json.
    StaleInstall,
    /// Code rewrites manifests at install time, and it was not run.
    UnrunHook,
    /// Several managers' lockfiles are present.
    AmbiguousManager,
    /// A rule or a baseline entry matches nothing.
    UnusedRule,
    /// The settings hold a key that means nothing.
    UnknownSetting,
}

/// Worth reading, but apart from `unknown-peers` it fails the check only under `strict`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Warning {
    #[serde(flatten)]
    pub concern: Concern,
    pub message: String,
    /// Folders, `.` for the root.
    pub workspaces: Vec<String>,
}

impl Warning {
    pub fn on_root(concern: Concern, message: String) -> Self {
        Self { concern, message, workspaces: vec![".".to_owned()] }
    }
}

#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct Report {
    /// No problems and no package with unknown peers, and under `strict` no warnings.
    pub ok: bool,
    pub problems: Vec<Problem>,
    pub warnings: Vec<Warning>,
    pub ignored: Vec<Problem>,
    /// How many copies of packages were checked, not counting workspaces.
    pub packages: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub manager: Option<Manager>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional, type = "'installed' | 'lockfile'"))]
    pub source: Option<CheckSource>,
    /// The project's root folder.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub root: Option<String>,
    /// The baseline file in use.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub baseline: Option<String>,
}

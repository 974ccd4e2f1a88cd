//! What the user asks of a check: the `peer-resolve` key of package.json, under the caller's options.

use std::path::PathBuf;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use super::manager::Manager;
use super::root::{Root, entries};
use super::selector::{PackagePattern, split_parent};
use crate::error::{Error, ErrorCode, Result};
use crate::range::{Options, Range};

const FORMAT_VERSION: u64 = 1;

/// Where the packages are read from. `auto` is `installed` when there is an install.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub enum CheckSource {
    #[default]
    Auto,
    Installed,
    Lockfile,
}

/// `"peer"`, `"dependent>peer"`, or the same as an object. Names take `*`, and a dependent takes `@range`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(untagged, deny_unknown_fields, expecting = "expected \"peer\", \"dependent>peer\" or { peer, dependent }")]
pub enum IgnoreRule {
    Text(String),
    Parts {
        #[cfg_attr(test, ts(optional))]
        peer: Option<String>,
        #[cfg_attr(test, ts(optional))]
        dependent: Option<String>,
    },
}

/// Options of a check. The `peer-resolve` key of the root package.json takes the same.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct CheckOptions {
    pub source: Option<CheckSource>,
    /// Whose rules and lockfile to use, instead of detecting it.
    pub manager: Option<Manager>,
    /// Problems to move to `ignored`.
    pub ignore: Option<Vec<IgnoreRule>>,
    /// Further versions to accept, keyed by `peer` or `dependent>peer`.
    #[cfg_attr(test, ts(optional, type = "Record<string, string>"))]
    pub allowed_versions: Option<IndexMap<String, String>>,
    /// Ignore an optional peer that is present in a wrong version.
    pub tolerate_optional: Option<bool>,
    /// Packages of which a second copy is a problem.
    pub single_copy: Option<Vec<String>>,
    /// Leave out what only devDependencies bring in.
    pub production: Option<bool>,
    /// Only these workspaces, by folder or name, and those that they depend on.
    pub workspaces: Option<Vec<String>>,
    /// Only the peers of the workspaces and their direct dependencies.
    pub direct: Option<bool>,
    /// Only the peers of the package of this name.
    pub package: Option<String>,
    /// Let warnings fail the check.
    pub strict: Option<bool>,
    /// A file of known problems to ignore. In package.json the path starts at the root.
    pub baseline: Option<PathBuf>,
    /// Take a baseline that does not exist yet as empty.
    pub allow_missing_baseline: Option<bool>,
    /// For `upgrade`: packages that move together. Names take `*`.
    pub groups: Option<Vec<Vec<String>>>,
    /// The caller narrowed the check, and not the stored settings alone.
    #[serde(skip)]
    #[cfg_attr(test, ts(skip))]
    pub is_scope_given: bool,
}

/// Which peers of which dependents a rule is about.
#[derive(Clone, Debug)]
pub struct PeerPattern {
    pub dependent: PackagePattern,
    pub peer: PackagePattern,
}

impl PeerPattern {
    pub fn parse(text: &str) -> Self {
        let (dependent, peer) = split_parent(text);
        Self { dependent: PackagePattern::parse(dependent.unwrap_or("*")), peer: PackagePattern::parse(peer) }
    }

    fn is_sound(&self) -> bool {
        let is_range = |range: &str| Range::parse(range, Options { loose: true, ..Options::default() }).is_ok();
        [&self.dependent, &self.peer]
            .iter()
            .all(|part| !part.name.is_empty() && part.range.as_deref().is_none_or(is_range))
    }
}

impl IgnoreRule {
    pub fn text(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Parts { peer, dependent: None } => peer.clone().unwrap_or_default(),
            Self::Parts { peer, dependent: Some(dependent) } => {
                format!("{dependent}>{}", peer.as_deref().unwrap_or("*"))
            }
        }
    }
}

impl CheckOptions {
    /// A caller's options, in which an unknown key is an error.
    pub fn from_argument(options: &Json) -> Result<Self> {
        let invalid = |cause: String| Error::new(ErrorCode::ErrInvalidArg, format!("invalid options: {cause}"));
        match unknown_keys(options).next() {
            Some(cause) => Err(invalid(cause)),
            None => Self::decode(options).map_err(invalid),
        }
    }

    /// These options laid over the project's settings, and what to say about keys that mean nothing there.
    pub fn over_settings_of(self, root: &Root) -> Result<(Self, Vec<String>)> {
        let file = root.path.join("package.json");
        let refuse =
            |code, cause: String| Error::new(code, format!("{}, key \"peer-resolve\": {cause}", file.display()));
        let mut settings = root.package_json["peer-resolve"].clone();
        if let Some(version) = settings
            .as_object_mut()
            .and_then(|keys| keys.remove("version"))
            .filter(|version| *version != FORMAT_VERSION)
        {
            return Err(refuse(
                ErrorCode::ErrUnsupported,
                format!("settings of version {version} need a newer peer-resolve"),
            ));
        }
        let stored = Self::decode(&settings).map_err(|cause| refuse(ErrorCode::ErrParse, cause))?;
        fn both<T: IntoIterator + FromIterator<T::Item>>(stored: Option<T>, given: Option<T>) -> Option<T> {
            Some(stored.into_iter().chain(given).flatten().collect())
        }
        let mut allowed_versions = stored.allowed_versions.unwrap_or_default();
        for (key, range) in self.allowed_versions.into_iter().flatten() {
            allowed_versions.entry(key).and_modify(|known| *known = format!("{known} || {range}")).or_insert(range);
        }
        let merged = Self {
            is_scope_given: self.production.is_some() || self.workspaces.is_some() || self.direct.is_some(),
            source: self.source.or(stored.source),
            manager: self.manager.or(stored.manager),
            ignore: both(stored.ignore, self.ignore),
            allowed_versions: Some(allowed_versions),
            tolerate_optional: self.tolerate_optional.or(stored.tolerate_optional),
            single_copy: both(stored.single_copy, self.single_copy),
            production: self.production.or(stored.production),
            workspaces: self.workspaces.or(stored.workspaces),
            direct: self.direct.or(stored.direct),
            package: self.package.or(stored.package),
            strict: self.strict.or(stored.strict),
            baseline: self.baseline.or(stored.baseline.map(|path| root.path.join(path))),
            allow_missing_baseline: self.allow_missing_baseline.or(stored.allow_missing_baseline),
            groups: both(stored.groups, self.groups),
        };
        Ok((merged, unknown_keys(&settings).collect()))
    }

    fn decode(options: &Json) -> std::result::Result<Self, String> {
        if !options.is_object() {
            return if options.is_null() { Ok(Self::default()) } else { Err("expected an object".to_owned()) };
        }
        // Key by key first, since serde's own message does not say which one is at fault.
        for (key, value) in entries(options) {
            Self::deserialize(serde_json::json!({ key: value })).map_err(|error| format!("\"{key}\": {error}"))?;
        }
        let decoded = Self::deserialize(options).map_err(|error| error.to_string())?;
        for (key, range) in decoded.allowed_versions.iter().flatten() {
            Range::parse(range, Options::default())
                .map_err(|_| format!("\"allowedVersions\": \"{range}\" for {key} is not a range"))?;
        }
        let ignored = decoded.ignore.iter().flatten().map(|rule| ("ignore", rule.text()));
        let allowed = decoded.allowed_versions.iter().flatten().map(|(key, _)| ("allowedVersions", key.clone()));
        match ignored.chain(allowed).find(|(_, rule)| !PeerPattern::parse(rule).is_sound()) {
            Some((key, rule)) => {
                Err(format!("\"{key}\": \"{rule}\" is not of the form [dependent[@range]>]peer[@range]"))
            }
            None => Ok(decoded),
        }
    }
}

fn unknown_keys(options: &Json) -> impl Iterator<Item = String> {
    let known = serde_json::json!(CheckOptions::default());
    entries(options).filter_map(move |(key, _)| {
        let distance = |name: &&str| strsim::damerau_levenshtein(&key.to_lowercase(), &name.to_lowercase());
        let nearest = entries(&known).map(|(name, _)| name).min_by_key(distance).filter(|name| distance(name) <= 3);
        match nearest {
            Some(name) if name == key => None,
            Some(name) => Some(format!("unknown key \"{key}\"; did you mean \"{name}\"?")),
            None => Some(format!("unknown key \"{key}\"")),
        }
    })
}

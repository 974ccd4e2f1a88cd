//! The fields of a package.json, or of a lockfile entry, that bear on peers.

use std::path::Path;

use compact_str::CompactString;
use serde::de::{DeserializeOwned, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Serialize};

use super::json;
use super::lenient::{Any, Lenient};
use super::text::TextFile;
use super::yaml::{Value, Yaml};
use crate::error::{ErrorCode, Result};

/// The names of a project's own manifest, the preferred one first. Only pnpm knows more than one.
pub fn file_names(is_pnpm: bool) -> &'static [&'static str] {
    if is_pnpm { &["package.json", "package.json5", "package.yaml"] } else { &["package.json"] }
}

/// A part of package.json that declares dependencies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub enum Section {
    Dependencies,
    OptionalDependencies,
    DevDependencies,
    PeerDependencies,
}

impl Section {
    /// In the order in which they decide a name that several declare.
    pub fn in_order(dev_decides: bool) -> [Self; 4] {
        let mut order = [Self::OptionalDependencies, Self::Dependencies, Self::DevDependencies, Self::PeerDependencies];
        order[..3].rotate_right(dev_decides.into());
        order
    }

    pub fn is_production(self) -> bool {
        matches!(self, Self::Dependencies | Self::OptionalDependencies)
    }
}

/// Values by package name, sorted by name.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ByName<T> {
    entries: Vec<(CompactString, T)>,
    /// The field held something other than an object or nothing.
    malformed: bool,
}

pub type Specs = ByName<CompactString>;

impl<T> ByName<T> {
    fn position(&self, name: &str) -> std::result::Result<usize, usize> {
        self.entries.binary_search_by(|(key, _)| key.as_str().cmp(name))
    }

    pub fn get(&self, name: &str) -> Option<&T> {
        self.position(name).ok().map(|at| &self.entries[at].1)
    }

    pub fn has(&self, name: &str) -> bool {
        self.position(name).is_ok()
    }

    pub fn set(&mut self, name: &str, value: T) {
        match self.position(name) {
            Ok(at) => self.entries[at].1 = value,
            Err(at) => self.entries.insert(at, (name.into(), value)),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &T)> {
        self.entries.iter().map(|(name, value)| (name.as_str(), value))
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }
}

impl<N: Into<CompactString>, V: Into<T>, T> FromIterator<(N, V)> for ByName<T> {
    /// The last of a repeated name wins, as in `JSON.parse`.
    fn from_iter<I: IntoIterator<Item = (N, V)>>(pairs: I) -> Self {
        let mut entries: Vec<(CompactString, T)> =
            pairs.into_iter().map(|(name, value)| (name.into(), value.into())).collect();
        if !entries.is_sorted_by(|a, b| a.0 < b.0) {
            entries.reverse();
            entries.sort_by(|a, b| a.0.cmp(&b.0));
            entries.dedup_by(|a, b| a.0 == b.0);
        }
        Self { entries, malformed: false }
    }
}

impl<'de, T: Lenient<'de>> Lenient<'de> for ByName<T> {
    fn from_text(text: &str) -> Self {
        Self { entries: Vec::new(), malformed: !text.is_empty() }
    }

    fn from_map<A: MapAccess<'de>>(mut map: A) -> std::result::Result<Self, A::Error> {
        std::iter::from_fn(|| map.next_entry::<CompactString, Any<T>>().transpose())
            .map(|entry| entry.map(|(name, value)| (name, value.0)))
            .collect()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PeerMeta {
    pub optional: bool,
}

impl<'de> Lenient<'de> for PeerMeta {
    fn from_map<A: MapAccess<'de>>(map: A) -> std::result::Result<Self, A::Error> {
        Ok(Self { optional: ByName::<bool>::from_map(map)?.get("optional") == Some(&true) })
    }
}

/// A list of strings.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Names(pub Vec<String>);

impl<'de> Lenient<'de> for Names {
    fn from_list<A: SeqAccess<'de>>(mut list: A) -> std::result::Result<Self, A::Error> {
        let names = std::iter::from_fn(|| list.next_element::<Any<String>>().transpose());
        names.map(|name| name.map(|name| name.0)).collect::<std::result::Result<_, _>>().map(Self)
    }
}

/// The `workspaces` field: a list of patterns, or an object that holds one as `packages`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct WorkspacesField {
    pub patterns: Vec<String>,
    /// Yarn classic is told to keep some packages where they are asked for.
    pub has_nohoist: bool,
}

impl<'de> Lenient<'de> for WorkspacesField {
    fn from_list<A: SeqAccess<'de>>(list: A) -> std::result::Result<Self, A::Error> {
        Ok(Self { patterns: Names::from_list(list)?.0, has_nohoist: false })
    }

    fn from_map<A: MapAccess<'de>>(map: A) -> std::result::Result<Self, A::Error> {
        let lists = ByName::<Names>::from_map(map)?;
        let list = |key| lists.get(key).cloned().unwrap_or_default().0;
        Ok(Self { patterns: list("packages"), has_nohoist: !list("nohoist").is_empty() })
    }
}

/// An absent name or version is the empty string.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Manifest {
    pub name: String,
    pub version: String,
    pub dependencies: Specs,
    pub optional_dependencies: Specs,
    pub dev_dependencies: Specs,
    pub peer_dependencies: Specs,
    pub peer_meta: ByName<PeerMeta>,
    pub accept_dependencies: Specs,
    pub workspaces: WorkspacesField,
    pub bundled: Names,
    /// Where npm fetched the package from, or the target of a link.
    pub resolved: String,
    pub link: bool,
    pub in_bundle: bool,
    /// Set on the entry of a lockfile without peers, with the reason, when they could not be had elsewhere.
    pub unread: Option<Box<str>>,
    /// Set on a workspace whose manager lets devDependencies decide a name that other sections declare too.
    pub dev_decides: bool,
}

impl Manifest {
    /// The manifest in `folder`, if there is one.
    pub fn read(folder: &Path) -> Result<Option<Self>> {
        TextFile::read(folder.join("package.json"))?.map(|file| json::parse(&file)).transpose()
    }

    /// The file that describes a folder of the project.
    pub fn own_file(folder: &Path, is_pnpm: bool) -> Result<Option<TextFile>> {
        file_names(is_pnpm).iter().find_map(|name| TextFile::read(folder.join(name)).transpose()).transpose()
    }

    /// Such a file as `T`, whichever language it is in.
    pub fn fields_of<T: DeserializeOwned>(file: &TextFile) -> Result<T> {
        if file.path.ends_with("package.json5") {
            return json::parse_json5(file);
        }
        if !file.path.ends_with("package.yaml") {
            return json::parse(file);
        }
        file.require_intact()?;
        let fields = Yaml::parse(file)?.documents().next().filter(|fields| fields.is_map()).map(Value::to_json);
        let fields = fields.and_then(|fields| T::deserialize(fields).ok());
        fields.ok_or_else(|| file.parse_error(1, "expected a map that describes a package"))
    }

    /// A manifest that the user wrote and can mend, so a section of the wrong shape is an error.
    pub fn parse_own(file: &TextFile) -> Result<Self> {
        let manifest: Self = Self::fields_of(file)?;
        manifest.malformation().map_or(Ok(manifest), |cause| Err(file.refuse(ErrorCode::ErrParse, cause)))
    }

    /// What to say about a section that holds something other than names and ranges.
    pub fn malformation(&self) -> Option<String> {
        let (section, _) = self.sections().into_iter().find(|(_, specs)| specs.malformed)?;
        Some(format!("{} must be an object of names and ranges", serde_json::json!(section)))
    }

    fn sections(&self) -> [(Section, &Specs); 4] {
        Section::in_order(self.dev_decides).map(|section| match section {
            Section::OptionalDependencies => (section, &self.optional_dependencies),
            Section::Dependencies => (section, &self.dependencies),
            Section::DevDependencies => (section, &self.dev_dependencies),
            Section::PeerDependencies => (section, &self.peer_dependencies),
        })
    }

    /// Every section that declares `name`, the deciding one first.
    pub fn declarations<'a>(&'a self, name: &str) -> impl Iterator<Item = (Section, &'a str)> {
        self.sections().into_iter().filter_map(move |(section, specs)| Some((section, specs.get(name)?.as_str())))
    }

    /// Each declared name once, with its deciding section and spec.
    pub fn declared(&self) -> impl Iterator<Item = (Section, &str, &str)> {
        let sections = self.sections();
        sections.into_iter().enumerate().flat_map(move |(rank, (section, specs))| {
            let decides =
                move |(name, _): &(&str, &CompactString)| !sections[..rank].iter().any(|(_, above)| above.has(name));
            specs.iter().filter(decides).map(move |(name, spec)| (section, name, spec.as_str()))
        })
    }

    /// What installing this package brings along.
    pub fn runtime_dependencies(&self) -> impl Iterator<Item = (&str, &str)> {
        self.declared().filter(|(section, ..)| section.is_production()).map(|(_, name, spec)| (name, spec))
    }

    pub fn bundles(&self, name: &str) -> bool {
        self.bundled.0.iter().any(|bundled| bundled == name)
    }

    pub fn is_optional_peer(&self, name: &str) -> bool {
        self.peer_meta.get(name).is_some_and(|meta| meta.optional)
    }
}

#[derive(Deserialize)]
#[serde(field_identifier, rename_all = "camelCase")]
enum Field {
    Name,
    Version,
    Dependencies,
    OptionalDependencies,
    DevDependencies,
    PeerDependencies,
    PeerDependenciesMeta,
    /// How Bun's lockfile marks them.
    OptionalPeers,
    Workspaces,
    #[serde(alias = "bundledDependencies")]
    BundleDependencies,
    AcceptDependencies,
    Resolved,
    Link,
    InBundle,
    #[serde(other)]
    Other,
}

/// Not derived, since serde's derive refuses a repeated key and accepts an array.
impl<'de> Deserialize<'de> for Manifest {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for Manifest {
    type Value = Self;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("an object that describes a package")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        fn value<'de, T: Lenient<'de>, A: MapAccess<'de>>(map: &mut A) -> std::result::Result<T, A::Error> {
            map.next_value::<Any<T>>().map(|any| any.0)
        }
        while let Some(field) = map.next_key()? {
            match field {
                Field::Name => self.name = value(&mut map)?,
                Field::Version => self.version = value(&mut map)?,
                Field::Dependencies => self.dependencies = value(&mut map)?,
                Field::OptionalDependencies => self.optional_dependencies = value(&mut map)?,
                Field::DevDependencies => self.dev_dependencies = value(&mut map)?,
                Field::PeerDependencies => self.peer_dependencies = value(&mut map)?,
                Field::PeerDependenciesMeta => self.peer_meta = value(&mut map)?,
                Field::OptionalPeers => {
                    let Names(names) = value(&mut map)?;
                    self.peer_meta = names.into_iter().map(|name| (name, PeerMeta { optional: true })).collect();
                }
                Field::Workspaces => self.workspaces = value(&mut map)?,
                Field::BundleDependencies => self.bundled = value(&mut map)?,
                Field::AcceptDependencies => self.accept_dependencies = value(&mut map)?,
                Field::Resolved => self.resolved = value(&mut map)?,
                Field::Link => self.link = value(&mut map)?,
                Field::InBundle => self.in_bundle = value(&mut map)?,
                Field::Other => drop(map.next_value::<IgnoredAny>()?),
            }
        }
        Ok(self)
    }
}

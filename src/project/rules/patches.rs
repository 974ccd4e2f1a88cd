//! The patches that a project applies to packages. Each is made for certain versions, and is lost when those go.

use serde::Serialize;
use serde_json::Value as Json;

use super::place::Place;
use crate::project::root::{Root, string_entries};
use crate::project::selector::{PackagePattern, split_name};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Patch {
    pub name: String,
    /// The versions that it is for; `null` for all of them.
    pub range: Option<String>,
    /// The patch itself, from the root.
    pub path: String,
    /// The setting that lists it; `null` for patch-package, which goes by the file's name.
    pub entry: Option<Place>,
}

impl Patch {
    pub fn applies_to(&self, name: &str, version: &str) -> bool {
        self.name == name && PackagePattern { name: name.to_owned(), range: self.range.clone() }.matches(name, version)
    }
}

/// A `patchedDependencies` setting, as pnpm, Bun and npm have it.
pub fn listed(setting: &Json, place: &Place) -> Vec<Patch> {
    let patch = |(key, path): (&str, &str)| {
        let (name, range) = split_name(key);
        let (name, range, path) = (name.to_owned(), range.map(str::to_owned), path.to_owned());
        Patch { name, range, path, entry: Some(place.below(key)) }
    };
    string_entries(setting).map(patch).collect()
}

/// Yarn's `resolutions` that lead to a patch.
pub fn of_resolutions(root: &Root) -> Vec<Patch> {
    let patch = |(key, spec): (&str, &str)| {
        let path = file_in_spec(spec)?.trim_start_matches("./").to_owned();
        let name = split_name(spec.strip_prefix("patch:")?).0.to_owned();
        Some(Patch { name, range: None, path, entry: Some(Place::in_manifest("resolutions").below(key)) })
    };
    string_entries(&root.package_json["resolutions"]).filter_map(patch).collect()
}

/// The files of patch-package, in the folder that a script gives it.
pub fn of_patch_package(root: &Root) -> Vec<Patch> {
    let scripts = string_entries(&root.package_json["scripts"]).map(|(_, script)| script);
    let Some(script) = scripts.into_iter().find(|script| script.contains("patch-package")) else { return Vec::new() };
    let mut words = script.split([' ', '=']).skip_while(|word| *word != "--patch-dir");
    let folder = words.nth(1).map_or("patches", |folder| folder.trim_matches(['"', '\'']));
    let files = std::fs::read_dir(root.path.join(folder)).into_iter().flatten().flatten();
    let patch = |file: String| {
        let (name, version) = subject_of(&file)?;
        Some(Patch { name, range: Some(version.to_owned()), path: format!("{folder}/{file}"), entry: None })
    };
    let mut patches: Vec<_> = files.filter_map(|file| patch(file.file_name().into_string().ok()?)).collect();
    patches.sort();
    patches
}

/// Reads `[parent++]@scope+name+1.0.0[+001+title][.dev].patch`.
fn subject_of(file: &str) -> Option<(String, &str)> {
    let mut parts = file.strip_suffix(".patch")?.trim_end_matches(".dev").rsplit("++").next()?.split('+');
    let first = parts.next()?;
    let name = if first.starts_with('@') { format!("{first}/{}", parts.next()?) } else { first.to_owned() };
    Some((name, parts.next()?))
}

/// The file of a spec in Yarn's `patch:` protocol.
pub fn file_in_spec(spec: &str) -> Option<&str> {
    let (_, file) = spec.strip_prefix("patch:")?.split_once('#')?;
    file.split("::").next().map(|file| file.trim_start_matches("~/"))
}

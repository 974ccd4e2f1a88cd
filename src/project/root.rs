//! From any folder in a project to its root, and the files there that configure it.

use std::path::{Path, PathBuf};

use serde_json::Value as Json;

use super::manager::LOCKFILES;
use super::manifest::Manifest;
use super::paths;
use super::text::{TextFile, io_error, is_absent};
use super::workspaces::Patterns;
use super::yaml::{Value, Yaml};
use crate::error::{Error, ErrorCode, Result};

pub struct Root {
    /// With links resolved.
    pub path: PathBuf,
    pub manifest: Manifest,
    /// All of package.json.
    pub package_json: Json,
    /// All of pnpm-workspace.yaml.
    pub pnpm_workspace: Json,
}

impl Root {
    pub fn find(start: &Path) -> Result<Self> {
        let real = real_folder(start).or_else(|error| plug_n_play_root(start).map_or(Err(error), real_folder))?;
        let mut nearest: Option<Self> = None;
        for folder in real.ancestors().filter(|folder| !is_installed_package(folder)) {
            let Some(found) = nearest.take_if(|root| !root.is_only_a_marker()) else {
                nearest = Self::read(folder)?.or(nearest);
                continue;
            };
            return found.or_enclosing_workspace();
        }
        nearest.ok_or_else(|| no_project(start, "no package.json here or in any folder above; --recursive looks below"))
    }

    fn read(folder: &Path) -> Result<Option<Self>> {
        let pnpm_workspace = read_yaml_settings(folder.join("pnpm-workspace.yaml"))?;
        let (manifest, package_json) = match Manifest::own_file(folder, true)? {
            Some(file) if is_another_tools(&file, &pnpm_workspace) => return Ok(None),
            Some(file) => (Manifest::parse_own(&file)?, Manifest::fields_of(&file)?),
            None if pnpm_workspace.is_null() => return Ok(None),
            None => Default::default(),
        };
        Ok(Some(Self { path: folder.to_owned(), manifest, package_json, pnpm_workspace }))
    }

    /// A manifest such as `{"type": "module"}` in a source folder does not start a project.
    fn is_only_a_marker(&self) -> bool {
        self.package_json.as_object().is_some_and(|fields| fields.len() == 1 && fields.contains_key("type"))
            && self.pnpm_workspace.is_null()
    }

    fn or_enclosing_workspace(self) -> Result<Self> {
        if !self.pnpm_workspace.is_null() {
            return Ok(self);
        }
        let mut root = self;
        for folder in root.path.clone().ancestors().skip(1) {
            let outer = match Self::read(folder) {
                Ok(Some(outer)) => outer,
                // A broken manifest above is this project's concern only if it may be its workspace root.
                Err(error) if !has_lockfile(&root.path) && has_lockfile(folder) => return Err(error),
                _ => continue,
            };
            let member = paths::relative(folder, &root.path).unwrap_or_default();
            let is_member = [outer.manifest_patterns(), outer.pnpm_patterns()].iter().any(|all| all.matches(&member));
            if is_member && (has_lockfile(folder) || !has_lockfile(&root.path) || outer.locks_each_workspace()?) {
                root = outer;
            }
        }
        Ok(root)
    }

    pub fn manifest_patterns(&self) -> Patterns {
        Patterns::new(&self.manifest.workspaces.patterns)
    }

    pub fn pnpm_patterns(&self) -> Patterns {
        Patterns::new(&strings(&self.pnpm_workspace["packages"]))
    }

    /// pnpm's `sharedWorkspaceLockfile: false`.
    pub fn locks_each_workspace(&self) -> Result<bool> {
        Ok(match self.pnpm_workspace.get("sharedWorkspaceLockfile") {
            _ if self.pnpm_workspace.is_null() => false,
            Some(shared) => *shared == false,
            None => self.flat_setting(".npmrc", "shared-workspace-lockfile")?.is_some_and(|shared| shared == "false"),
        })
    }

    pub fn has(&self, file: &str) -> bool {
        self.path.join(file).exists()
    }

    /// A `key = value` setting of an INI or TOML file in the root.
    pub fn flat_setting(&self, file: &str, key: &str) -> Result<Option<String>> {
        let Some(file) = TextFile::read(self.path.join(file))? else { return Ok(None) };
        let mut settings = file.text.lines().map(|line| {
            let line = line.split(['#', ';']).next().unwrap_or(line);
            line.split_once('=').unwrap_or((line, "true"))
        });
        let value = settings.rfind(|(name, _)| name.trim() == key);
        Ok(value.map(|(_, value)| value.trim().trim_matches(['"', '\'']).to_owned()))
    }
}

fn no_project(start: &Path, cause: &str) -> Error {
    Error::new(ErrorCode::ErrNoProject, format!("{}: {cause}", start.display()))
}

pub fn real_folder(start: &Path) -> Result<PathBuf> {
    match dunce::canonicalize(start) {
        Ok(real) if real.is_dir() => Ok(real),
        Ok(_) => Err(no_project(start, "not a folder; name the folder that holds package.json")),
        Err(error) if is_absent(&error) => Err(no_project(start, "no such folder")),
        Err(error) => Err(io_error(start, &error)),
    }
}

/// Under Plug'n'Play, a package's folder is made up: it lies in `.yarn/__virtual__`, or inside an archive.
fn plug_n_play_root(folder: &Path) -> Option<&Path> {
    let mut owners = folder.ancestors().filter(|above| above.ends_with(".yarn")).filter_map(Path::parent);
    owners.find(|owner| owner.join(".pnp.cjs").exists())
}

/// Haskell's hpack and others use pnpm's names for a manifest too, so these start a project only beside a file of pnpm's.
fn is_another_tools(manifest: &TextFile, pnpm_workspace: &Json) -> bool {
    !manifest.path.ends_with("package.json")
        && pnpm_workspace.is_null()
        && !manifest.path.with_file_name("pnpm-lock.yaml").exists()
}

pub fn has_lockfile(folder: &Path) -> bool {
    LOCKFILES.iter().any(|(file, _)| folder.join(file).exists())
}

/// A package in node_modules belongs to the project that installed it.
fn is_installed_package(folder: &Path) -> bool {
    let name = |path: Option<&Path>| path.and_then(Path::file_name).unwrap_or_default().to_string_lossy().into_owned();
    folder.ancestors().any(|above| {
        let parent = name(above.parent());
        parent == "node_modules" || (parent.starts_with('@') && name(above.ancestors().nth(2)) == "node_modules")
    })
}

/// `Null` when the file is absent, and an object otherwise.
pub fn read_yaml_settings(path: PathBuf) -> Result<Json> {
    let Some(file) = TextFile::read(path)? else { return Ok(Json::Null) };
    match Yaml::parse(&file)?.documents().next().map_or(Json::Null, Value::to_json) {
        Json::Null => Ok(Json::Object(serde_json::Map::new())),
        settings @ Json::Object(_) => Ok(settings),
        _ => Err(file.require_intact().err().unwrap_or_else(|| file.parse_error(1, "expected a map of settings"))),
    }
}

pub fn strings(list: &Json) -> Vec<String> {
    list.as_array().into_iter().flatten().filter_map(Json::as_str).map(str::to_owned).collect()
}

pub fn entries(object: &Json) -> impl Iterator<Item = (&str, &Json)> {
    object.as_object().into_iter().flatten().map(|(key, value)| (key.as_str(), value))
}

pub fn string_entries(object: &Json) -> impl Iterator<Item = (&str, &str)> {
    entries(object).filter_map(|(key, value)| Some((key, value.as_str()?)))
}

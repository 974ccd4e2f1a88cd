//! What the shell must know of a project to fingerprint it, to choose its registries and to write to it.

use std::collections::BTreeMap;

use serde::Serialize;

use super::detect::branch_lockfile;
use super::manager::LOCKFILES;
use super::manifest::Section;
use super::manifest::file_names;
use super::rules::{Patch, Place, ReleaseAge};
use super::{Manager, Project, paths};

/// The managers' settings files in the root.
const SETTINGS_FILES: [&str; 5] = ["pnpm-workspace.yaml", ".yarnrc.yml", ".npmrc", ".yarnrc", "bunfig.toml"];

/// Files are named from the root, with `/`, and need not exist.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct ProjectDescription {
    pub root: String,
    pub manager: Manager,
    /// The manager's major version, if the project's files tell.
    #[cfg_attr(test, ts(type = "number | null"))]
    pub major: Option<u64>,
    /// The whole path of a `rush.json` at or above the root.
    pub rush_file: Option<String>,
    /// Folders, the root's first.
    pub workspaces: Vec<String>,
    /// By folder.
    pub manifests: BTreeMap<String, String>,
    /// In the order in which they decide a name that several declare.
    pub sections: Vec<Section>,
    /// The lockfile that holds each workspace's dependencies, by folder; `null` where there is none yet.
    pub locked_in: BTreeMap<String, Option<String>>,
    /// The name that the manager gives a lockfile that it makes.
    pub new_lockfile: String,
    /// pnpm's `lockfileDir`, where pnpm-workspace.yaml has it.
    pub lockfile_dir: Option<String>,
    /// Every lockfile that some manager could write.
    pub lockfiles: Vec<String>,
    pub settings_files: Vec<String>,
    /// The project's own code that its manager runs while it resolves. These exist.
    pub hooks: Vec<String>,
    pub catalogs: BTreeMap<String, Place>,
    pub overrides_file: String,
    pub patches: Vec<Patch>,
    /// Yarn's `resolutions` in the `patch:` protocol.
    pub patch_resolutions: Vec<Patch>,
    pub release_age: ReleaseAge,
}

impl Project {
    pub fn describe(&self) -> ProjectDescription {
        let Self { root, rules, detection, .. } = self;
        let folders = || self.workspaces.iter().map(|workspace| workspace.folder.clone());
        let of_branch = rules.locks_each_branch.then(|| paths::relative(root, &branch_lockfile(root)?)).flatten();
        let own_lockfile = |folder: &str| detection.locks_each_workspace.then(|| paths::join(folder, "pnpm-lock.yaml"));
        let locked_in = |folder: &str| match own_lockfile(folder) {
            Some(file) => root.join(&file).exists().then_some(file),
            None => of_branch.clone().or(detection.lockfile.map(str::to_owned)),
        };
        let in_root = LOCKFILES.iter().map(|(file, _)| (*file).to_owned()).chain(of_branch.clone());
        let rush_file = root.ancestors().map(|folder| folder.join("rush.json")).find(|file| file.is_file());
        ProjectDescription {
            root: root.to_string_lossy().into_owned(),
            manager: rules.manager,
            major: detection.major,
            rush_file: rush_file.map(|file| file.to_string_lossy().into_owned()),
            workspaces: folders().collect(),
            manifests: folders().map(|folder| (folder.clone(), self.manifest_file(&folder))).collect(),
            sections: Section::in_order(rules.dev_decides()).to_vec(),
            locked_in: folders().map(|folder| (folder.clone(), locked_in(&folder))).collect(),
            new_lockfile: rules.manager.new_lockfile().to_owned(),
            lockfile_dir: rules.lockfile_dir.clone(),
            lockfiles: in_root.chain(folders().skip(1).filter_map(|folder| own_lockfile(&folder))).collect(),
            settings_files: SETTINGS_FILES.map(str::to_owned).into(),
            hooks: rules.hooks.iter().filter(|file| root.join(file).exists()).cloned().collect(),
            catalogs: rules.catalogs.places().map(|(name, place)| (name.to_owned(), place.clone())).collect(),
            overrides_file: self.overrides_file().to_owned(),
            patches: rules.patches.clone(),
            patch_resolutions: rules.patch_resolutions.clone(),
            release_age: rules.release_age.clone(),
        }
    }

    /// The manifest of the workspace in `folder`, from the root.
    pub fn manifest_file(&self, folder: &str) -> String {
        let names = file_names(self.rules.manager == Manager::Pnpm);
        let is_there = |name: &&&str| names.len() > 1 && self.root.join(folder).join(name).exists();
        paths::join(folder, names.iter().find(is_there).unwrap_or(&names[0]))
    }
}

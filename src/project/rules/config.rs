//! Where each manager keeps the settings that bear on peers.

use serde_json::Value as Json;

use super::place::ungrouped;
use super::{Extensions, NPM_EXTENSIONS, Overrides, PeerRules, Place, Prereleases, ReleaseAge, Rules, patches};
use crate::error::Result;
use crate::project::detect::{Detection, yarn_lockfile_format};
use crate::project::manager::Manager;
use crate::project::root::{Root, read_yaml_settings, string_entries, strings};
use crate::project::text::TextFile;
use crate::range::Version;

impl Rules {
    pub fn read(root: &Root, detection: &Detection) -> Result<Self> {
        let manager = detection.manager;
        let mut rules = Self { manager, root_provides: true, overrides: Overrides::new(manager), ..Self::default() };
        match manager {
            Manager::Npm => rules.read_npm(root, detection)?,
            Manager::Pnpm => rules.read_pnpm(root, detection.major)?,
            Manager::Yarn => rules.read_yarn(root, detection)?,
            Manager::Bun => rules.read_bun(root)?,
            Manager::YarnClassic => {
                rules.prereleases = Prereleases::BothWithinBounds;
                rules.overrides.add_resolutions(root);
                rules.overrides_spare_peers = true;
            }
        }
        rules.patches.extend(patches::of_patch_package(root));
        Ok(rules)
    }

    fn read_listed_patches(&mut self, root: &Root) {
        let key = "patchedDependencies";
        self.patches = patches::listed(&root.package_json[key], &Place::in_manifest(key));
    }

    fn read_npm(&mut self, root: &Root, detection: &Detection) -> Result<()> {
        self.forbids_nested_peers = !detection.assumed;
        self.legacy_peer_deps = root.flat_setting(".npmrc", "legacy-peer-deps")?.is_some_and(|value| value == "true");
        self.installs_peers = !self.legacy_peer_deps;
        self.overrides.add_npm(root);
        if detection.major.is_none_or(|major| major >= 12) {
            self.extensions = Extensions::new(Manager::Npm, &root.package_json["packageExtensions"], false);
            self.hooks = NPM_EXTENSIONS.map(str::to_owned).into();
            self.read_listed_patches(root);
        }
        Ok(())
    }

    /// Without a version to go by, every place that some pnpm reads counts.
    fn read_pnpm(&mut self, root: &Root, major: Option<u64>) -> Result<()> {
        let reads_old_places = major.is_none_or(|major| major < 11);
        let reads_workspace_file = major.is_none_or(|major| major >= 10);
        let setting = |key: &str| {
            let new = root.pnpm_workspace.get(key).filter(|_| reads_workspace_file);
            new.or(root.package_json["pnpm"].get(key).filter(|_| reads_old_places)).unwrap_or(&Json::Null)
        };
        let scalar = |key: &str, npmrc_key: &str| match setting(key) {
            Json::Bool(value) => Ok(Some(value.to_string())),
            Json::String(value) => Ok(Some(value.clone())),
            _ if reads_old_places => root.flat_setting(".npmrc", npmrc_key),
            _ => Ok(None),
        };
        let flag = |key, npmrc_key, default| {
            scalar(key, npmrc_key).map(|value| value.map_or(default, |value| value == "true"))
        };

        self.prereleases = match major {
            Some(..=10) => Prereleases::IncludedOrReleased,
            Some(11) => Prereleases::Included,
            _ => Prereleases::WithinBounds,
        };
        let since_8 = major.is_none_or(|major| major >= 8);
        self.overrides_spare_peers = !since_8;
        self.lockfile_dir = root.pnpm_workspace["lockfileDir"].as_str().map(str::to_owned);
        self.installs_peers = flag("autoInstallPeers", "auto-install-peers", since_8)?;
        self.root_provides = flag("resolvePeersFromWorkspaceRoot", "resolve-peers-from-workspace-root", since_8)?;
        self.locks_each_branch = flag("gitBranchLockfile", "git-branch-lockfile", false)?;
        let place_of = |key: &str| match reads_workspace_file && root.pnpm_workspace.get(key).is_some() {
            true => Place::top_of("pnpm-workspace.yaml").below(key),
            false => Place::in_manifest("pnpm").below(key),
        };
        let (age, exempt) =
            (&root.pnpm_workspace["minimumReleaseAge"], &root.pnpm_workspace["minimumReleaseAgeExclude"]);
        let age = ReleaseAge::read("pnpm-workspace.yaml", (age, "m"), exempt);
        self.release_age = if major.is_none_or(|major| major >= 11) { age.or_a_day("pnpm") } else { age };
        self.patches = patches::listed(setting("patchedDependencies"), &place_of("patchedDependencies"));
        self.hooks = match (scalar("pnpmfile", "pnpmfile")?, strings(setting("pnpmfile"))) {
            _ if flag("ignorePnpmfile", "ignore-pnpmfile", false)? => Vec::new(),
            (_, listed) if !listed.is_empty() => listed,
            (Some(file), _) => vec![file],
            _ => [".pnpmfile.mjs", ".pnpmfile.cjs"].map(str::to_owned).into(),
        };
        self.catalogs.add(&root.pnpm_workspace, &Place::top_of("pnpm-workspace.yaml"));
        self.read_pnpm_overrides(root, major, setting("overrides"));
        if reads_old_places {
            self.overrides.add_pnpm(
                &root.package_json["resolutions"],
                &Place::in_manifest("resolutions"),
                &root.manifest,
            );
        }
        let with_built_in = !flag("ignoreCompatibilityDb", "ignore-compatibility-db", false)?;
        self.extensions = Extensions::new(Manager::Pnpm, setting("packageExtensions"), with_built_in);
        let peer_rules = setting("peerDependencyRules");
        let allowed = string_entries(&peer_rules["allowedVersions"]);
        self.peer_rules = PeerRules {
            ignore_missing: strings(&peer_rules["ignoreMissing"]),
            allow_any: strings(&peer_rules["allowAny"]),
            allowed_versions: allowed.map(|(key, range)| (key.to_owned(), range.to_owned())).collect(),
        };
        Ok(())
    }

    fn read_pnpm_overrides(&mut self, root: &Root, major: Option<u64>, setting: &Json) {
        let is_in_workspace_file = !setting.is_null() && root.pnpm_workspace["overrides"] == *setting;
        let place = match is_in_workspace_file {
            true => Place { file: "pnpm-workspace.yaml", keys: vec!["overrides".to_owned()] },
            false => Place::in_manifest("pnpm").below("overrides"),
        };
        let (rules, place) = ungrouped(setting, place, "rules");
        self.overrides.add_pnpm(rules, &place, &root.manifest);
        self.has_overrides_in_workspace_file = match major {
            _ if is_in_workspace_file => Some(true),
            Some(major) => Some(major >= 11),
            None => root.package_json["pnpm"].is_object().then_some(false),
        };
    }

    fn read_yarn(&mut self, root: &Root, detection: &Detection) -> Result<()> {
        let settings = read_yaml_settings(root.path.join(".yarnrc.yml"))?;
        self.prereleases = Prereleases::IncludedOrReleased;
        self.root_provides = false;
        let (age, exempt) = (&settings["npmMinimalAgeGate"], &settings["npmPreapprovedPackages"]);
        let age = ReleaseAge::read(".yarnrc.yml", (age, "m"), exempt);
        let has_default = detection.major.is_none_or(|major| major >= 4)
            && detection.version.as_ref().is_none_or(|version| *version >= Version::new(4, 15, 0));
        // Yarn turns the wait off when it takes over an older lockfile.
        let waits = has_default && yarn_lockfile_format(root).is_none_or(|format| format >= 10);
        self.release_age = if waits { age.or_a_day("Yarn") } else { age };
        self.catalogs.add(&settings, &Place::top_of(".yarnrc.yml"));
        self.overrides.add_resolutions(root);
        self.overrides_spare_peers = true;
        self.patch_resolutions = patches::of_resolutions(root);
        self.extensions = Extensions::new(Manager::Yarn, &settings["packageExtensions"], true);
        Ok(())
    }

    fn read_bun(&mut self, root: &Root) -> Result<()> {
        let install = bun_install_settings(root)?;
        self.installs_peers = install["peer"] != false;
        self.isolated = install["linker"].as_str().map(|linker| linker == "isolated");
        let (age, exempt) = (&install["minimumReleaseAge"], &install["minimumReleaseAgeExcludes"]);
        self.release_age = ReleaseAge::read("bunfig.toml", (age, "s"), exempt);
        self.read_listed_patches(root);
        self.catalogs.add(&root.package_json, &Place::top_of("package.json"));
        self.catalogs.add(&root.package_json["workspaces"], &Place::in_manifest("workspaces"));
        self.overrides.add_npm(root);
        self.overrides.add_resolutions(root);
        Ok(())
    }
}

/// The `install` table of bunfig.toml. An error gives the line alone, since the text may hold a token.
fn bun_install_settings(root: &Root) -> Result<Json> {
    let Some(file) = TextFile::read(root.path.join("bunfig.toml"))? else { return Ok(Json::Null) };
    let mut settings: Json = toml::from_str(&file.text).map_err(|error| {
        file.parse_error(file.line_at(error.span().map_or(0, |span| span.start)), "this is not valid TOML")
    })?;
    Ok(settings.get_mut("install").map(Json::take).unwrap_or_default())
}

//! From a folder to one [`Graph`] and the project's [`Rules`]. The only Rust that reads files.

pub mod baseline;
mod context;
mod contexts;
pub mod description;
mod detect;
pub mod graph;
mod installed;
mod json;
pub(crate) mod lenient;
mod links;
pub mod lockfile;
mod manager;
pub mod manifest;
pub mod matcher;
mod nested;
mod paths;
pub mod repository;
mod root;
pub mod rules;
pub mod selector;
pub mod settings;
pub mod supply;
#[cfg(test)]
mod tests;
pub mod text;
mod walk;
mod workspaces;
pub mod yaml;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use self::baseline::KnownProblem;
pub use self::context::Context;
pub use self::detect::Detection;
use self::graph::Graph;
use self::lockfile::{Locked, Parsed};
pub use self::manager::Manager;
use self::manifest::{Manifest, Specs};
use self::root::Root;
use self::rules::Rules;
use self::settings::{CheckOptions, CheckSource};
use self::supply::Supply;
use self::text::TextFile;
use self::workspaces::Patterns;
pub use self::workspaces::Workspace;
use crate::error::{Error, ErrorCode, Result};

/// What a project says about itself, before any package is read.
#[derive(Default)]
pub struct Project {
    pub root: PathBuf,
    /// The root first, then the others by folder.
    pub workspaces: Vec<Workspace>,
    pub detection: Detection,
    pub rules: Rules,
    pub options: CheckOptions,
    pub unknown_settings: Vec<String>,
    pub baseline: BTreeSet<KnownProblem>,
    /// The root's `engines.node`.
    pub node_range: Option<String>,
    /// Under Yarn classic, where it matters: the root's dependencies in the order in which they are written.
    pub root_order: Vec<String>,
}

/// A project's packages, from one source.
#[derive(Default)]
pub struct Packages {
    pub graph: Graph,
    /// Never `Auto`.
    pub source: CheckSource,
    /// For a lockfile, as in [`Locked`].
    pub recorded: Vec<Option<Specs>>,
    pub drift: Vec<String>,
    /// A file of code that rewrites manifests at install time, whose effect is not on disk.
    pub unrun_hook: Option<&'static str>,
    /// For a project that declares nothing: the folders of the separate projects below it.
    pub projects_below: Vec<String>,
}

impl Project {
    /// The project that `folder` is in.
    pub fn open(folder: &Path, options: CheckOptions) -> Result<Self> {
        let (mut project, patterns) = Self::open_root(folder, options)?;
        project.workspaces.extend(project.members(&patterns)?);
        Ok(project)
    }

    /// The project and the packages that its options ask for. A lockfile is parsed while workspaces are looked for.
    pub fn load(folder: &Path, options: CheckOptions, supply: Supply) -> Result<(Self, Packages)> {
        let (mut project, patterns) = Self::open_root(folder, options)?;
        let source = project.options.source.unwrap_or_default();
        let needs_lockfile = source == CheckSource::Lockfile || !project.root.join("node_modules").exists();
        let mut file = None;
        let slot = &mut file;
        // Whatever goes wrong here goes wrong again, and is reported, if the lockfile is in fact needed.
        let parse_early = || {
            let file = needs_lockfile.then(|| project.lockfile(Supply::default()).ok())??;
            Parsed::new({ slot }.insert(file), project.rules.manager).ok()
        };
        let mut members = Ok(Vec::new());
        // This thread parses, since it is running already, while the pool is still starting.
        let parsed = rayon::in_place_scope(|scope| {
            scope.spawn(|_| members = project.members(&patterns));
            parse_early()
        });
        project.workspaces.extend(members?);
        let mut packages = project.packages(source, parsed, supply)?;
        if !project.context(supply).declares_anything() {
            // Only a hint rests on this, so a folder that cannot be listed fails nothing.
            packages.projects_below = nested::below(&project.root).unwrap_or_default();
        }
        Ok((project, packages))
    }

    fn members(&self, patterns: &Patterns) -> Result<Vec<Workspace>> {
        let mut members = patterns.find(&self.root, self.rules.manager)?;
        members.iter_mut().for_each(|member| member.manifest.dev_decides = self.rules.dev_decides());
        Ok(members)
    }

    fn open_root(folder: &Path, options: CheckOptions) -> Result<(Self, Patterns)> {
        let root = Root::find(folder)?;
        let (options, unknown_settings) = options.over_settings_of(&root)?;
        let detection = detect::detect(&root, options.manager)?;
        let rules = Rules::read(&root, &detection)?;
        let patterns = if rules.manager == Manager::Pnpm { root.pnpm_patterns() } else { root.manifest_patterns() };
        let node_range = root.package_json["engines"]["node"].as_str().map(str::to_owned);
        let sections = ["dependencies", "devDependencies", "optionalDependencies"].into_iter();
        let written = sections.filter(|_| rules.manager == Manager::YarnClassic).map(|key| &root.package_json[key]);
        let root_order = written.flat_map(root::entries).map(|(name, _)| name.to_owned()).collect();
        let manifest = Manifest { dev_decides: rules.dev_decides(), ..root.manifest };
        let workspaces = vec![Workspace { folder: ".".to_owned(), manifest }];
        let baseline =
            options.baseline.as_deref().filter(|path| options.allow_missing_baseline != Some(true) || path.exists());
        let baseline = baseline.map(baseline::read).transpose()?.unwrap_or_default();
        let project = Self {
            root: root.path,
            workspaces,
            detection,
            rules,
            options,
            unknown_settings,
            baseline,
            node_range,
            root_order,
        };
        Ok((project, patterns))
    }

    /// The file in which the project's manager looks for overrides.
    pub fn overrides_file(&self) -> &'static str {
        let is_before_pnpm_9 =
            || self.lockfile(Supply::default()).is_ok_and(|file| file.text.starts_with("lockfileVersion: '6"));
        let is_in_workspace_file = || self.rules.has_overrides_in_workspace_file.unwrap_or_else(|| !is_before_pnpm_9());
        if self.rules.manager == Manager::Pnpm && is_in_workspace_file() {
            "pnpm-workspace.yaml"
        } else {
            "package.json"
        }
    }

    fn context<'a>(&'a self, supply: Supply<'a>) -> Context<'a> {
        let Self { root, workspaces, rules, root_order, detection, .. } = self;
        Context { root, workspaces, rules, root_order, locks_each_workspace: detection.locks_each_workspace, supply }
    }

    /// What a plan starts from; `None` when nothing is locked yet. An install stands in for a lockfile whose peers
    /// cannot all be had.
    pub fn locked_packages(&self, supply: Supply) -> Result<Option<Packages>> {
        if self.detection.lockfile.is_none() && self.workspace_lockfiles()?.is_empty() {
            return Ok(None);
        }
        let locked = self.packages(CheckSource::Lockfile, None, supply);
        let lacks_peers = match &locked {
            Ok(packages) => packages.graph.nodes.iter().any(|node| node.unread.is_some()),
            Err(error) => error.code == ErrorCode::ErrSource,
        };
        if lacks_peers && installed::exists(&self.root, &self.workspaces)? { self.installed() } else { locked }
            .map(Some)
    }

    fn packages(&self, source: CheckSource, parsed: Option<Parsed>, supply: Supply) -> Result<Packages> {
        // Plug'n'Play keeps packages in archives; its lockfile is the install.
        let is_pnp = self.rules.manager == Manager::Yarn && self.root.join(".pnp.cjs").exists();
        let is_installed = || Ok::<_, Error>(!is_pnp && installed::exists(&self.root, &self.workspaces)?);
        if source != CheckSource::Lockfile && is_installed()? {
            return self.installed();
        }
        let locked = match (source, parsed) {
            (CheckSource::Installed, _) if !is_pnp => Err(self.nothing_to_read("nothing is installed")),
            _ if self.detection.locks_each_workspace => self.locked_apart(),
            (_, Some(parsed)) => self.locked(&parsed, supply),
            (_, None) => self.lockfile(supply).and_then(|file| self.read_lockfile(&file, supply)),
        };
        match locked {
            Err(error) if error.code == ErrorCode::ErrNoPeerData => {
                let holds_no_peers = self.detection.lockfile.is_some() && is_installed()?;
                if holds_no_peers || !self.context(supply).declares_anything() { self.installed() } else { Err(error) }
            }
            other => other,
        }
    }

    fn nothing_to_read(&self, cause: &str) -> Error {
        let cure = format!("run `{} install` and check again", self.rules.manager.command());
        Error::new(ErrorCode::ErrNoPeerData, format!("{}: {cause}; {cure}", self.root.display()))
    }

    fn installed(&self) -> Result<Packages> {
        let mut graph = installed::read(&self.context(Supply::default()))?;
        links::bind_to_consumers(&mut graph, self.workspaces.len(), &self.rules, true);
        let mut hooks = rules::NPM_EXTENSIONS.into_iter();
        let unrun_hook = hooks.find(|file| self.rules.manager == Manager::Npm && self.root.join(file).exists());
        Ok(Packages { graph, source: CheckSource::Installed, unrun_hook, ..Packages::default() })
    }

    fn no_lockfile(&self) -> Error {
        self.nothing_to_read(&format!("there is no {} lockfile to read", self.rules.manager.command()))
    }

    fn lockfile(&self, supply: Supply) -> Result<TextFile> {
        let of_branch = self.rules.locks_each_branch.then(|| detect::branch_lockfile(&self.root)).flatten();
        let path = of_branch.or_else(|| Some(self.root.join(self.detection.lockfile?)));
        match path.ok_or_else(|| self.no_lockfile())? {
            path if path.ends_with("bun.lockb") => self.converted(path, supply),
            path => TextFile::read(path)?.ok_or_else(|| self.no_lockfile()),
        }
    }

    fn converted(&self, path: PathBuf, supply: Supply) -> Result<TextFile> {
        let manifests = self.workspaces.iter().map(|workspace| self.manifest_file(&workspace.folder));
        let files: Vec<_> = manifests.chain(self.rules.patches.iter().map(|patch| patch.path.clone())).collect();
        let Some(text) = supply.bun.map_or(Ok(None), |bun| bun.text_lockfile(&self.root, &files))? else {
            let cure = "convert it with `bun install --save-text-lockfile`, or install and check node_modules";
            let message = format!("{}: Bun's binary lockfile is not supported; {cure}", path.display());
            return Err(Error::new(ErrorCode::ErrUnsupported, message));
        };
        Ok(TextFile::decode(path, text))
    }

    /// Those that exist, by folder, where each workspace has its own.
    fn workspace_lockfiles(&self) -> Result<Vec<(&str, TextFile)>> {
        let workspaces = self.workspaces.iter().filter(|_| self.detection.locks_each_workspace);
        let files = workspaces.filter_map(|Workspace { folder, .. }| {
            let file = TextFile::read(self.root.join(paths::join(folder, "pnpm-lock.yaml"))).transpose()?;
            Some(file.map(|file| (folder.as_str(), file)))
        });
        files.collect()
    }

    fn locked_apart(&self) -> Result<Packages> {
        let files = Some(self.workspace_lockfiles()?).filter(|files| !files.is_empty());
        let locked = lockfile::read_each(&files.ok_or_else(|| self.no_lockfile())?, &self.context(Supply::default()))?;
        Ok(self.packages_of(locked, true))
    }

    pub fn read_lockfile(&self, file: &TextFile, supply: Supply) -> Result<Packages> {
        self.locked(&Parsed::new(file, self.rules.manager)?, supply)
    }

    fn locked(&self, parsed: &Parsed, supply: Supply) -> Result<Packages> {
        // Yarn berry's reader has bound every package to its parent already.
        Ok(self.packages_of(parsed.read(&self.context(supply))?, !matches!(parsed, Parsed::Yarn(..))))
    }

    fn packages_of(&self, Locked { mut graph, recorded, drift }: Locked, binds_links: bool) -> Packages {
        if binds_links {
            links::bind_to_consumers(&mut graph, self.workspaces.len(), &self.rules, false);
        }
        Packages { graph, source: CheckSource::Lockfile, recorded, drift, ..Packages::default() }
    }
}

//! Which package manager a project uses.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::manager::{LOCKFILES, Manager};
use super::root::Root;
use super::selector::split_name;
use super::text::TextFile;
use crate::error::{Error, ErrorCode, Result};
use crate::range::Version;

const INSTALL_MARKERS: [(&str, Manager); 7] = [
    (".pnp.cjs", Manager::Yarn),
    ("node_modules/.pnpm", Manager::Pnpm),
    ("node_modules/.modules.yaml", Manager::Pnpm),
    ("node_modules/.bun", Manager::Bun),
    ("node_modules/.yarn-state.yml", Manager::Yarn),
    ("node_modules/.yarn-integrity", Manager::YarnClassic),
    ("node_modules/.package-lock.json", Manager::Npm),
];

const CONFIG_MARKERS: [(&str, Manager); 3] =
    [("pnpm-workspace.yaml", Manager::Pnpm), (".yarnrc.yml", Manager::Yarn), ("bunfig.toml", Manager::Bun)];

#[derive(Debug, Default)]
pub struct Detection {
    pub manager: Manager,
    /// From `packageManager`, or from a pnpm lockfile that no pnpm after 7 writes.
    pub major: Option<u64>,
    /// The very version, where the project names one.
    pub version: Option<Version>,
    /// Nothing names a manager, and npm's rules stand in.
    pub assumed: bool,
    pub lockfile: Option<&'static str>,
    /// Each workspace has a lockfile of its own.
    pub locks_each_workspace: bool,
    /// Other managers' lockfiles, when nothing but precedence or the layout ruled them out.
    pub passed_over: Vec<&'static str>,
}

pub fn detect(root: &Root, chosen: Option<Manager>) -> Result<Detection> {
    let declared = declared_manager(root, chosen.is_some())?;
    let first_present =
        |markers: &[(&str, Manager)]| markers.iter().find(|(file, _)| root.has(file)).map(|found| found.1);
    let lockfiles: Vec<_> = LOCKFILES.into_iter().filter(|(file, _)| root.has(file)).collect();
    let is_of = |manager: Manager| move |(_, owner): &&(&str, Manager)| owner.command() == manager.command();

    let stated = chosen.or(declared.map(|(manager, _)| manager));
    let found = stated.or_else(|| {
        let installed = first_present(&INSTALL_MARKERS);
        let locked = installed.and_then(|manager| lockfiles.iter().find(is_of(manager))).or(lockfiles.first());
        match locked {
            Some((_, Manager::Yarn)) if is_classic_lockfile(root) => Some(Manager::YarnClassic),
            Some(&(_, manager)) => Some(manager),
            None => installed.or_else(|| first_present(&CONFIG_MARKERS)),
        }
    });
    let manager = found.unwrap_or_default();
    let version = declared.filter(|(declared, _)| *declared == manager).and_then(|(_, version)| version);
    let major = version.and_then(major_of).or_else(|| (manager == Manager::Pnpm).then(|| old_pnpm_major(root))?);
    let reads = |(file, _): &&(&str, Manager)| !(*file == "npm-shrinkwrap.json" && major >= Some(12));
    let others = lockfiles.iter().filter(|lockfile| stated.is_none() && !is_of(manager)(lockfile));
    Ok(Detection {
        manager,
        major,
        version: version.and_then(|text| Version::parse(text, false)),
        assumed: found.is_none(),
        lockfile: lockfiles.iter().filter(reads).find(is_of(manager)).map(|(file, _)| *file),
        locks_each_workspace: manager == Manager::Pnpm && root.locks_each_workspace()?,
        passed_over: others.map(|(file, _)| *file).collect(),
    })
}

fn declared_manager(root: &Root, overruled: bool) -> Result<Option<(Manager, Option<&str>)>> {
    let field = root.package_json["packageManager"].as_str().filter(|text| !text.is_empty());
    let Some((name, version)) = field.map(split_name).or_else(|| development_engine(root)) else { return Ok(None) };
    let major = version.and_then(major_of);
    let manager = match name {
        "npm" => Manager::Npm,
        "pnpm" => Manager::Pnpm,
        "bun" => Manager::Bun,
        "yarn" if major.map_or_else(|| is_classic_lockfile(root), |major| major < 2) => Manager::YarnClassic,
        "yarn" => Manager::Yarn,
        _ if overruled => return Ok(None),
        _ => {
            let file = root.path.join("package.json");
            let cause = format!("the package manager \"{name}\" is not supported; choose one with --manager");
            return Err(Error::new(ErrorCode::ErrUnsupported, format!("{}: {cause}", file.display())));
        }
    };
    Ok(Some((manager, version)))
}

/// The first number of a version or a range.
fn major_of(text: &str) -> Option<u64> {
    text.split(|c: char| !c.is_ascii_digit()).find(|part| !part.is_empty())?.parse().ok()
}

/// The name and version in `devEngines`. A list holds alternatives, which name a manager only if they all agree on it.
fn development_engine(root: &Root) -> Option<(&str, Option<&str>)> {
    let engine = &root.package_json["devEngines"]["packageManager"];
    let (first, others) = engine.as_array().map_or(std::slice::from_ref(engine), Vec::as_slice).split_first()?;
    let agreed = |key| first[key].as_str().filter(|_| others.iter().all(|other| other[key] == first[key]));
    Some((agreed("name")?, agreed("version")))
}

/// `None` for a file that cannot be read, which is reported when it is needed.
fn head_of(root: &Root, file: &str) -> Option<String> {
    let (path, mut head) = (root.path.join(file), Vec::new());
    let read =
        path.is_file() && std::fs::File::open(&path).and_then(|file| file.take(2048).read_to_end(&mut head)).is_ok();
    read.then(|| TextFile::decode(path, head).text)
}

fn is_classic_lockfile(root: &Root) -> bool {
    head_of(root, "yarn.lock").is_some_and(|head| !head.contains("__metadata"))
}

/// The `version` in the `__metadata` of Yarn berry's lockfile.
pub fn yarn_lockfile_format(root: &Root) -> Option<u64> {
    let head = head_of(root, "yarn.lock")?;
    head.lines().find_map(|line| line.trim().strip_prefix("version:"))?.trim().parse().ok()
}

fn old_pnpm_major(root: &Root) -> Option<u64> {
    let head = head_of(root, "pnpm-lock.yaml")?;
    let version = head.lines().find_map(|line| line.strip_prefix("lockfileVersion:"))?;
    let minor = version.trim_matches([' ', '\'', '"']).strip_prefix("5.")?;
    Some(if minor.starts_with('4') { 7 } else { 6 })
}

/// pnpm's lockfile for the git branch that is checked out, if there is one.
pub fn branch_lockfile(root: &Path) -> Option<PathBuf> {
    let text_of = |path: PathBuf| Some(TextFile::read(path).ok()??.text);
    let top = root.ancestors().find(|folder| folder.join(".git").exists())?;
    // In a worktree or a submodule, `.git` is a file that names the real folder.
    let pointer = text_of(top.join(".git"));
    let git = pointer.as_deref().and_then(|text| text.strip_prefix("gitdir:")).map_or(".git", str::trim);
    let head = text_of(top.join(git).join("HEAD"))?;
    let branch = head.trim().strip_prefix("ref: refs/heads/")?;
    let branch = branch.replace(|letter: char| !letter.is_ascii_alphanumeric() && !".-_".contains(letter), "!");
    Some(root.join(format!("pnpm-lock.{}.yaml", branch.to_lowercase()))).filter(|path| path.exists())
}

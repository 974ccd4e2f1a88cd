//! From a graph and its rules to a report. No I/O.

mod copies;
pub mod judge;
pub mod memory;
mod peers;
pub mod report;
mod routes;
pub mod silence;
mod stale;
pub mod why;

use self::report::{Concern, Report, Warning};
use self::routes::Routes;
pub use self::routes::chosen_workspaces;
use self::silence::Silencer;
use crate::error::{Error, ErrorCode, Result, printable};
use crate::project::settings::CheckSource;
use crate::project::{Packages, Project};

const SHOWN_FOLDERS: usize = 8;
/// Fewer are judged sooner than another thread wakes.
const FEW_PACKAGES: usize = 500;

pub fn check(project: &Project, packages: &Packages) -> Result<Report> {
    let options = &project.options;
    let routes = Routes::new(project, &packages.graph)?;
    let judge = || peers::judge_all(project, &routes, packages.source == CheckSource::Lockfile);
    let is_whole = options.package.is_none();
    let duplicates = || if is_whole { copies::duplicates(&routes, project.rules.manager) } else { Vec::new() };
    let stale = || is_whole.then(|| stale::out_of_step(project, packages, &routes)).flatten();
    let (judged, (duplicates, stale)) = if packages.graph.nodes.len() < FEW_PACKAGES {
        (judge(), (duplicates(), stale()))
    } else {
        rayon::join(judge, || rayon::join(duplicates, stale))
    };
    let (mut problems, mut warnings) = judged?;
    warnings.extend(peers::unread(project, &routes)?);
    let mut idle_rules = Vec::new();
    match &options.package {
        Some(name) if routes.covered().all(|id| packages.graph[id].name != *name) => {
            let message = format!("{}: the project has no package named \"{name}\"", project.root.display());
            return Err(Error::new(ErrorCode::ErrInvalidArg, message));
        }
        Some(_) => {}
        None => {
            warnings.extend(duplicates.into_iter().chain(stale));
            for pattern in options.single_copy.iter().flatten() {
                match copies::extra_copies(&routes, pattern)? {
                    Some(extra) => problems.extend(extra),
                    None => idle_rules.push(Warning::on_root(
                        Concern::UnusedRule,
                        format!("the rule singleCopy \"{pattern}\" matches no package"),
                    )),
                }
            }
        }
    }
    idle_rules.extend(Silencer::new(project).apply(&mut problems, &mut warnings));
    // A rule may well be meant for the part that this check left out.
    let is_narrowed = options.production == Some(true)
        || options.direct == Some(true)
        || options.package.is_some()
        || options.workspaces.is_some();
    warnings.extend(idle_rules.into_iter().filter(|_| !is_narrowed));
    warnings.extend(setup_warnings(project, packages));
    warnings.iter_mut().for_each(|warning| warning.message = printable(&warning.message));

    let (ignored, problems): (Vec<_>, Vec<_>) = problems.into_iter().partition(|problem| problem.ignored_by.is_some());
    let fails =
        |warning: &Warning| options.strict == Some(true) || matches!(warning.concern, Concern::UnknownPeers { .. });
    Ok(Report {
        ok: problems.is_empty() && !warnings.iter().any(fails),
        problems,
        warnings,
        ignored,
        packages: routes.package_count(),
        manager: Some(project.rules.manager),
        source: Some(packages.source),
        root: Some(project.root.to_string_lossy().into_owned()),
        baseline: options.baseline.as_ref().map(|path| path.to_string_lossy().into_owned()),
    })
}

fn setup_warnings(project: &Project, packages: &Packages) -> Vec<Warning> {
    let unknown = project.unknown_settings.iter();
    let mut warnings: Vec<_> = unknown
        .map(|cause| (Concern::UnknownSetting, format!("package.json, key \"peer-resolve\": {cause}")))
        .collect();
    let detection = &project.detection;
    if let (Some(used), [_, ..]) = (detection.lockfile, &detection.passed_over[..]) {
        let (manager, others) = (detection.manager.command(), detection.passed_over.join(" and "));
        let message = format!(
            "checked as a {manager} project, by {used}, but found {others} too; set \"packageManager\" or pass --manager"
        );
        warnings.push((Concern::AmbiguousManager, message));
    }
    if let Some(file) = packages.unrun_hook {
        warnings.push((
            Concern::UnrunHook,
            format!("{file} may change peers, and is not run; the lockfile has its effect"),
        ));
    }
    if let folders @ [_, ..] = &packages.projects_below[..] {
        let (shown, more) = folders.split_at(folders.len().min(SHOWN_FOLDERS));
        let more = if more.is_empty() { String::new() } else { format!(" and {} more", more.len()) };
        let message = format!(
            "this folder declares no dependencies, and the separate projects below it were not checked: {}{more}. \
             Run `peer-resolve --recursive`",
            shown.join(", ")
        );
        warnings.push((Concern::ProjectsBelow { folders: folders.to_vec() }, message));
    }
    warnings.into_iter().map(|(concern, message)| Warning::on_root(concern, message)).collect()
}

/// Folders as a sentence names them.
fn name_workspaces(folders: &[String]) -> String {
    let name = |folder: &String| if folder == "." { "the root project".to_owned() } else { folder.clone() };
    match folders {
        [only] => name(only),
        [first, second] => format!("{} and {}", name(first), name(second)),
        [first, rest @ ..] => format!("{} and {} other workspaces", name(first), rest.len()),
        [] => String::new(),
    }
}

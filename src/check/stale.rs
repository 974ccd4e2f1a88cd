//! Whether what was checked is still what package.json asks for.

use super::judge::Demand;
use super::report::{Concern, Warning};
use super::routes::Routes;
use crate::project::graph::NodeId;
use crate::project::manifest::Section;
use crate::project::settings::CheckSource;
use crate::project::{Packages, Project};
use crate::range::Version;

const SHOWN: usize = 3;

pub fn out_of_step(project: &Project, packages: &Packages, routes: &Routes) -> Option<Warning> {
    let mut workspaces = Vec::new();
    let mut differences: Vec<_> =
        packages.departed.iter().map(|folder| format!("{folder} is no longer a workspace")).collect();
    for id in routes.covered().take_while(|&id| routes.is_workspace(id)) {
        let (found, folder) = (differences_in(project, packages, id), &project.workspaces[id].folder);
        workspaces.extend((!found.is_empty()).then(|| folder.clone()));
        differences.extend(found.into_iter().map(|text| if id == 0 { text } else { format!("{text} ({folder})") }));
    }
    let more = differences.len().saturating_sub(SHOWN);
    differences.truncate(SHOWN);
    differences.extend((more > 0).then(|| format!("and {more} more")));
    let (concern, subject) = match packages.source {
        CheckSource::Installed => (Concern::StaleInstall, "node_modules"),
        _ => (Concern::StaleLockfile, project.detection.lockfile.unwrap_or("the lockfile")),
    };
    let (list, command) = (differences.join("; "), project.rules.manager.command());
    let message =
        format!("{subject} is out of step with package.json: {list}. Run `{command} install` and check again");
    (!differences.is_empty()).then_some(Warning { concern, message, workspaces })
}

fn differences_in(project: &Project, packages: &Packages, id: NodeId) -> Vec<String> {
    let (graph, rules, manifest) = (&packages.graph, &project.rules, &project.workspaces[id].manifest);
    let is_installed = packages.source == CheckSource::Installed;
    let recorded = packages.recorded.get(id).and_then(Option::as_ref);
    // An install without any dev dependency was meant that way.
    let omits_dev = project.options.production == Some(true)
        || (is_installed
            && manifest
                .declared()
                .any(|(section, name, _)| section == Section::Dependencies && graph[id].loads(name).is_some()));
    let mut differences = Vec::new();
    for (section, name, declared) in manifest.declared().filter(|(section, ..)| *section != Section::PeerDependencies) {
        let spec = rules.through_catalog(name, declared);
        let bare = |spec| str::strip_prefix(spec, "npm:").unwrap_or(spec);
        let is_as_recorded =
            recorded.and_then(|specs| specs.get(name)).is_some_and(|recorded| bare(recorded) == bare(spec));
        if is_as_recorded || rules.overrides.mentions(name) {
            continue;
        }
        match graph[id].loads(name).map(|to| &graph[to]) {
            None if section == Section::OptionalDependencies || (section == Section::DevDependencies && omits_dev) => {}
            None => differences.push(format!("{name} is not {}", if is_installed { "installed" } else { "in it" })),
            Some(node) => {
                let (demand, version) = (Demand::parse(spec, rules), Version::parse(&node.version, true));
                if !node.origin.is_linked()
                    && demand.matcher().zip(version).is_some_and(|(matcher, version)| !matcher.admits(&version))
                {
                    differences.push(format!("{name} is {}, not {spec}", node.version));
                }
            }
        }
    }
    let removed = recorded
        .into_iter()
        .flat_map(|specs| specs.iter())
        .filter(|(name, _)| manifest.declarations(name).next().is_none() && !rules.extensions.mentions(&manifest.name));
    differences.extend(removed.map(|(name, _)| format!("{name} is no longer declared")));
    differences
}

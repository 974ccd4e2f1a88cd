//! What the targets for lockfiles share.

use peer_resolve::check::{check, why::why};
use peer_resolve::project::manifest::Manifest;
use peer_resolve::project::rules::{Overrides, Rules};
use peer_resolve::project::text::TextFile;
use peer_resolve::project::{Manager, Project, Workspace};

/// A lockfile is refused by name, or gives a graph in which every problem has a way to it.
pub fn read(manager: Manager, data: &[u8]) {
    let dependencies = ["host", "old", "wrap"].into_iter().map(|name| (name, "*".to_owned())).collect();
    let manifest = Manifest { dependencies, ..Manifest::default() };
    let project = Project {
        root: "no such folder".into(),
        workspaces: [".", "w"].map(|folder| Workspace { folder: folder.to_owned(), manifest: manifest.clone() }).into(),
        rules: Rules { manager, overrides: Overrides::new(manager), ..Rules::default() },
        ..Project::default()
    };
    match project.read_lockfile(&TextFile::decode("lockfile".into(), data.to_vec())) {
        Ok(packages) => {
            let report = check(&project, &packages).expect("no option is set that could be wrong");
            assert!(report.problems.iter().all(|problem| !problem.route.workspaces.is_empty()));
            why("host", &project, &packages).expect("as above");
        }
        Err(error) => assert!(error.message.contains("lockfile") || error.message.contains("package.json"), "{error}"),
    }
}

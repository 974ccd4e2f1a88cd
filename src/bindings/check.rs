//! Checking: projects on disk and manifests in memory.

use std::path::Path;

use napi::bindgen_prelude::AsyncTask;
use napi::{Env, Task};
use napi_derive::napi;

use super::job::Job;
use super::pool::enlist_caller;
use super::reply::{argument, reply};
use crate::check::report::Report;
use crate::check::why::{WhyReport, why};
use crate::check::{check, memory};
use crate::error::Result;
use crate::project::settings::CheckOptions;
use crate::project::supply::Supply;
use crate::project::{Packages, Project, repository};

fn options(json: &str) -> Result<CheckOptions> {
    CheckOptions::from_argument(&argument("options", json)?)
}

fn with_project<T>(
    folder: &str,
    json: &str,
    supply: Supply,
    job: impl FnOnce(&Project, &Packages) -> Result<T>,
) -> Result<T> {
    let (project, packages) = Project::load(Path::new(folder), options(json)?, supply)?;
    let result = job(&project, &packages);
    // Freeing a large graph takes a tenth of the whole check, and the caller need not wait for it.
    rayon::spawn(move || drop((project, packages)));
    result
}

#[napi(catch_unwind)]
pub fn check_project(folder: String, options: String) -> String {
    enlist_caller();
    reply(|| with_project(&folder, &options, Supply::default(), check))
}

pub struct CheckTask {
    folder: String,
    options: String,
}

#[napi]
impl Task for CheckTask {
    type Output = String;
    type JsValue = String;

    fn compute(&mut self) -> napi::Result<String> {
        Ok(reply(|| with_project(&self.folder, &self.options, Supply::default(), check)))
    }

    fn resolve(&mut self, _env: Env, output: String) -> napi::Result<String> {
        Ok(output)
    }
}

#[napi(catch_unwind)]
pub fn check_project_async(folder: String, options: String) -> AsyncTask<CheckTask> {
    AsyncTask::new(CheckTask { folder, options })
}

#[napi(catch_unwind)]
pub fn why_peer(peer: String, folder: String, options: String) -> String {
    enlist_caller();
    reply(|| with_project(&folder, &options, Supply::default(), |project, packages| why(&peer, project, packages)))
}

/// A check, or with `peer` a `why`, of a project whose lockfile needs the shell's help.
#[napi(catch_unwind)]
pub fn start_check(
    job: &mut Job,
    folder: String,
    options: String,
    peer: Option<String>,
    fetches: bool,
) -> napi::Result<()> {
    job.run(move |source, _| {
        let supply = Supply { registry: source.supply().registry.filter(|_| fetches), ..source.supply() };
        with_project(&folder, &options, supply, |project, packages| match &peer {
            Some(peer) => why(peer, project, packages).map(Answer::Why),
            None => check(project, packages).map(Answer::Check),
        })
    })
}

#[derive(serde::Serialize)]
#[serde(untagged)]
enum Answer {
    Check(Report),
    Why(WhyReport),
}

#[napi(catch_unwind)]
pub fn find_projects(folder: String) -> String {
    reply(|| repository::all(Path::new(&folder)))
}

#[napi(catch_unwind)]
pub fn peer_dependencies_of(manifest: String) -> String {
    reply(|| memory::peer_dependencies_of(&argument("pkg", &manifest)?))
}

#[napi(catch_unwind)]
pub fn check_peers(manifest: String, installed: String, options_json: String) -> String {
    reply(|| {
        memory::check_peers(&argument("pkg", &manifest)?, argument("installed", &installed)?, options(&options_json)?)
    })
}

//! Checking: projects on disk and manifests in memory.

use std::path::Path;

use napi::bindgen_prelude::AsyncTask;
use napi::{Env, Task};
use napi_derive::napi;

use super::reply::{argument, reply};
use crate::check::{check, memory, why::why};
use crate::error::Result;
use crate::project::settings::CheckOptions;
use crate::project::{Packages, Project};

fn options(json: &str) -> Result<CheckOptions> {
    CheckOptions::from_argument(&argument("options", json)?)
}

fn with_project<T: serde::Serialize>(
    folder: &str,
    json: &str,
    job: impl FnOnce(&Project, &Packages) -> Result<T>,
) -> String {
    reply(|| {
        let (project, packages) = Project::load(Path::new(folder), options(json)?)?;
        let result = job(&project, &packages);
        // Freeing a large graph takes a tenth of the whole check, and the caller need not wait for it.
        rayon::spawn(move || drop((project, packages)));
        result
    })
}

#[napi(catch_unwind)]
pub fn check_project(folder: String, options: String) -> String {
    with_project(&folder, &options, check)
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
        Ok(with_project(&self.folder, &self.options, check))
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
    with_project(&folder, &options, |project, packages| why(&peer, project, packages))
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

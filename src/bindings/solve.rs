//! `solve` and `solveSync`, which differ only in how the JS shell waits.

use napi_derive::napi;

use super::job::Job;
use super::reply::argument;
use crate::solve::solve;

#[napi(catch_unwind)]
pub fn start_solve(job: &mut Job, requirements: String, options: String) -> napi::Result<()> {
    job.run(move |source, progress| {
        let (requirements, options) = (argument("requirements", &requirements)?, argument("options", &options)?);
        solve(&requirements, source, &options, &|event| progress.send(event))
    })
}

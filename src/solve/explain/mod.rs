//! Turns PubGrub's proof of failure into npm's words.
//!
//! `reasoning` restates the proof as facts and conclusions, free of the root and of absent versions. `steps` publishes
//! all of it, `summary` tells only the facts, and `hints` says which option stands in the way.

mod hints;
mod reasoning;
mod steps;
mod summary;
mod wording;

pub use hints::{Hint, HintCause};
use serde::Serialize;
pub use steps::{Claim, Step, Term};

use super::search::{Proof, Search};
use crate::error::Result;

#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "SolveFailure"))]
#[serde(rename_all = "camelCase")]
pub struct Failure {
    /// The facts that clash, in a few lines.
    pub explanation: String,
    /// Every step from those facts to the failure, one a line.
    pub full_explanation: String,
    /// The derivation, causes first. It crosses flat, since it can be deep and can cite one step many times.
    #[cfg_attr(test, ts(skip))]
    pub steps: Vec<Step>,
    pub hints: Vec<Hint>,
}

pub(super) fn explain(search: &mut Search, proof: &Proof) -> Result<Failure> {
    let reasoning = reasoning::restate(&mut search.universe, proof)?;
    let cited = summary::Cited::new(&reasoning);
    let steps = steps::publish(&search.universe, &reasoning);
    Ok(Failure {
        explanation: summary::summarize(&search.universe, &cited),
        full_explanation: steps::render(&steps),
        steps,
        hints: hints::hints(search, &cited)?,
    })
}

//! The JSON envelope that `unwrap` in `lib/errors.js` opens.

use std::panic::{AssertUnwindSafe, catch_unwind};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, ErrorCode, Result, json_cause};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
enum Reply<T> {
    Value(T),
    Error(Error),
}

/// Runs a job and encodes its value, its error or its panic.
pub fn reply<T: Serialize>(job: impl FnOnce() -> Result<T>) -> String {
    let outcome = catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        let cause = cause.unwrap_or("no message");
        Err(Error::new(ErrorCode::ErrInternal, format!("a bug in peer-resolve, please report it: {cause}")))
    });
    serde_json::to_string(&outcome.map_or_else(Reply::Error, Reply::Value)).expect("results have string keys only")
}

/// Decodes an argument that the JS shell passed as JSON.
pub fn argument<T: DeserializeOwned>(name: &str, json: &str) -> Result<T> {
    serde_json::from_str(json).map_err(|error| {
        // The position is one in JSON that the caller never saw.
        let cause = json_cause(&error);
        Error::new(ErrorCode::ErrInvalidArg, format!("invalid {name}: {cause}"))
    })
}

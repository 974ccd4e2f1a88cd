//! The only code that names napi. Structured values cross as JSON, so that the JS shell makes them in the
//! caller's realm and `instanceof` holds under jest.
#![cfg_attr(test, allow(dead_code, reason = "napi registers no export in a test build"))]

mod check;
mod job;
mod packument;
mod plan;
mod pool;
pub(crate) mod range;
mod range_algebra;
mod range_satisfies;
mod range_text;
mod reply;
mod secrets;
mod solve;
mod source;
mod supply;

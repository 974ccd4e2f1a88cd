//! Match npm ranges, check a project's peer dependencies, and fix them.
//!
//! Imports point one way: `bindings -> plan -> {solve, check} -> registry -> project -> range`.

pub mod check;
pub mod error;
pub mod plan;
pub mod project;
pub mod range;
pub mod registry;
pub mod solve;

mod bindings;
#[cfg(test)]
mod declarations;
mod secrets;

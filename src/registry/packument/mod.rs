//! A registry document, cut down to what solving reads.

mod compact;
mod document;
mod kin;
mod manifest;
mod raw;
mod releases;
#[cfg(test)]
mod tests;

pub use kin::Kin;
pub use manifest::{Dependency, Manifest, Peer};
pub use releases::{Packument, Release};

use crate::error::{Error, ErrorCode, Result};

impl Packument {
    /// Reads the document of the package `name`: a registry's JSON, or the output of [`Packument::to_compact`].
    pub fn read(name: &str, bytes: &[u8]) -> Result<Self> {
        let read = if compact::is_compact(bytes) { compact::read(bytes) } else { document::read(name, bytes) };
        let cause = match read {
            Ok(packument) if packument.name == name => return Ok(packument),
            Ok(other) => format!("describes another package, {:.214}", other.name),
            Err(cause) => cause,
        };
        Err(Error::new(ErrorCode::ErrSource, format!("the document for {name} {cause}")))
    }
}

//! Reads YAML: quickly where a package manager wrote it, and otherwise through a library.

mod fast;
mod library;
mod scan;
#[cfg(test)]
mod tests;
mod tree;

pub use self::tree::{Value, Yaml};
use super::text::TextFile;
use crate::error::Result;

impl<'a> Yaml<'a> {
    pub fn parse(file: &'a TextFile) -> Result<Self> {
        fast::parse(&file.text).map_or_else(|| library::parse(file), Ok)
    }

    /// Whether the fast reader, if it takes the text at all, reads it as the library does.
    pub fn readers_agree(file: &TextFile) -> bool {
        let documents = |yaml: Yaml| yaml.documents().map(Value::to_json).collect::<Vec<_>>();
        fast::parse(&file.text).is_none_or(|fast| library::parse(file).map(documents) == Ok(documents(fast)))
    }
}

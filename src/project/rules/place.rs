//! Where a setting is written.

use serde_json::Value as Json;

/// Where a setting is written: a file in the root, and the keys that lead to it.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Place {
    pub file: &'static str,
    pub keys: Vec<String>,
}

impl Place {
    pub fn top_of(file: &'static str) -> Self {
        Self { file, keys: Vec::new() }
    }

    pub fn in_manifest(key: &str) -> Self {
        Self::top_of("package.json").below(key)
    }

    pub fn below(&self, key: &str) -> Self {
        Self { file: self.file, keys: self.keys.iter().cloned().chain([key.to_owned()]).collect() }
    }
}

/// pnpm 12 lets a setting's entries stand under `key`, beside options. Gives the entries, and where they stand.
pub(super) fn ungrouped<'a>(setting: &'a Json, place: Place, key: &str) -> (&'a Json, Place) {
    match setting.get(key).filter(|inner| inner.is_object()) {
        Some(inner) => (inner, place.below(key)),
        None => (setting, place),
    }
}

//! The ranges that `catalog:` specs point to, and where each is written.

use std::collections::BTreeMap;

use serde_json::Value as Json;

use super::place::{Place, ungrouped};
use crate::project::manifest::Specs;
use crate::project::root::{entries, string_entries};

/// The catalog that a spec points to.
pub fn catalog_name(spec: &str) -> Option<&str> {
    spec.strip_prefix("catalog:").map(str::trim).map(|name| if name.is_empty() { "default" } else { name })
}

/// By name; the unnamed catalog is `default`.
#[derive(Debug, Default)]
pub struct Catalogs(BTreeMap<String, (Place, Specs)>);

impl Catalogs {
    /// Takes in those of `settings`, which stand at `place`. A later one replaces an earlier one of its name.
    pub(super) fn add(&mut self, settings: &Json, place: &Place) {
        let named = entries(&settings["catalogs"]).map(|(name, all)| (name, place.below("catalogs").below(name), all));
        let unnamed = settings.get("catalog").map(|all| {
            let (all, place) = ungrouped(all, place.below("catalog"), "entries");
            ("default", place, all)
        });
        for (name, place, all) in named.chain(unnamed) {
            let specs = string_entries(all).map(|(name, spec)| (name, spec.to_owned())).collect();
            self.0.insert(name.to_owned(), (place, specs));
        }
    }

    pub fn spec(&self, catalog: &str, name: &str) -> Option<&str> {
        self.0.get(catalog)?.1.get(name).map(|spec| spec.as_str())
    }

    pub fn place(&self, catalog: &str) -> Option<&Place> {
        self.0.get(catalog).map(|(place, _)| place)
    }

    pub fn places(&self) -> impl Iterator<Item = (&str, &Place)> {
        self.0.iter().map(|(name, (place, _))| (name.as_str(), place))
    }
}

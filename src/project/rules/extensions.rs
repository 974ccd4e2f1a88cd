//! `packageExtensions`: corrections to other people's manifests.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::Value as Json;

use crate::project::manager::Manager;
use crate::project::manifest::{ByName, Manifest};
use crate::project::root::entries;
use crate::project::selector::PackagePattern;

/// Made by `scripts/yarn-extensions.js` from @yarnpkg/extensions (BSD-2-Clause, the Yarn contributors).
const BUILT_IN: &str = include_str!("yarn-extensions.json");

#[derive(Debug, Default)]
pub struct Extensions {
    manager: Manager,
    by_name: FxHashMap<String, Vec<(PackagePattern, Manifest)>>,
}

impl Extensions {
    pub fn new(manager: Manager, configured: &Json, with_built_in: bool) -> Self {
        #[derive(Deserialize)]
        struct BuiltIn {
            extensions: Vec<(String, Manifest)>,
        }
        let built_in = with_built_in.then(|| serde_json::from_str::<BuiltIn>(BUILT_IN).expect("generated").extensions);
        let configured =
            entries(configured).filter_map(|(key, value)| Some((key.to_owned(), Manifest::deserialize(value).ok()?)));
        let mut by_name: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (key, extension) in built_in.into_iter().flatten().chain(configured) {
            let selector = PackagePattern::parse(&key);
            by_name.entry(selector.name.clone()).or_default().push((selector, extension));
        }
        Self { manager, by_name }
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    pub fn apply<'a>(&self, mut manifest: Cow<'a, Manifest>) -> Cow<'a, Manifest> {
        for (selector, extension) in self.by_name.get(&manifest.name).into_iter().flatten() {
            if selector.matches(&manifest.name, &manifest.version) {
                let manifest = manifest.to_mut();
                merge(&mut manifest.dependencies, &extension.dependencies, false);
                merge(&mut manifest.optional_dependencies, &extension.optional_dependencies, false);
                merge(&mut manifest.peer_dependencies, &extension.peer_dependencies, self.manager == Manager::Npm);
                merge(&mut manifest.peer_meta, &extension.peer_meta, self.manager != Manager::Pnpm);
            }
        }
        manifest
    }
}

fn merge<T: Clone>(into: &mut ByName<T>, from: &ByName<T>, replace: bool) {
    for (name, value) in from.iter() {
        if replace || !into.has(name) {
            into.set(name, value.clone());
        }
    }
}

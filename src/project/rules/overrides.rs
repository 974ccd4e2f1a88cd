//! npm's and pnpm's `overrides` and Yarn's `resolutions`, in one model.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashMap;
use serde_json::Value as Json;

use super::catalogs::catalog_name;
use super::place::Place;
use crate::project::graph::{Graph, NodeId};
use crate::project::manager::Manager;
use crate::project::manifest::Manifest;
use crate::project::root::{Root, entries, string_entries};
use crate::project::selector::{
    PackagePattern, name_matches, split_name, split_package_path, split_parent, without_npm_protocol,
};
use crate::range::{Options, Range};

/// The npm rule whose nested rules apply at a place in the tree; `None` at the top.
pub type Scope = Option<usize>;

#[derive(Debug)]
pub struct Override {
    /// Its range selects by the declared spec, not by the installed version.
    pub(super) target: PackagePattern,
    /// pnpm and Yarn: only this package's own dependency.
    parent: Option<PackagePattern>,
    scope: Scope,
    /// pnpm's `:peer`, against its `:prod` and `:optional`. `None` is for both kinds.
    for_peers: Option<bool>,
    /// The spec that replaces the declared one; `None` when the rule only opens a scope.
    pub spec: Option<String>,
    /// It was written `$name` for the target's own name, or `catalog:`, so it moves with what the project declares.
    pub follows_root: bool,
    /// Where `spec` is written; `None` when it is a reference, or is taken from the key.
    pub place: Option<Place>,
}

impl Override {
    /// It holds whoever the dependent is.
    pub fn is_blanket(&self) -> bool {
        self.parent.is_none() && self.scope.is_none()
    }

    /// Its key selects some declared ranges only.
    pub fn is_ranged(&self) -> bool {
        self.target.range.as_deref().is_some_and(|range| range != "*")
    }
}

#[derive(Debug, Default)]
pub struct Overrides {
    manager: Manager,
    pub(super) rules: Vec<Override>,
    by_name: FxHashMap<String, Vec<usize>>,
    /// The rules whose target has a `*`.
    wildcards: Vec<usize>,
}

impl Overrides {
    pub fn new(manager: Manager) -> Self {
        Self { manager, ..Self::default() }
    }

    /// npm's form, with objects for scopes.
    pub fn add_npm(&mut self, root: &Root) {
        self.add_nested(&root.package_json["overrides"], &Place::in_manifest("overrides"), None, &root.manifest);
    }

    fn add_nested(&mut self, overrides: &Json, above: &Place, scope: Scope, root: &Manifest) {
        for (key, value) in entries(overrides).filter(|(key, _)| *key != ".") {
            let (target, place) = (PackagePattern::parse(key), above.below(key));
            let (spec, written_at) = match (value.as_str(), value["."].as_str()) {
                (Some(spec), _) => (Some(spec), Some(place.clone())),
                (_, Some(spec)) => (Some(spec), Some(place.below("."))),
                _ => (target.range.as_deref(), None),
            };
            let spec = spec.filter(|spec| !matches!(*spec, "" | "*")).map(str::to_owned);
            let rule = self.add(target, None, spec.as_deref(), written_at, root);
            self.rules[rule].scope = scope;
            self.add_nested(value, &place, Some(rule), root);
        }
    }

    /// pnpm's form, `parent>name`.
    pub fn add_pnpm(&mut self, overrides: &Json, above: &Place, root: &Manifest) {
        for (key, spec) in string_entries(overrides) {
            let place = Some(above.below(key));
            let (key, for_peers) = match key.rsplit_once(':') {
                Some((key, group @ ("peer" | "prod" | "optional"))) => (key, Some(group == "peer")),
                _ => (key, None),
            };
            let (parent, target) = split_parent(key);
            let rule =
                self.add(PackagePattern::parse(target), parent.map(PackagePattern::parse), Some(spec), place, root);
            self.rules[rule].for_peers = for_peers;
        }
    }

    /// Yarn's form, `parent/name`.
    pub fn add_resolutions(&mut self, root: &Root) {
        for (key, spec) in string_entries(&root.package_json["resolutions"]) {
            let mut names: Vec<_> =
                split_package_path(key).filter(|name| *name != "**").map(PackagePattern::parse).collect();
            let Some(target) = names.pop() else { continue };
            self.add(
                target,
                names.pop(),
                Some(spec),
                Some(Place::in_manifest("resolutions").below(key)),
                &root.manifest,
            );
        }
    }

    fn add(
        &mut self,
        target: PackagePattern,
        parent: Option<PackagePattern>,
        spec: Option<&str>,
        place: Option<Place>,
        root: &Manifest,
    ) -> usize {
        let reference = spec.and_then(|spec| spec.strip_prefix('$'));
        let referred = |name| {
            root.dev_dependencies
                .get(name)
                .map(|spec| spec.as_str())
                .or(root.declarations(name).next().map(|found| found.1))
        };
        let spec = reference.map_or(spec, referred).map(str::to_owned);
        let follows_root = reference == Some(&target.name) || spec.as_deref().and_then(catalog_name).is_some();
        let is_pattern = self.manager == Manager::Pnpm && target.name.contains('*');
        let index = if is_pattern { &mut self.wildcards } else { self.by_name.entry(target.name.clone()).or_default() };
        index.push(self.rules.len());
        let place = place.filter(|_| reference.is_none() && !follows_root && spec.is_some());
        self.rules.push(Override { target, parent, scope: None, for_peers: None, spec, follows_root, place });
        self.rules.len() - 1
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.named(name).next().is_some()
    }

    fn named(&self, name: &str) -> impl Iterator<Item = usize> {
        let matching = self.wildcards.iter().filter(move |&&id| name_matches(&self.rules[id].target.name, name));
        self.by_name.get(name).into_iter().flatten().chain(matching).copied()
    }

    /// The rules that replace a package's spec whoever depends on it.
    pub fn blanket(&self, name: &str) -> impl Iterator<Item = &Override> {
        let named = self.by_name.get(name).into_iter().flatten().map(|&id| &self.rules[id]);
        named.filter(|rule| rule.is_blanket() && rule.spec.is_some())
    }

    /// The rules that give a chosen dependent its own range for a package.
    pub fn scoped(&self, name: &str) -> impl Iterator<Item = (&str, &Override)> {
        let named = self.by_name.get(name).into_iter().flatten().map(|&id| &self.rules[id]);
        named.filter_map(|rule| {
            let above = rule.parent.as_ref().or(rule.scope.map(|scope| &self.rules[scope].target))?;
            Some((above.name.as_str(), rule))
        })
    }

    /// Each rule's name and spec, in the order in which they are written.
    pub fn forced(&self) -> impl Iterator<Item = (&str, &str)> {
        self.rules.iter().filter_map(|rule| Some((rule.target.name.as_str(), rule.spec.as_deref()?)))
    }

    /// The names that the rules are about.
    pub fn targets(&self) -> BTreeSet<&str> {
        self.rules.iter().map(|rule| rule.target.name.as_str()).collect()
    }

    fn chain(&self, scope: Scope) -> impl Iterator<Item = Scope> {
        std::iter::successors(Some(scope), |scope| scope.map(|rule| self.rules[rule].scope))
    }

    /// The rule for a dependency of `parent` (its name and version), and the scope below that package.
    pub fn find(&self, scope: Scope, parent: (&str, &str), name: &str, spec: &str) -> (Option<&Override>, Scope) {
        self.search(scope, parent, (name, spec), false)
    }

    pub(super) fn search(
        &self,
        scope: Scope,
        parent: (&str, &str),
        (name, spec): (&str, &str),
        is_peer: bool,
    ) -> (Option<&Override>, Scope) {
        if !self.mentions(name) {
            return (None, scope);
        }
        let applies = |rule: &Override| {
            rule.for_peers.is_none_or(|for_peers| for_peers == is_peer)
                && rule.parent.as_ref().is_none_or(|selector| selector.matches(parent.0, parent.1))
                && self.selects(rule, spec)
        };
        let found = self.chain(scope).find_map(|level| {
            let at_level = self.named(name).filter(|&id| self.rules[id].scope == level && applies(&self.rules[id]));
            // Yarn takes the first match; pnpm prefers one that names the parent.
            at_level.min_by_key(|&id| self.manager == Manager::Pnpm && self.rules[id].parent.is_none())
        });
        // Within a rule's own scope, npm applies it to its target whatever range is declared.
        let found = found.or(scope.filter(|&id| self.manager == Manager::Npm && self.rules[id].target.name == name));
        let nests = matches!(self.manager, Manager::Npm | Manager::Bun);
        (found.map(|id| &self.rules[id]), if nests { found.or(scope) } else { None })
    }

    /// Whether a rule's key takes in a dependency that is declared as `spec`.
    pub fn selects(&self, rule: &Override, spec: &str) -> bool {
        let parse = |range| Range::parse(range, Options { loose: true, ..Options::default() });
        match (rule.target.range.as_deref(), self.manager) {
            (None | Some("*"), _) => true,
            (Some(key), Manager::Yarn | Manager::YarnClassic) => {
                without_npm_protocol(key) == without_npm_protocol(spec)
            }
            (Some(""), _) => rule.spec.as_deref().is_some_and(|forced| Range::intersects_as_npm(spec, forced)),
            (Some(_), Manager::Pnpm) if spec.starts_with("npm:") => false,
            (Some(key), manager) => {
                let range = spec.strip_prefix("npm:").map_or(spec, |alias| split_name(alias).1.unwrap_or("*"));
                let range = range.split_once("#semver:").map_or(range, |(_, range)| range);
                let is_git = range.starts_with("git") || range.contains('#');
                Range::intersects_as_npm(range, key) || (manager != Manager::Pnpm && !is_git && parse(range).is_err())
            }
        }
    }

    /// The scope of every node. Of several ways to a package, the one with the more specific rules counts.
    pub(super) fn scopes(&self, graph: &Graph, workspaces: usize) -> Vec<Option<Scope>> {
        let mut scopes = vec![None; graph.nodes.len()];
        let workspace_scope =
            |id: NodeId| if id == 0 { None } else { self.find(None, ("", ""), &graph[id].name, "*").1 };
        let mut queue: VecDeque<_> = (0..workspaces).map(|id| (id, workspace_scope(id))).collect();
        while let Some((id, scope)) = queue.pop_front() {
            if scopes[id].is_none_or(|known| self.chain(scope).skip(1).any(|outer| outer == known)) {
                scopes[id] = Some(scope);
                let node = &graph[id];
                let below = |name, spec| self.find(scope, (&node.name, &node.version), name, spec).1;
                queue.extend(node.edges.iter().map(|edge| (edge.to, below(&edge.name, &edge.spec))));
            }
        }
        scopes
    }
}

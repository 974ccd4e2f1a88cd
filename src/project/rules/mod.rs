//! How one project's manager judges peers, as data.

mod catalogs;
mod config;
mod extensions;
mod overrides;
pub mod patches;
mod place;
mod release_age;

use std::borrow::Cow;

use self::catalogs::Catalogs;
pub use self::catalogs::catalog_name;
pub use self::extensions::Extensions;
pub use self::overrides::{Override, Overrides, Scope};
pub use self::patches::Patch;
pub use self::place::Place;
pub use self::release_age::ReleaseAge;
use super::graph::{Alternative, Graph, Origin, Overridden, Peer, Role};
use super::manager::Manager;
use super::manifest::{Manifest, Section};

/// The files in which a project can give npm code that rewrites manifests.
pub const NPM_EXTENSIONS: [&str; 2] = [".npm-extension.mjs", ".npm-extension.cjs"];

/// When a prerelease meets a range that it fails under node-semver's default rule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Prereleases {
    /// npm and Bun: never.
    #[default]
    Gated,
    /// pnpm 12: when it lies between the range's bounds.
    WithinBounds,
    /// Yarn classic: when it and its release both lie between the bounds.
    BothWithinBounds,
    /// pnpm 11: under `includePrerelease`.
    Included,
    /// Yarn berry, and pnpm up to 10: under `includePrerelease`, or when its release does.
    IncludedOrReleased,
}

/// pnpm's `peerDependencyRules`.
#[derive(Debug, Default)]
pub struct PeerRules {
    pub ignore_missing: Vec<String>,
    pub allow_any: Vec<String>,
    pub allowed_versions: Vec<(String, String)>,
}

/// The default is npm with no settings.
#[derive(Debug, Default)]
pub struct Rules {
    pub manager: Manager,
    pub prereleases: Prereleases,
    /// A spec that cannot be shown to be met is a problem and not a warning, for callers who get only yes or no.
    pub unproven_is_unmet: bool,
    /// npm's `PEER LOCAL`.
    pub forbids_nested_peers: bool,
    /// A linked workspace may take its peers from the root project.
    pub root_provides: bool,
    /// The manager installs a missing required peer by itself.
    pub installs_peers: bool,
    /// npm's `legacy-peer-deps`.
    pub legacy_peer_deps: bool,
    /// Whether Bun is told to use a store, where peers come from ancestors and not from hoisting.
    pub isolated: Option<bool>,
    /// pnpm's `gitBranchLockfile`.
    pub locks_each_branch: bool,
    pub release_age: ReleaseAge,
    pub patches: Vec<Patch>,
    /// Yarn's `resolutions` in the `patch:` protocol. A plan takes them as overrides.
    pub patch_resolutions: Vec<Patch>,
    /// pnpm's `lockfileDir`, where pnpm-workspace.yaml has it.
    pub lockfile_dir: Option<String>,
    /// Where the manager looks for code of the project's to run while it resolves.
    pub hooks: Vec<String>,
    pub catalogs: Catalogs,
    pub overrides: Overrides,
    /// Overrides leave peer ranges as they are: under Yarn, and before pnpm 8.
    pub overrides_spare_peers: bool,
    /// pnpm: whether it reads overrides from pnpm-workspace.yaml, if the project's files tell.
    pub has_overrides_in_workspace_file: Option<bool>,
    pub extensions: Extensions,
    pub peer_rules: PeerRules,
}

impl Rules {
    /// npm and Bun install a workspace's own peers and judge them once, from its folder.
    /// The others leave them to each consumer.
    pub fn judges_workspaces_once(&self) -> bool {
        matches!(self.manager, Manager::Npm | Manager::Bun)
    }

    /// Whether devDependencies decide a name that a workspace has among its dependencies too.
    pub fn dev_decides(&self) -> bool {
        matches!(self.manager, Manager::Npm | Manager::Yarn | Manager::Bun)
    }

    /// A peer comes from the packages above the dependent, and never from hoisting.
    pub fn binds_by_ancestry(&self) -> bool {
        matches!(self.manager, Manager::Pnpm | Manager::Yarn)
    }

    /// The spec itself, unless it points to a catalog entry that exists.
    pub fn through_catalog<'a>(&'a self, name: &str, spec: &'a str) -> &'a str {
        let entry = catalog_name(spec).and_then(|catalog| self.catalogs.spec(catalog, name));
        entry.unwrap_or(spec)
    }

    /// The manifest as the manager sees it. Extensions do not reach a project's own workspaces.
    pub fn extended<'a>(&self, manifest: Cow<'a, Manifest>, origin: Origin) -> Cow<'a, Manifest> {
        if origin == Origin::Workspace { manifest } else { self.extensions.apply(manifest) }
    }

    /// The peers of an extended manifest, unbound and before overrides.
    pub fn peers_of(&self, manifest: &Manifest, origin: Origin) -> Vec<Peer> {
        let declared = manifest.peer_dependencies.iter().map(|(name, range)| (name, range.as_str()));
        let counts_meta_only = !matches!(self.manager, Manager::Npm | Manager::YarnClassic);
        let meta_only = manifest.peer_meta.iter().filter(|(name, meta)| {
            counts_meta_only
                && (meta.optional || self.manager == Manager::Yarn)
                && !manifest.peer_dependencies.has(name)
        });
        let all = declared.chain(meta_only.map(|(name, _)| (name, "*")));
        all.filter_map(|(name, range)| self.peer(manifest, origin, name, range)).collect()
    }

    fn peer(&self, manifest: &Manifest, origin: Origin, name: &str, range: &str) -> Option<Peer> {
        let mut peer = Peer::new(name, self.through_catalog(name, range), manifest.is_optional_peer(name));
        let mut declarations = manifest.declarations(name);
        let own = manifest.declarations(name).find(|(section, _)| section.is_production()).or(declarations.next());
        let (section, own_spec) = own.unwrap_or((Section::PeerDependencies, range));
        let is_also_dependency = section.is_production();
        let mut also_accept =
            |range: &str| peer.alternatives.push(Alternative { range: range.to_owned(), except: None });
        match self.manager {
            Manager::Npm | Manager::Bun | Manager::YarnClassic if is_also_dependency => return None,
            Manager::Pnpm if section == Section::OptionalDependencies || name == manifest.name => return None,
            // On disk the dependency, which is the default, cannot be told from a provided peer.
            Manager::Yarn if is_also_dependency => also_accept(own_spec),
            Manager::Npm => manifest.accept_dependencies.get(name).into_iter().for_each(|range| also_accept(range)),
            _ => {}
        }
        if origin.is_linked() && (section == Section::DevDependencies || !self.judges_workspaces_once()) {
            peer.role = Role::Published;
        }
        Some(peer)
    }
}

impl Rules {
    /// The rule that replaces a peer's range, if the manager lets overrides do that.
    pub fn peer_override(&self, scope: Scope, dependent: (&str, &str), peer: &Peer) -> Option<&Override> {
        let rule = self.overrides.search(scope, dependent, (&peer.name, &peer.range), true).0;
        rule.filter(|rule| !self.overrides_spare_peers && rule.spec.is_some())
    }

    pub fn override_peer(&self, peer: &mut Peer, rule: &Override) {
        let spec = self.through_catalog(&peer.name, rule.spec.as_deref().unwrap_or("*"));
        if spec == "-" {
            (peer.range, peer.optional) = ("*".into(), true);
            return;
        }
        let declared = std::mem::replace(&mut peer.range, spec.into()).into_string();
        let (is_blanket, follows_root) = (rule.is_blanket(), rule.follows_root);
        peer.overridden = Some(Box::new(Overridden { declared: declared.clone(), is_blanket, follows_root }));
        if self.manager == Manager::Npm && rule.target.range.is_some() {
            peer.alternatives.push(Alternative { range: declared, except: rule.target.range.clone() });
        }
    }

    /// Rewrites the peer ranges of a graph that was read from manifests.
    pub fn override_peers(&self, graph: &mut Graph, workspaces: usize) {
        if self.overrides.rules.is_empty() {
            return;
        }
        for (id, scope) in self.overrides.scopes(graph, workspaces).into_iter().enumerate() {
            let mut peers = std::mem::take(&mut graph.nodes[id].peers);
            for peer in &mut peers {
                let is_bundled = peer.provider.is_some_and(|provider| graph[provider].origin == Origin::Bundled);
                let rule = self.peer_override(scope.flatten(), (&graph[id].name, &graph[id].version), peer);
                if let Some(rule) = rule.filter(|_| !is_bundled) {
                    self.override_peer(peer, rule);
                }
            }
            graph.nodes[id].peers = peers;
        }
    }
}

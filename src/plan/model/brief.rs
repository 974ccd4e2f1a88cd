//! Everything that stays the same while a plan is sought.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::engines::Engines;
use super::library::{Library, Preference};
use crate::check::report::Report;
use crate::check::silence::{Exemption, Silencer};
use crate::error::{Error, ErrorCode, Result};
use crate::plan::options::{Goal, PlannerOptions, Question, Target};
use crate::project::graph::{Graph, Node, Peer};
use crate::project::manifest::Section;
use crate::project::rules::{Override, ReleaseAge, Rules};
use crate::project::selector::name_matches;
use crate::project::{Manager, Project, Workspace};
use crate::range::Version;
use crate::registry::{Packument, Release, Selector, Source, Spec};

const MINUTE: i64 = 60_000;

#[derive(Clone)]
pub struct Brief<'a> {
    goal: Goal,
    project: &'a Project,
    locked: Option<&'a Graph>,
    /// What `check` says of the lockfile.
    today: Rc<Report>,
    source: &'a dyn Source,
    options: &'a PlannerOptions,
    /// With patterns spelt out.
    targets: Vec<Target>,
    silencer: Rc<Silencer<'a>>,
    before: Option<i64>,
    installs_peers: bool,
    /// For each workspace, whether the caller chose it.
    chosen: Rc<[bool]>,
    /// Of two workspaces with one name, the first.
    workspace_by_name: Rc<FxHashMap<&'a str, usize>>,
    asks_registries: bool,
    now: i64,
    release_age: &'a ReleaseAge,
    engines: Engines,
    /// False when only the blockers and the moves will be read.
    wants_hints: bool,
    library: Option<Library>,
}

impl<'a> Brief<'a> {
    pub fn new(goal: Goal, question: Question<'a>) -> Result<Self> {
        let mut brief = Self::without_targets(goal, question)?;
        let (patterns, named) = question.options.targets()?.into_iter().partition(|target| target.name.contains('*'));
        brief.targets = named;
        patterns.iter().try_for_each(|pattern| brief.add_matches(pattern))?;
        brief.with_targets(brief.targets.clone())
    }

    /// For a question about many packages. Names in `upgrade` only narrow it, and must be declared.
    pub fn for_survey(goal: Goal, question: Question<'a>) -> Result<Self> {
        let brief = Self::without_targets(goal, question)?;
        for target in question.options.targets()? {
            if !target.is_bare {
                let message =
                    format!("{}@{}: leave out the range, since each goes as far as it can", target.name, target.spec);
                return Err(Error::new(ErrorCode::ErrInvalidArg, message));
            }
            brief.clone().add_matches(&target)?;
        }
        Ok(brief)
    }

    pub fn workspace_named(&self, name: &str) -> Option<usize> {
        self.workspace_by_name.get(name).copied()
    }

    pub fn with_targets(&self, targets: Vec<Target>) -> Result<Self> {
        let mut brief = Self { targets, engines: Engines::new(self.node_range()), ..self.clone() };
        self.source.prefetch(&mut brief.targets.iter().map(|target| target.name.as_str()));
        brief.follow_targets_to_newer_node()?;
        Ok(brief)
    }

    pub fn for_library(&self, workspace: usize, is_alone: bool) -> Self {
        let library = Library { workspace, is_alone, preference: Preference::default(), omitted: BTreeSet::new() };
        Self { library: Some(library), ..self.clone() }
    }

    pub fn preferring(self, preference: Preference) -> Self {
        Self { library: self.library.map(|library| Library { preference, ..library }), ..self }
    }

    pub fn omitting(self, omitted: BTreeSet<String>) -> Self {
        Self { library: self.library.map(|library| Library { omitted, ..library }), ..self }
    }

    pub fn library(&self) -> Option<&Library> {
        self.library.as_ref()
    }

    /// Whether the model is of a library as its users get it.
    pub fn is_library_alone(&self) -> bool {
        self.library().is_some_and(|library| library.is_alone)
    }

    pub fn preference(&self) -> Preference {
        self.library().map(|library| library.preference).unwrap_or_default()
    }

    /// A library's users run a Node of their own.
    fn node_range(&self) -> Option<&'a str> {
        self.project.node_range.as_deref().filter(|_| !self.is_library_alone())
    }

    pub fn for_verdict_only(self) -> Self {
        Self { wants_hints: false, ..self }
    }

    fn without_targets(
        goal: Goal,
        Question { project, locked, source, options, circumstances }: Question<'a>,
    ) -> Result<Self> {
        let rules = &project.rules;
        let is_npm = rules.manager == Manager::Npm;
        let mut chosen = vec![false; project.workspaces.len()];
        crate::check::chosen_workspaces(project)?.into_iter().for_each(|id| chosen[id] = true);
        Ok(Self {
            goal,
            project,
            locked: locked.map(|packages| &packages.graph),
            today: locked
                .map(|packages| crate::check::check(project, packages))
                .transpose()?
                .unwrap_or_default()
                .into(),
            source,
            options,
            targets: Vec::new(),
            silencer: Silencer::new(project).into(),
            before: options.before_time()?,
            installs_peers: rules.installs_peers && !(is_npm && circumstances.legacy_peer_deps),
            chosen: chosen.into(),
            workspace_by_name: Rc::new(
                project.workspaces.iter().map(Workspace::name).zip(0..project.workspaces.len()).rev().collect(),
            ),
            wants_hints: true,
            library: None,
            asks_registries: circumstances.asks_registries,
            now: circumstances.now,
            release_age: &circumstances.release_age,
            engines: Engines::new(project.node_range.as_deref()),
        })
    }

    fn add_matches(&mut self, pattern: &Target) -> Result<()> {
        let workspaces = &self.project.workspaces;
        let chosen = workspaces.iter().zip(self.chosen.iter()).filter(|(_, is_chosen)| **is_chosen);
        let is_match = |&(section, name, spec): &(Section, &str, &str)| {
            section != Section::PeerDependencies
                && name_matches(&pattern.name, name)
                && Spec::declared(self.rules().through_catalog(name, spec)).selector().is_some()
                && self.workspace_named(name).is_none()
        };
        let declared = chosen.flat_map(|(workspace, _)| workspace.manifest.declared());
        let names: BTreeSet<_> = declared.filter(is_match).map(|(_, name, _)| name).collect();
        if names.is_empty() {
            let message =
                format!("cannot upgrade {}: it matches no dependency that comes from a registry", pattern.name);
            return Err(Error::new(ErrorCode::ErrInvalidArg, message));
        }
        let open: Vec<_> = names.into_iter().filter(|name| !self.is_target(name) && !self.keeps(name)).collect();
        let target = |name: &str| Target { name: name.to_owned(), is_matched: true, ..pattern.clone() };
        self.targets.extend(open.into_iter().map(target));
        Ok(())
    }

    fn follow_targets_to_newer_node(&mut self) -> Result<()> {
        let has_node_range = self.node_range().is_some();
        for target in self.targets.iter().filter(|_| has_node_range) {
            let Some(document) = self.source.packument(&target.name)? else { continue };
            let asked: Vec<_> = match &target.selector {
                Selector::Tag(_) if target.is_bare && self.is_safe() => Vec::new(),
                tag @ Selector::Tag(_) => {
                    self.pick(&document, tag).map(|at| &document.releases[at]).into_iter().collect()
                }
                range => document.releases.iter().filter(|release| range.admits(&release.version)).collect(),
            };
            if self.goal == Goal::Upgrade {
                self.engines.give_way_to(&asked);
            }
            self.engines.follow(&asked);
        }
        Ok(())
    }

    pub fn goal(&self) -> Goal {
        self.goal
    }

    pub fn engines(&self) -> &Engines {
        &self.engines
    }

    pub fn project(&self) -> &'a Project {
        self.project
    }

    pub fn rules(&self) -> &'a Rules {
        &self.project.rules
    }

    /// `None` when nothing is locked yet.
    pub fn locked(&self) -> Option<&'a Graph> {
        self.locked
    }

    pub fn today(&self) -> &Report {
        &self.today
    }

    pub fn source(&self) -> &'a dyn Source {
        self.source
    }

    pub fn options(&self) -> &'a PlannerOptions {
        self.options
    }

    pub fn targets(&self) -> &[Target] {
        &self.targets
    }

    pub fn before(&self) -> Option<i64> {
        self.before
    }

    pub fn is_chosen(&self, workspace: usize) -> bool {
        self.chosen[workspace]
    }

    pub fn is_target(&self, name: &str) -> bool {
        self.targets.iter().any(|target| target.name == name)
    }

    pub fn is_safe(&self) -> bool {
        self.options.safe == Some(true)
    }

    /// The packages whose steps alone are wanted.
    pub fn only(&self) -> Option<&'a [String]> {
        self.options.only.as_deref().filter(|names| !names.is_empty())
    }

    pub fn minds_companions(&self) -> bool {
        self.options.companions != Some(false) && !self.is_library_alone()
    }

    pub fn prefers_latest(&self) -> bool {
        self.options.latest == Some(true)
    }

    pub fn allows_downgrades(&self) -> bool {
        self.options.allow_downgrades == Some(true) || self.library.is_some()
    }

    pub fn allows_prereleases(&self) -> bool {
        self.options.allow_prereleases == Some(true)
    }

    /// The manager installs a missing required peer by itself.
    pub fn installs_peers(&self) -> bool {
        self.installs_peers || self.is_library_alone()
    }

    /// The settings that let a peer pass although its range does not.
    pub fn exemptions(&self, dependent: &Node, peer: &Peer) -> Vec<Exemption<'_>> {
        self.silencer.exemptions((&dependent.name, &dependent.version), &peer.name, peer.optional)
    }

    pub fn keeps(&self, name: &str) -> bool {
        !self.is_target(name) && self.options.keep.iter().flatten().any(|pattern| name_matches(pattern, name))
    }

    /// npm and Bun give a deep dependent a copy of its own when the one at the top does not fit.
    pub fn nests_peers(&self) -> bool {
        self.installs_peers && self.project.rules.judges_workspaces_once()
    }

    /// Whether `before` or the release age rules the release out.
    pub fn is_too_new(&self, package: &str, release: &Release) -> bool {
        self.is_past_date(release) || self.comes_of_age(package, release).is_some()
    }

    pub fn is_past_date(&self, release: &Release) -> bool {
        self.before.is_some_and(|time| release.is_published_after(time))
    }

    /// When the manager will take a release that is still too young for it.
    pub fn comes_of_age(&self, package: &str, release: &Release) -> Option<i64> {
        let ReleaseAge { minutes, .. } = self.release_age;
        let time =
            release.published?.saturating_add(i64::try_from(*minutes).unwrap_or(i64::MAX).saturating_mul(MINUTE));
        let is_exempt = || self.release_age.exempts(self.rules().manager, package, &release.text);
        (*minutes > 0 && time > self.now && !is_exempt()).then_some(time)
    }

    /// A locked package shows that some registry has it, so one that does not know it is the wrong one to ask. A
    /// source of the caller's own may leave out what it likes.
    pub fn excuse_unknown(&self, package: &str) -> Result<()> {
        let message = format!("{package} is in the lockfile, but the registry does not know it");
        if self.asks_registries && self.locked.is_some() {
            Err(Error::new(ErrorCode::ErrRegistry, message))
        } else {
            Ok(())
        }
    }

    /// The time that the question is asked for.
    pub fn moment(&self) -> i64 {
        self.before.map_or(self.now, |before| before.min(self.now))
    }

    pub fn wants_hints(&self) -> bool {
        self.wants_hints
    }

    /// Whether a survey takes in this package.
    pub fn asks_about(&self, name: &str) -> bool {
        let patterns = self.options.upgrade.as_deref().unwrap_or_default();
        patterns.is_empty() || patterns.iter().any(|pattern| name_matches(pattern.trim(), name))
    }

    pub fn release_age(&self) -> &ReleaseAge {
        self.release_age
    }

    /// Whether going from one version of a package to the other leaves a patch behind.
    pub fn drops_patch(&self, package: &str, from: &Version, to: &Version) -> bool {
        let mut patches = self.rules().patches.iter().filter(|patch| patch.name == package);
        patches.any(|patch| patch.applies_to(package, &from.to_string()) && !patch.applies_to(package, &to.to_string()))
    }

    /// The override that holds a package at the top of a workspace, unless it only repeats the root's own range.
    pub fn override_on(&self, workspace: usize, name: &str, spec: &str) -> Option<&'a Override> {
        let (rules, member) = (self.rules(), &self.project.workspaces[workspace]);
        let rule = rules.overrides.find(None, (member.name(), &member.manifest.version), name, spec).0;
        rule.filter(|rule| !rule.follows_root && !self.is_library_alone() && rules.manager != Manager::YarnClassic)
    }

    /// One override decides the version of every copy of the package.
    pub fn is_pinned_everywhere(&self, name: &str) -> bool {
        self.rules().overrides.blanket(name).any(|rule| !rule.is_ranged())
    }

    /// The release that a manager takes for a spec when nothing else constrains it.
    pub fn pick(&self, document: &Packument, selector: &Selector) -> Option<usize> {
        document.pick(selector, |release| !self.is_too_new(&document.name, release))
    }
}

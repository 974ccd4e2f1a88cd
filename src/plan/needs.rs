//! What a candidate asks of the other variables.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::problem::Problem;
use super::subtree::{Answer, Ask, asks};
use super::variable::{Candidate, Choice, Use, VariableId};
use crate::check::judge::{Demand, Verdict};
use crate::check::report::PackageId;
use crate::check::silence::Versions;
use crate::project::Manager;
use crate::project::graph::{Node, Origin, Peer};
use crate::range::Version;
use crate::solve::Indexes;

pub type AcceptanceId = usize;

/// One peer of a candidate, or of a package below it.
#[derive(Clone)]
pub struct Need {
    pub workspace: usize,
    pub dependent: PackageId,
    pub peer: String,
    pub range: String,
    pub optional: bool,
    pub from: Provider,
}

#[derive(Clone, PartialEq)]
pub enum Provider {
    Variable(VariableId, AcceptanceId),
    /// The subtree itself provides this wrong version, which nothing at the top can change.
    Within(String),
}

/// The versions that meet a peer, once the project's rules are counted in.
struct Acceptance {
    demands: Vec<Demand>,
    may_be_absent: bool,
}

impl Acceptance {
    fn admits(&self, candidate: &Candidate) -> bool {
        match &candidate.version {
            _ if candidate.choice == Choice::Absent => self.may_be_absent,
            Some(version) => self.admits_version(version),
            None => true,
        }
    }

    fn admits_version(&self, version: &Version) -> bool {
        self.demands
            .iter()
            .any(|demand| demand.matcher().is_none_or(|matcher| !matcher.is_binding || matcher.admits(version)))
    }
}

/// Many needs repeat few ranges, so each is read once.
#[derive(Default)]
pub struct Acceptances {
    all: Vec<Acceptance>,
    known: FxHashMap<(Vec<String>, bool), AcceptanceId>,
}

impl Acceptances {
    pub fn admits(&self, id: AcceptanceId, version: &Version) -> bool {
        self.all[id].admits_version(version)
    }

    pub fn may_be_absent(&self, id: AcceptanceId) -> bool {
        self.all[id].may_be_absent
    }
}

impl<'a> Problem<'a> {
    /// The candidates of a variable that an acceptance takes.
    pub fn accepted(&mut self, id: VariableId, acceptance: AcceptanceId) -> Rc<Indexes> {
        if let Some(known) = self.variables[id].accepted.get(&acceptance) {
            return Rc::clone(known);
        }
        let set = Rc::new(self.variables[id].select(|candidate| self.acceptances.all[acceptance].admits(candidate)));
        self.variables[id].accepted.insert(acceptance, Rc::clone(&set));
        set
    }

    pub fn needs(&mut self, id: VariableId, at: u32) -> Rc<[Need]> {
        let candidate = &self.variables[id].candidates[at as usize];
        if let Some(known) = &candidate.needs {
            return Rc::clone(known);
        }
        let (choice, is_expanded) = (candidate.choice, candidate.is_expanded);
        let mut needs = Vec::new();
        for used in self.variables[id].uses.clone() {
            match choice {
                Choice::Locked => self.locked_needs(&used, &mut needs),
                Choice::Release(release) => self.published_needs(id, release, is_expanded, used.workspace, &mut needs),
                Choice::Workspace { index, widened } => {
                    self.workspace_needs(index, widened, used.workspace, &mut needs)
                }
                Choice::Absent | Choice::Opaque | Choice::Unresolved => {}
            }
        }
        // A package is its own provider, and is never held against itself.
        needs.retain(|need| !matches!(need.from, Provider::Variable(other, _) if other == id));
        Rc::clone(self.variables[id].candidates[at as usize].needs.insert(needs.into()))
    }

    fn acceptance(&mut self, dependent: &Node, peer: &Peer) -> AcceptanceId {
        let request = self.request;
        let alternatives = peer.alternatives.iter().filter(|other| other.except.is_none()).map(|other| &other.range);
        let mut specs: Vec<_> = [&peer.range].into_iter().chain(alternatives).cloned().collect();
        // pnpm's lockfile holds the overridden range with no mark on it.
        let rule = request.project.rules.peer_override(None, (&dependent.name, &dependent.version), peer);
        if peer.follows_root || rule.is_some_and(|rule| rule.follows_root) {
            specs.push("*".to_owned());
        }
        let mut may_be_absent = peer.optional;
        for waiver in request.silencer.waivers((&dependent.name, &dependent.version), &peer.name, peer.optional) {
            may_be_absent |= waiver.missing;
            match waiver.versions {
                Versions::None => {}
                Versions::All => specs.push("*".to_owned()),
                Versions::Within(range) => specs.push(range.to_string()),
            }
        }
        let Acceptances { all, known } = &mut self.acceptances;
        *known.entry((specs, may_be_absent)).or_insert_with_key(|(specs, _)| {
            all.push(Acceptance {
                demands: specs.iter().map(|spec| Demand::parse(spec, &request.project.rules)).collect(),
                may_be_absent,
            });
            all.len() - 1
        })
    }

    fn need(&mut self, workspace: usize, dependent: &Node, peer: &Peer) -> (Need, VariableId, AcceptanceId) {
        let (variable, acceptance) = (self.provider(workspace, peer), self.acceptance(dependent, peer));
        (Need::new(workspace, dependent, peer, Provider::Variable(variable, acceptance)), variable, acceptance)
    }

    /// A wrong version that the subtree gives itself. npm and Bun would nest a right one, so only pnpm and Yarn have
    /// these, and npm where an old lockfile kept it from nesting.
    fn fault(&mut self, workspace: usize, dependent: &Node, peer: &Peer, provider: &Node) -> Option<Need> {
        let acceptance = self.acceptance(dependent, peer);
        let is_wrong = !self.acceptances.admits(acceptance, &version_of(provider)?);
        is_wrong.then(|| Need::new(workspace, dependent, peer, Provider::Within(provider.version.clone())))
    }

    fn binds_by_ancestry(&self) -> bool {
        matches!(self.request.project.rules.manager, Manager::Pnpm | Manager::Yarn)
    }

    fn locked_needs(&mut self, used: &Use, needs: &mut Vec<Need>) {
        let request = self.request;
        let (Some(graph), Some(top)) = (request.locked, used.node) else { return };
        for &Ask { dependent, peer, answer } in self.locked_asks(top).iter() {
            let (dependent, loaded) = (&graph[dependent], peer.provider.map(|provider| &graph[provider]));
            let is_met = self.is_met_today(dependent, peer, loaded);
            if !is_met && !request.chosen[used.workspace] {
                continue;
            }
            let mut is_misplaced = !is_met;
            if answer == Answer::PassedUp {
                let (need, variable, acceptance) = self.need(used.workspace, dependent, peer);
                let variable = &self.variables[variable];
                let top_copy = variable.locked.as_ref().filter(|_| variable.has(Choice::Locked));
                is_misplaced &= top_copy.is_some_and(|copy| self.acceptances.admits(acceptance, copy));
                // What is content with another copy can stay so, unless the aim is to be rid of that copy.
                let has_own_copy =
                    is_met && top_copy.is_some_and(|copy| loaded.and_then(version_of).as_ref() != Some(copy));
                if variable.is_target || !has_own_copy {
                    needs.push(need);
                }
            }
            let is_curable = match answer {
                Answer::Provided(copy) if self.binds_by_ancestry() => {
                    loaded.is_some_and(|loaded| loaded.version == graph[copy].version)
                }
                _ => request.project.rules.manager == Manager::Npm && request.installs_peers && !peer.optional,
            };
            let wrong = loaded.filter(|_| is_misplaced && is_curable);
            needs.extend(wrong.and_then(|wrong| self.fault(used.workspace, dependent, peer, wrong)));
        }
    }

    /// Whether `check` lets the peer pass as it is locked.
    pub fn is_met_today(&mut self, dependent: &Node, peer: &'a Peer, loaded: Option<&Node>) -> bool {
        let is_waived = || {
            let waivers =
                self.request.silencer.waivers((&dependent.name, &dependent.version), &peer.name, peer.optional);
            waivers.iter().any(|waiver| waiver.covers(loaded.map(|loaded| loaded.version.as_str())))
        };
        loaded.map_or(peer.optional, |loaded| self.judge.peer(peer, loaded) != Verdict::Unmet) || is_waived()
    }

    pub fn locked_asks(&mut self, top: usize) -> Rc<[Ask<'a>]> {
        let (graph, manager) = (self.request.locked, self.request.project.rules.manager);
        Rc::clone(
            self.locked_asks
                .entry(top)
                .or_insert_with(|| graph.map(|graph| asks(graph, top, manager)).unwrap_or_default().into()),
        )
    }

    fn published_needs(
        &mut self,
        id: VariableId,
        release: usize,
        with_subtree: bool,
        workspace: usize,
        needs: &mut Vec<Need>,
    ) {
        let top = self.published_node(id, release);
        let graph = std::mem::take(&mut self.published.graph);
        let own =
            || graph[top].peers.iter().map(|peer| Ask { dependent: top, peer, answer: Answer::PassedUp }).collect();
        let all = if with_subtree { asks(&graph, top, self.request.project.rules.manager) } else { own() };
        for Ask { dependent, peer, answer } in all {
            match answer {
                Answer::PassedUp => {
                    let (need, variable, acceptance) = self.need(workspace, &graph[dependent], peer);
                    let variable = &self.variables[variable];
                    let is_private = dependent != top && !variable.is_declared() && !variable.is_target;
                    let top_copy_fits =
                        variable.locked.as_ref().is_none_or(|locked| self.acceptances.admits(acceptance, locked));
                    if top_copy_fits || !is_private || !self.request.nests_peers() {
                        needs.push(need);
                    }
                }
                Answer::Provided(copy) if self.binds_by_ancestry() => {
                    needs.extend(self.fault(workspace, &graph[dependent], peer, &graph[copy]))
                }
                Answer::Provided(_) | Answer::Dropped => {}
            }
        }
        self.published.graph = graph;
    }

    /// A linked workspace holds its consumer to its peer ranges, but does without a peer that it has itself.
    fn workspace_needs(&mut self, index: usize, widened: bool, consumer: usize, needs: &mut Vec<Need>) {
        let project = self.request.project;
        if project.rules.judges_workspaces_once() {
            return;
        }
        let library = &project.workspaces[index];
        let node = Node::new(library.name(), &library.manifest.version, Origin::Workspace);
        for mut peer in project.rules.peers_of(&library.manifest, Origin::Workspace) {
            peer.optional |= self.request.installs_peers || library.manifest.declarations(&peer.name).count() > 1;
            if widened {
                let oldest = Demand::parse(&peer.range, &project.rules)
                    .matcher()
                    .and_then(|matcher| matcher.range.min_version());
                peer.range = oldest.map_or(peer.range, |oldest| format!(">={oldest}"));
            }
            needs.push(self.need(consumer, &node, &peer).0);
        }
    }
}

pub fn version_of(node: &Node) -> Option<Version> {
    Version::parse(&node.version, true)
}

impl Need {
    pub fn provider(&self) -> Option<VariableId> {
        match self.from {
            Provider::Variable(id, _) => Some(id),
            Provider::Within(_) => None,
        }
    }

    fn new(workspace: usize, dependent: &Node, peer: &Peer, from: Provider) -> Self {
        Self {
            workspace,
            dependent: dependent.into(),
            peer: peer.name.clone(),
            range: peer.range.clone(),
            optional: peer.optional,
            from,
        }
    }
}

impl std::fmt::Display for Need {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{} needs {} {}", self.dependent, self.peer, self.range)
    }
}

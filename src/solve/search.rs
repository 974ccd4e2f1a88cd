//! Drives PubGrub over a [`Universe`].

use std::cell::RefCell;
use std::convert::Infallible;

use indexmap::IndexSet;
use pubgrub::{
    Dependencies, DependencyProvider, DerivationTree, PackageResolutionStatistics, PubGrubError, VersionSet,
};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use serde::Serialize;

use super::Indexes;
use super::package::ABSENT;
use super::universe::{Edge, Id, ROOT, ROOT_VERSION, Relation, Universe};
use crate::error::{Error, ErrorCode, Result};

/// PubGrub drops a derivation by recursion, as deep as it is long. Pages that are never touched cost nothing.
pub const STACK_BYTES: usize = 64 << 20;

/// After this many conflicts a package is decided ahead of calmer ones.
const TROUBLESOME: u32 = 5;

/// One move of the search.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum SolveEvent<'a> {
    /// A version is being tried. `decisions` counts those so far.
    Decision { name: &'a str, version: &'a str, decisions: u32 },
    /// A conflict undid the choice for a package, and every later one. `conflicts` counts those so far.
    Conflict { name: &'a str, conflicts: u32 },
}

pub type Proof = DerivationTree<Id, Indexes, Infallible>;

pub enum Found {
    /// The release of each installed package.
    Choice(Vec<(Id, u32)>),
    Impossible(Box<Proof>),
}

pub struct Search<'a> {
    pub universe: Universe<'a>,
    pub decisions: u32,
    pub conflicts: u32,
    listener: &'a dyn Fn(&SolveEvent),
    /// The standing choices, in order. PubGrub reports no conflicts, but asking about one of these again shows one.
    trail: IndexSet<Id, FxBuildHasher>,
    looked_ahead: FxHashSet<Id>,
    /// For each troublesome package, its own count of conflicts and the search's count when that last rose.
    troubles: FxHashMap<Id, (u32, u32)>,
}

impl<'a> Search<'a> {
    pub fn new(universe: Universe<'a>, listener: &'a dyn Fn(&SolveEvent)) -> Self {
        let (trail, looked_ahead, troubles) = Default::default();
        Self { universe, decisions: 0, conflicts: 0, listener, trail, looked_ahead, troubles }
    }

    pub fn run(&mut self) -> Result<Found> {
        let resolved = pubgrub::resolve(&Provider(RefCell::new(self)), ROOT, ROOT_VERSION);
        match resolved {
            Ok(chosen) => {
                Ok(Found::Choice(chosen.into_iter().filter(|&(id, value)| id != ROOT && value != ABSENT).collect()))
            }
            Err(PubGrubError::NoSolution(proof)) => {
                self.conflicts += 1;
                Ok(Found::Impossible(Box::new(proof)))
            }
            Err(
                PubGrubError::ErrorRetrievingDependencies { source, .. }
                | PubGrubError::ErrorChoosingVersion { source, .. }
                | PubGrubError::ErrorInShouldCancel(source),
            ) => Err(source),
        }
    }

    fn last_trouble(&mut self, id: Id, own_conflicts: u32) -> Option<u32> {
        (own_conflicts >= TROUBLESOME).then(|| {
            let (known, when) = self.troubles.entry(id).or_default();
            if *known != own_conflicts {
                (*known, *when) = (own_conflicts, self.conflicts);
            }
            *when
        })
    }

    fn choose(&mut self, id: Id, set: &Indexes) -> Result<Option<u32>> {
        let (package, request) = (&self.universe[id], self.universe.request);
        if let Some(undone) = self.trail.get_index_of(&id) {
            self.trail.truncate(undone);
            self.conflicts += 1;
            (self.listener)(&SolveEvent::Conflict { name: &package.name, conflicts: self.conflicts });
        }
        let choice = if set.contains(&ABSENT) { Some(ABSENT) } else { package.best(set, request) };
        let Some(value) = choice else { return Ok(None) };
        self.trail.insert(id);
        if value != ABSENT {
            if u64::from(self.decisions) >= request.max_steps {
                let message =
                    format!("no answer within maxSteps, {}: raise it or narrow the ranges", request.max_steps);
                return Err(Error::new(ErrorCode::ErrMaxSteps, message));
            }
            self.decisions += 1;
            let version = &package.release(value).text;
            (self.listener)(&SolveEvent::Decision { name: &package.name, version, decisions: self.decisions });
        }
        Ok(choice)
    }

    fn constraints(&mut self, id: Id, value: u32) -> Result<Vec<(Id, Indexes)>> {
        let mut constraints = Vec::new();
        for edge in self.universe.edges(id, value)? {
            self.look_ahead(&edge);
            constraints.extend(constraint_of(id, value, &edge).map(|allowed| (edge.target, allowed)));
        }
        if id != ROOT {
            constraints.extend(self.universe.rivals(id).into_iter().map(|rival| (rival, Indexes::singleton(ABSENT))));
        }
        Ok(constraints)
    }

    /// PubGrub asks about one version at a time. Guessing the next ones lets their documents load side by side.
    fn look_ahead(&mut self, edge: &Edge) {
        if edge.label.relation != Relation::OptionalPeer
            && self.looked_ahead.insert(edge.target)
            && let Some(likely) = self.universe[edge.target].best(&edge.allowed, self.universe.request)
        {
            self.universe.announce(edge.target, likely);
        }
    }
}

/// The set that PubGrub is given for an edge. It cannot take an edge from a package to itself, which is simply met or not.
pub fn constraint_of(id: Id, value: u32, edge: &Edge) -> Option<Indexes> {
    if edge.target == id { (!edge.allowed.contains(&value)).then(Indexes::empty) } else { Some(edge.allowed.clone()) }
}

/// The greatest is decided first, and so keeps its best version in a conflict. Equals go breadth first.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Priority {
    /// Whatever may still be absent waits until nothing else can bring it in.
    is_required: bool,
    has_no_choice: bool,
    has_preference: bool,
    /// Settling the latest dispute first saves redoing, for each of its rounds, the decisions that it undid.
    last_trouble: Option<u32>,
}

struct Provider<'s, 'a>(RefCell<&'s mut Search<'a>>);

impl DependencyProvider for Provider<'_, '_> {
    type P = Id;
    type V = u32;
    type VS = Indexes;
    type M = Infallible;
    type Priority = Priority;
    type Err = Error;

    fn prioritize(&self, &id: &Id, set: &Indexes, statistics: &PackageResolutionStatistics) -> Priority {
        let last_trouble = self.0.borrow_mut().last_trouble(id, statistics.conflict_count());
        let package = &self.0.borrow().universe[id];
        Priority {
            is_required: !set.contains(&ABSENT),
            has_no_choice: package.values(set).nth(1).is_none(),
            has_preference: package.preferred_in(set).is_some(),
            last_trouble,
        }
    }

    fn choose_version(&self, &id: &Id, set: &Indexes) -> Result<Option<u32>> {
        if id == ROOT { Ok(Some(ROOT_VERSION)) } else { self.0.borrow_mut().choose(id, set) }
    }

    fn get_dependencies(&self, &id: &Id, &value: &u32) -> Result<Dependencies<Id, Indexes, Infallible>> {
        let constraints = if value == ABSENT { Vec::new() } else { self.0.borrow_mut().constraints(id, value)? };
        Ok(Dependencies::Available(constraints.into_iter().collect()))
    }

    fn should_cancel(&self) -> Result<()> {
        self.0.borrow().universe.source.check_interrupt()
    }
}

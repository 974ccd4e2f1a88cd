//! One peer of one package in a candidate's subtree.

use super::acceptance::{Acceptance, Acceptances};
use super::brief::Brief;
use crate::check::report::PackageId;
use crate::project::graph::{Node, NodeId, Overridden, Peer};
use crate::secrets::without_secrets;

/// What the subtree itself does about a peer.
#[derive(PartialEq, Eq)]
pub enum Supply {
    /// On some way down to the dependent, nothing provides it.
    PassedUp,
    /// A package above the dependent provides this version.
    Provided(String),
    /// Yarn: a package above the dependent neither provides it nor passes it on.
    Dropped,
}

/// Where a dependent is to be found.
#[derive(Clone, Copy)]
pub struct Position {
    /// In the locked graph, or else in the published one.
    pub is_locked: bool,
    pub top: NodeId,
    pub dependent: NodeId,
}

/// The range that a package declares, where an override has put another in its place.
pub struct Hidden {
    pub rule: Overridden,
    pub acceptance: Acceptance,
    /// That of the declared range and the override's together.
    pub either: Acceptance,
}

pub struct Requirement {
    dependent: PackageId,
    peer: String,
    range: String,
    is_optional: bool,
    acceptance: Acceptance,
    hidden: Option<Box<Hidden>>,
    /// `None` for a workspace's own peer.
    position: Option<Position>,
    supply: Supply,
    /// What the lockfile binds it to, with that copy's version.
    locked_provider: Option<(NodeId, String)>,
    is_met_today: bool,
    /// The catalog entry that a workspace's peer range is taken from.
    catalog: Option<String>,
}

impl Requirement {
    /// A package's own peer, not locked. `rule` is the override on it.
    pub(super) fn new(
        brief: &Brief,
        acceptances: &mut Acceptances,
        (dependent, peer): (&Node, &Peer),
        rule: Option<&Overridden>,
    ) -> Self {
        let mut accepting = |ranges: &[&str]| acceptances.of_peer(brief, dependent, peer, ranges);
        let acceptance = accepting(&[&peer.range]);
        let hidden = rule.map(|rule| Hidden {
            rule: rule.clone(),
            acceptance: accepting(&[&rule.declared]),
            either: accepting(&[&rule.declared, &peer.range]),
        });
        Self {
            dependent: dependent.into(),
            peer: peer.name.to_string(),
            range: without_secrets(&peer.range),
            is_optional: peer.optional,
            acceptance: if rule.is_some_and(|rule| rule.follows_root) {
                acceptance.with_any_version()
            } else {
                acceptance
            },
            hidden: hidden.map(Box::new),
            position: None,
            supply: Supply::PassedUp,
            locked_provider: None,
            is_met_today: false,
            catalog: None,
        }
    }

    pub(super) fn at(self, position: Position, supply: Supply) -> Self {
        Self { position: Some(position), supply, ..self }
    }

    pub(super) fn locked_to(self, provider: Option<(NodeId, String)>, is_met: bool) -> Self {
        Self { locked_provider: provider, is_met_today: is_met, ..self }
    }

    pub(super) fn in_catalog(self, catalog: Option<&str>) -> Self {
        Self { catalog: catalog.map(str::to_owned), ..self }
    }

    pub fn dependent(&self) -> &PackageId {
        &self.dependent
    }

    pub fn peer(&self) -> &str {
        &self.peer
    }

    /// After overrides.
    pub fn range(&self) -> &str {
        &self.range
    }

    pub fn is_optional(&self) -> bool {
        self.is_optional
    }

    pub fn acceptance(&self) -> Acceptance {
        self.acceptance
    }

    pub fn hidden(&self) -> Option<&Hidden> {
        self.hidden.as_deref()
    }

    pub(super) fn position(&self) -> Option<Position> {
        self.position
    }

    /// The dependent is the candidate itself.
    pub fn is_own(&self) -> bool {
        self.position.is_none_or(|position| position.top == position.dependent)
    }

    pub fn supply(&self) -> &Supply {
        &self.supply
    }

    pub(super) fn locked_provider(&self) -> Option<NodeId> {
        self.locked_provider.as_ref().map(|(node, _)| *node)
    }

    pub fn locked_version(&self) -> Option<&str> {
        self.locked_provider.as_ref().map(|(_, version)| version.as_str())
    }

    /// Whether it is locked, and `check` lets it pass as it is.
    pub fn is_met_today(&self) -> bool {
        self.is_met_today
    }

    pub(super) fn catalog(&self) -> Option<&str> {
        self.catalog.as_deref()
    }
}

//! The peer ranges that pnpm's lockfile has lost: it holds an overridden range in their place, with no mark on it.

use rustc_hash::FxHashMap;

use super::brief::Brief;
use crate::error::Result;
use crate::plan::options::Goal;
use crate::project::Manager;
use crate::project::graph::{Node, NodeId, Origin, Overridden, Peer};
use crate::range::Version;

#[derive(Default)]
pub struct HiddenRanges(FxHashMap<(NodeId, String), Overridden>);

impl HiddenRanges {
    /// Asks the registry only where a plan could come to depend on the answer.
    pub fn read(brief: &Brief) -> Result<Self> {
        let rules = brief.rules();
        let Some(graph) = brief.locked().filter(|_| rules.manager == Manager::Pnpm) else { return Ok(Self::default()) };
        let peers = graph.nodes.iter().enumerate().flat_map(|(id, node)| node.peers.iter().map(move |peer| (id, peer)));
        let overridden: Vec<_> = peers.filter(|(_, peer)| rules.overrides.mentions(&peer.name)).collect();
        let is_wanted = |id: NodeId, peer: &Peer| {
            let may_move = brief.goal() == Goal::Upgrade || brief.is_target(&peer.name);
            may_move && graph[id].origin == Origin::Fetched && graph[id].resolved.is_empty()
        };
        let wanted = overridden.iter().filter(|(id, peer)| is_wanted(*id, peer));
        brief.source().prefetch(&mut wanted.map(|(id, _)| graph[*id].name.as_str()));
        let mut found = Self::default();
        for (id, peer) in overridden {
            let node = &graph[id];
            let declared = if is_wanted(id, peer) { published_range(brief, node, &peer.name)? } else { None };
            let declared = Peer::new(&peer.name, declared.as_deref().unwrap_or(&peer.range), peer.optional);
            if let Some(rule) = rules.peer_override(None, (&node.name, &node.version), &declared) {
                let (is_blanket, follows_root) = (rule.is_blanket(), rule.follows_root);
                found.0.insert(
                    (id, declared.name.into()),
                    Overridden { declared: declared.range.into(), is_blanket, follows_root },
                );
            }
        }
        Ok(found)
    }

    /// The override on a locked peer, under any manager.
    pub fn on<'s>(&'s self, dependent: NodeId, peer: &'s Peer) -> Option<&'s Overridden> {
        let recovered = || self.0.get(&(dependent, peer.name.to_string()));
        peer.overridden.as_deref().or_else(|| (!self.0.is_empty()).then(recovered).flatten())
    }
}

fn published_range(brief: &Brief, node: &Node, peer: &str) -> Result<Option<String>> {
    Ok(brief.source().packument(&node.name)?.and_then(|document| {
        let release = &document.releases[document.position(&Version::parse(&node.version, true)?)?];
        Some(release.manifest().peers.iter().find(|each| each.name == peer)?.spec.clone())
    }))
}

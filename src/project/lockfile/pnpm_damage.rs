//! Signs that a pnpm lockfile was cut off within its last entry, where what is left is still valid YAML.

use crate::error::Result;
use crate::project::graph::Graph;
use crate::project::selector::{split_name, without_suffix};
use crate::project::text::TextFile;
use crate::project::yaml::Value;

pub fn require_whole_ending(file: &TextFile, last_entry: Option<(&str, Value)>) -> Result<()> {
    if file.text.trim_end().rsplit('\n').next().is_some_and(|line| line.starts_with(' ') && line.ends_with(':')) {
        return Err(file.truncated(file.last_line(), "its last key has no value"));
    }
    let Some((key, entry)) = last_entry else { return Ok(()) };
    // The suffix also names the peers of the entry's dependencies, and that list comes after them.
    let lists = |name: &str| {
        let mut dependencies = entry.entries_of("dependencies").chain(entry.entries_of("optionalDependencies"));
        entry.get("transitivePeerDependencies").is_some()
            || dependencies.any(|(alias, reference)| alias.ends_with(name) || reference.text().contains(name))
    };
    match suffix_names(key).chain(suffix_names_v5(key)).find(|name| !lists(name)) {
        Some(name) => Err(file.truncated(file.last_line(), format!("its last entry lacks the peer {name}"))),
        None => Ok(()),
    }
}

/// A cut among the last entry's dependencies leaves packages that nothing leads to.
pub fn orphan(graph: &Graph, workspaces: usize) -> Option<String> {
    let mut is_used = vec![false; graph.nodes.len()];
    graph.nodes.iter().flat_map(|node| &node.edges).for_each(|edge| is_used[edge.to] = true);
    let id = (workspaces..is_used.len()).find(|&id| !is_used[id])?;
    Some(format!("nothing in it leads to {}, as if it were truncated", graph[id].label()))
}

/// The names in `/a/1.0.0_b@1.0.0+@s+c@1.0.0`, without their scopes. Hashes have none.
fn suffix_names_v5(key: &str) -> impl Iterator<Item = &str> {
    let last = key.rsplit('/').next().filter(|last| last.starts_with(|first: char| first.is_ascii_digit()));
    let suffix = last.and_then(|last| last.split_once('_')).filter(|(version, _)| !version.contains('@'));
    let peers = suffix.into_iter().flat_map(|(_, suffix)| suffix.split('+')).map(split_name);
    peers.filter_map(|(name, version)| version.map(|_| name))
}

/// The names in the outermost groups of `a@1(b@1(c@1))(d@1)`. Hashes have none.
fn suffix_names(key: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0_isize;
    key[without_suffix(key).len()..].split_inclusive(['(', ')']).filter_map(move |part| {
        let is_outermost = depth == 1;
        depth += if part.ends_with('(') { 1 } else { -1 };
        let (name, version) = split_name(part);
        version.filter(|_| is_outermost).map(|_| name)
    })
}

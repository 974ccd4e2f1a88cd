//! Removes from one alternative what node-semver ignores: extra white space, build metadata, and the space after an
//! operator. Nothing else is touched, so `locate` can find a place in the original again.

use std::borrow::Cow;

use super::comparator::Operator;
use super::scan::{digits_end, identifier_end, is_space, is_wildcard, list_end, prefix_end};

/// Trims, turns each run of white space into one space, and then drops build metadata wherever it stands.
pub fn strip(alternative: &str) -> Cow<'_, str> {
    let text = alternative.trim_matches(is_space);
    let is_plain = |byte: u8| matches!(byte, b' '..=b'~') && byte != b'+';
    if text.bytes().all(is_plain) && !text.as_bytes().windows(2).any(|pair| pair == b"  ") {
        return Cow::Borrowed(text);
    }
    let words = text.split(is_space).filter(|word| !word.is_empty());
    let stripped: Vec<String> = words.map(|word| outside_builds(word).map(|(_, kept)| kept).collect()).collect();
    Cow::Owned(stripped.join(" "))
}

fn outside_builds(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut build_end = 0;
    text.char_indices().filter(move |&(index, _)| {
        if index >= build_end {
            build_end = list_end(text.as_bytes(), index, b'+', identifier_end);
        }
        index >= build_end
    })
}

/// Turns `>= 1`, `~ 1` and `^ 1` into single words.
pub fn join_operators(text: &str) -> Cow<'_, str> {
    if !text.as_bytes().windows(2).any(|pair| matches!(pair, [b'<' | b'>' | b'=' | b'~' | b'^' | b' ', b' '])) {
        return Cow::Borrowed(text);
    }
    let joined = join_comparisons(text);
    let mut pieces = joined.split('~');
    let first = pieces.next();
    let after_tildes = pieces.map(|piece| piece.strip_prefix("> ").or(piece.strip_prefix(' ')).unwrap_or(piece));
    Cow::Owned(first.into_iter().chain(after_tildes).collect::<Vec<_>>().join("~").replace("^ ", "^"))
}

/// Drops one space after each comparison that leads to a version.
fn join_comparisons(text: &str) -> String {
    let bytes = text.as_bytes();
    let mut joined = String::with_capacity(text.len());
    let (mut copied, mut at) = (0, 0);
    while let Some(&first) = bytes.get(at) {
        let version = prefix_end(bytes, at + usize::from(matches!(first, b'<' | b'>')));
        if !bytes.get(version).is_some_and(|&byte| byte.is_ascii_digit() || is_wildcard(byte)) {
            at = version.max(at + 1);
            continue;
        }
        let operator = at + usize::from(first == b' ');
        let gap = operator + Operator::scan(&text[operator..]).1;
        if bytes[gap] == b' ' {
            joined.push_str(&text[copied..gap]);
            copied = gap + 1;
        }
        at = version_end(bytes, version);
    }
    joined + &text[copied..]
}

/// Skips what looks like a version, so that the `v` of `1.0.0-dev` is not taken for the prefix of the next one.
fn version_end(bytes: &[u8], start: usize) -> usize {
    let part_end =
        |at: usize| if bytes.get(at).copied().is_some_and(is_wildcard) { at + 1 } else { digits_end(bytes, at) };
    let mut end = part_end(start);
    for _ in 0..2 {
        if bytes.get(end) != Some(&b'.') || part_end(end + 1) == end + 1 {
            return end;
        }
        end = part_end(end + 1);
    }
    if bytes[start..end].iter().copied().any(is_wildcard) {
        return list_end(bytes, end, b'-', identifier_end);
    }
    match identifier_end(bytes, end) {
        label_end if label_end > end => list_end(bytes, label_end, b'.', identifier_end),
        _ => end,
    }
}

/// The offset in `original` of what stands at `offset` in its `tidied` form.
pub fn locate(original: &str, tidied: &str, offset: usize) -> usize {
    let (before, after) = tidied.split_at(offset);
    let preceding = before.chars().filter(|&character| character != ' ').count();
    let mut kept = outside_builds(original).filter(|&(_, character)| !is_space(character));
    if after.is_empty() || after.starts_with(' ') {
        kept.take(preceding).last().map_or(0, |(index, character)| index + character.len_utf8())
    } else {
        kept.nth(preceding).map_or(original.len(), |(index, _)| index)
    }
}

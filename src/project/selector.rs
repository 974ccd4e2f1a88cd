//! The ways settings and lockfiles name packages: `name@range`, `parent>child` and `*` patterns.

use crate::range::{Options, Range, Version};

/// Splits `name@rest`; a scope's `@` belongs to the name.
pub fn split_name(text: &str) -> (&str, Option<&str>) {
    match text.bytes().skip(1).position(|byte| byte == b'@') {
        Some(at) => (&text[..=at], Some(&text[at + 2..])),
        None => (text, None),
    }
}

/// Yarn writes `npm:` before a plain range.
pub fn without_npm_protocol(spec: &str) -> &str {
    spec.strip_prefix("npm:").unwrap_or(spec)
}

/// Splits `parent>child` at the first `>` that is not part of a range.
pub fn split_parent(text: &str) -> (Option<&str>, &str) {
    let separates = |&(at, _): &(usize, &str)| at > 0 && !matches!(text.as_bytes()[at - 1], b' ' | b'|' | b'@');
    match text.match_indices('>').find(separates) {
        Some((at, _)) => (Some(&text[..at]), &text[at + 1..]),
        None => (None, text),
    }
}

/// Splits a path of packages such as `a/@s/b`, in which a scope is not a level.
pub fn split_package_path(mut path: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let mut slashes = path.match_indices('/').map(|(at, _)| at);
        let end = slashes.nth(usize::from(path.starts_with('@'))).unwrap_or(path.len());
        let name = &path[..end];
        path = path.get(end + 1..).unwrap_or("");
        (!name.is_empty()).then_some(name)
    })
}

/// DefinitelyTyped's name for a package's types.
pub fn types_package(name: &str) -> String {
    format!("@types/{}", name.trim_start_matches('@').replace('/', "__"))
}

/// `*` stands for any characters, a scope's slash among them, and `{a,b}` for either.
pub fn name_matches(pattern: &str, name: &str) -> bool {
    if pattern.contains(['*', '{']) {
        fast_glob::glob_match(pattern.replace('/', ":"), name.replace('/', ":"))
    } else {
        pattern == name
    }
}

/// The last pattern that matches decides; a list of negations alone matches all else.
pub fn last_match_wins(patterns: &[String], matches: impl Fn(&str) -> bool) -> bool {
    let verdict = |pattern: &String| match pattern.strip_prefix('!') {
        Some(negated) => matches(negated).then_some(false),
        None => matches(pattern).then_some(true),
    };
    let only_negations = || !patterns.is_empty() && patterns.iter().all(|pattern| pattern.starts_with('!'));
    patterns.iter().rev().find_map(verdict).unwrap_or_else(only_negations)
}

/// A name pattern, and perhaps a range of its versions.
#[derive(Clone, Debug, PartialEq)]
pub struct PackagePattern {
    pub name: String,
    pub range: Option<String>,
}

impl PackagePattern {
    pub fn parse(text: &str) -> Self {
        // A scope within braces starts no range.
        let text = text.trim();
        let braces = text.rfind('}').unwrap_or(0);
        let range = split_name(&text[braces..]).1;
        let name = &text[..text.len() - range.map_or(0, |range| range.len() + 1)];
        Self { name: name.to_owned(), range: range.map(str::to_owned) }
    }

    pub fn matches(&self, name: &str, version: &str) -> bool {
        let admits = |range: &str| {
            let options = Options { loose: true, include_prerelease: true, ..Options::default() };
            let range = Range::parse(without_npm_protocol(range), options);
            range.is_ok_and(|range| Version::parse(version, true).is_some_and(|version| range.test(&version)))
        };
        name_matches(&self.name, name) && self.range.as_deref().is_none_or(|range| range == "*" || admits(range))
    }
}

/// Drops the trailing `(peer@1)` groups of a key in pnpm's lockfile. A path may hold parentheses of its own, earlier on.
pub fn without_suffix(key: &str) -> &str {
    let (mut depth, mut end) = (0, key.len());
    for (at, byte) in key.bytes().enumerate().rev() {
        match byte {
            b')' => depth += 1,
            b'(' if depth == 1 => (depth, end) = (0, at),
            b'(' if depth > 1 => depth -= 1,
            _ if depth == 0 => break,
            _ => {}
        }
    }
    &key[..end]
}

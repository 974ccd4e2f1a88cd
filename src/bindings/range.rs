//! Versions and matching. These calls are so short that they take their options as bits and answer without JSON.

use std::cell::RefCell;
use std::cmp::Ordering;

use napi_derive::napi;
use serde::Serialize;

use super::range_text::{Text, split_batch};
use super::reply::reply;
use crate::range::{self, BuiltVersion, Direction, Options, Range, RangeCache, Version};

thread_local! {
    static CACHE: RefCell<RangeCache> = RefCell::default();
}

/// Decodes `flagsOf` in `lib/ranges.js`.
pub fn options(flags: u32) -> Options {
    Options { loose: flags & 1 != 0, include_prerelease: flags & 2 != 0, extended: flags & 4 != 0 }
}

fn with_range<T>(text: &str, flags: u32, job: impl FnOnce(&Range) -> T) -> Option<T> {
    CACHE.with_borrow_mut(|cache| cache.get(text, options(flags)).map(job))
}

fn mark(matches: bool) -> char {
    if matches { '1' } else { '0' }
}

/// The parts of a version.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ParsedVersion<'a> {
    #[cfg_attr(test, ts(type = "number"))]
    major: u64,
    #[cfg_attr(test, ts(type = "number"))]
    minor: u64,
    #[cfg_attr(test, ts(type = "number"))]
    patch: u64,
    /// The identifiers after `-`. Numeric ones are numbers, unless they are too large for one.
    #[cfg_attr(test, ts(type = "Array<string | number>"))]
    prerelease: Vec<serde_json::Value>,
    /// The identifiers after `+`.
    build: Vec<&'a str>,
    /// The normalised text, without build metadata.
    version: String,
    /// The text as it was given.
    raw: &'a str,
}

#[napi(catch_unwind)]
pub fn parse_version(#[napi(ts_arg_type = "string")] text: Text, flags: u32) -> String {
    reply(|| {
        Ok(BuiltVersion::parse(&text, options(flags).loose).map(|BuiltVersion { version, build }| ParsedVersion {
            major: version.major,
            minor: version.minor,
            patch: version.patch,
            prerelease: version.prerelease_identifiers().map(|(name, n)| n.map_or(name.into(), Into::into)).collect(),
            build: build.split_terminator('.').collect(),
            version: version.to_string(),
            raw: &text,
        }))
    })
}

#[napi(catch_unwind)]
pub fn valid_version(#[napi(ts_arg_type = "string")] text: Text, flags: u32) -> Option<String> {
    Version::parse(&text, options(flags).loose).map(|version| version.to_string())
}

#[napi(catch_unwind)]
pub fn clean_version(#[napi(ts_arg_type = "string")] text: Text, flags: u32) -> Option<String> {
    Version::clean(&text, options(flags).loose).map(|version| version.to_string())
}

#[napi(catch_unwind)]
pub fn coerce_version(#[napi(ts_arg_type = "string")] text: Text, flags: u32, rtl: bool) -> Option<String> {
    let direction = if rtl { Direction::Rightmost } else { Direction::Leftmost };
    range::coerce(&text, options(flags), direction).map(|version| version.to_string())
}

/// -1, 0 or 1, or null if either is not a version.
#[napi(catch_unwind)]
pub fn compare_versions(
    #[napi(ts_arg_type = "string")] a: Text,
    #[napi(ts_arg_type = "string")] b: Text,
    flags: u32,
) -> Option<i32> {
    let loose = options(flags).loose;
    Some(Version::parse(&a, loose)?.cmp_as_npm(&Version::parse(&b, loose)?) as i32)
}

/// The indexes of the versions in ascending order, or null if one is not a version.
#[napi(catch_unwind)]
pub fn sort_versions(versions: String, count: u32, flags: u32) -> Option<Vec<u32>> {
    let parsed = split_batch(&versions, count)?.map(|text| BuiltVersion::parse(text, options(flags).loose));
    let parsed: Vec<_> = parsed.collect::<Option<_>>()?;
    let mut order: Vec<_> = (0..count).collect();
    order.sort_by(|&a, &b| parsed[a as usize].cmp_with_build(&parsed[b as usize]));
    Some(order)
}

#[napi(catch_unwind)]
pub fn normalise_range(#[napi(ts_arg_type = "string")] range: Text, flags: u32) -> Option<String> {
    with_range(&range, flags, Range::to_string)
}

#[napi(catch_unwind)]
pub fn is_range(#[napi(ts_arg_type = "string")] range: Text, flags: u32) -> bool {
    with_range(&range, flags, |_| ()).is_some()
}

#[napi(catch_unwind)]
pub fn satisfies(
    #[napi(ts_arg_type = "string")] version: Text,
    #[napi(ts_arg_type = "string")] range: Text,
    flags: u32,
) -> bool {
    with_range(&range, flags, |range| range.admit(&version).is_some()) == Some(true)
}

/// A `1` or a `0` for each pair, or null if a batch cannot be split.
#[napi(catch_unwind)]
pub fn satisfies_each(versions: String, ranges: String, count: u32, flags: u32) -> Option<String> {
    let pairs = split_batch(&versions, count)?.zip(split_batch(&ranges, count)?);
    CACHE.with_borrow_mut(|cache| {
        let answer = |(version, range)| cache.get(range, options(flags)).is_some_and(|it| it.admit(version).is_some());
        Some(pairs.map(answer).map(mark).collect())
    })
}

/// A `1` or a `0` for each version, or null if the batch cannot be split or the range is invalid.
#[napi(catch_unwind)]
pub fn mark_satisfying(versions: String, count: u32, range: String, flags: u32) -> Option<String> {
    let versions = split_batch(&versions, count)?;
    with_range(&range, flags, |range| versions.map(|version| mark(range.admit(version).is_some())).collect())
}

/// The index of the first highest or lowest match, -1 for none, or null as for `mark_satisfying`.
#[napi(catch_unwind)]
pub fn best_satisfying(versions: String, count: u32, range: String, flags: u32, highest: bool) -> Option<i64> {
    let versions = split_batch(&versions, count)?;
    let better = if highest { Ordering::Greater } else { Ordering::Less };
    with_range(&range, flags, |range| {
        let matches = (0..).zip(versions).filter_map(|(index, text)| Some((index, range.admit(text)?)));
        let best = matches.reduce(|best, next| if next.1.cmp_as_npm(&best.1) == better { next } else { best });
        best.map_or(-1, |(index, _)| index)
    })
}

/// A range that stays parsed, however long it is and whatever the cache forgets.
#[napi]
pub struct CompiledRange(Range);

#[napi]
impl CompiledRange {
    #[napi(catch_unwind)]
    pub fn test(&self, #[napi(ts_arg_type = "string")] version: Text) -> bool {
        self.0.admit(&version).is_some()
    }

    #[napi(catch_unwind)]
    pub fn normalised(&self) -> String {
        self.0.to_string()
    }
}

/// Why a text is not a range, and the index of the offending character.
#[napi(object)]
pub struct RangeFault {
    pub message: String,
    pub position: u32,
}

#[napi(catch_unwind)]
pub fn compile_range(text: String, flags: u32) -> napi::Either<CompiledRange, RangeFault> {
    match Range::parse(&text, options(flags)) {
        Ok(range) => napi::Either::A(CompiledRange(range)),
        Err(error) => napi::Either::B(RangeFault {
            message: crate::error::printable(&error.to_string()),
            position: error.position() as u32,
        }),
    }
}

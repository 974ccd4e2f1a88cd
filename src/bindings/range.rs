//! Versions and matching. These calls are so short that they take their options as bits and answer without JSON.

use std::cell::RefCell;
use std::cmp::Ordering;

use napi::JsString;
use napi_derive::napi;
use serde::Serialize;

use super::range_text::{unpack, with_text};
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
    CACHE.with_borrow_mut(|cache| cache.with(text, options(flags), job))
}

fn read_version(text: JsString, flags: u32) -> napi::Result<Option<Version>> {
    with_text(text, |text| Version::parse(text, options(flags).loose))
}

/// Booleans as a string of `1` and `0`, which crosses in one copy.
fn marks(answers: impl Iterator<Item = bool>) -> String {
    answers.map(|answer| if answer { '1' } else { '0' }).collect()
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
pub fn parse_version(text: String, flags: u32) -> String {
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
pub fn valid_version(text: JsString, flags: u32) -> napi::Result<Option<String>> {
    Ok(read_version(text, flags)?.map(|version| version.to_string()))
}

#[napi(catch_unwind)]
pub fn clean_version(text: String, flags: u32) -> Option<String> {
    Version::clean(&text, options(flags).loose).map(|version| version.to_string())
}

#[napi(catch_unwind)]
pub fn coerce_version(text: String, flags: u32, rtl: bool) -> Option<String> {
    let direction = if rtl { Direction::Rightmost } else { Direction::Leftmost };
    range::coerce(&text, options(flags), direction).map(|version| version.to_string())
}

/// -1, 0 or 1, or null if either is not a version.
#[napi(catch_unwind)]
pub fn compare_versions(a: JsString, b: JsString, flags: u32) -> napi::Result<Option<i32>> {
    Ok(read_version(a, flags)?.zip(read_version(b, flags)?).map(|(a, b)| a.cmp_as_npm(&b) as i32))
}

/// The indexes of the versions in ascending order, or null if one is not a version.
#[napi(catch_unwind)]
pub fn sort_versions(versions: &[u8], flags: u32) -> napi::Result<Option<Vec<u32>>> {
    let parsed = unpack(versions)?.map(|text| BuiltVersion::parse(text, options(flags).loose));
    Ok(parsed.collect::<Option<Vec<_>>>().map(|parsed| {
        let mut order: Vec<_> = (0..parsed.len() as u32).collect();
        order.sort_by(|&a, &b| parsed[a as usize].cmp_with_build(&parsed[b as usize]));
        order
    }))
}

#[napi(catch_unwind)]
pub fn normalise_range(range: JsString, flags: u32) -> napi::Result<Option<String>> {
    with_text(range, |range| with_range(range, flags, Range::to_string))
}

#[napi(catch_unwind)]
pub fn is_range(range: JsString, flags: u32) -> napi::Result<bool> {
    with_text(range, |range| with_range(range, flags, |_| ()).is_some())
}

#[inline]
pub fn satisfies(version: JsString, range: JsString, flags: u32) -> napi::Result<bool> {
    with_text(version, |version| {
        with_text(range, |range| with_range(range, flags, |it| it.admits(version)) == Some(true))
    })?
}

/// The `marks` of each pair.
#[napi(catch_unwind)]
pub fn satisfies_each(versions: &[u8], ranges: &[u8], flags: u32) -> napi::Result<String> {
    let pairs = unpack(versions)?.zip(unpack(ranges)?);
    CACHE.with_borrow_mut(|cache| {
        Ok(marks(
            pairs.map(|(version, range)| cache.with(range, options(flags), |it| it.admits(version)) == Some(true)),
        ))
    })
}

/// The `marks` of each version, and none if the range is invalid.
#[napi(catch_unwind)]
pub fn mark_satisfying(versions: &[u8], range: String, flags: u32) -> napi::Result<String> {
    let versions = unpack(versions)?;
    Ok(with_range(&range, flags, |range| marks(versions.map(|version| range.admits(version)))).unwrap_or_default())
}

/// The index of the first highest or lowest match.
#[napi(catch_unwind)]
pub fn best_satisfying(versions: &[u8], range: String, flags: u32, highest: bool) -> napi::Result<Option<u32>> {
    let versions = (0..).zip(unpack(versions)?);
    let better = if highest { Ordering::Greater } else { Ordering::Less };
    let best = with_range(&range, flags, |range| {
        let matches = versions.filter(|(_, text)| range.admits(text));
        let matches = matches.filter_map(|(index, text)| Some((index, Version::parse(text, options(flags).loose)?)));
        matches.reduce(|best, next| if next.1.cmp_as_npm(&best.1) == better { next } else { best })
    });
    Ok(best.flatten().map(|(index, _)| index))
}

/// A range that stays parsed, however long it is and whatever the cache forgets.
#[napi]
pub struct CompiledRange(Range);

#[napi]
impl CompiledRange {
    #[napi(catch_unwind)]
    pub fn test(&self, version: JsString) -> napi::Result<bool> {
        with_text(version, |version| self.0.admits(version))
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

//! Set algebra. `lib/ranges.js` has checked the ranges, so that its errors can carry a position.

use napi_derive::napi;

use super::range::options;
use crate::range::{Range, VersionSet};

fn set(text: &str, flags: u32) -> napi::Result<VersionSet> {
    let range = Range::parse(text, options(flags)).map_err(|error| napi::Error::from_reason(error.to_string()))?;
    Ok(VersionSet::from(&range))
}

#[napi(catch_unwind)]
pub fn intersect_ranges(a: String, b: String, flags: u32) -> napi::Result<String> {
    Ok(set(&a, flags)?.intersection(&set(&b, flags)?).to_string())
}

#[napi(catch_unwind)]
pub fn unite_ranges(a: String, b: String, flags: u32) -> napi::Result<String> {
    Ok(set(&a, flags)?.union(&set(&b, flags)?).to_string())
}

#[napi(catch_unwind)]
pub fn subtract_ranges(a: String, b: String, flags: u32) -> napi::Result<String> {
    Ok(set(&a, flags)?.difference(&set(&b, flags)?).to_string())
}

#[napi(catch_unwind)]
pub fn simplify_range(range: String, flags: u32) -> napi::Result<String> {
    Ok(set(&range, flags)?.to_string())
}

#[napi(catch_unwind)]
pub fn ranges_intersect(a: String, b: String, flags: u32) -> napi::Result<bool> {
    Ok(!set(&a, flags)?.intersection(&set(&b, flags)?).is_empty())
}

#[napi(catch_unwind)]
pub fn range_is_subset(a: String, b: String, flags: u32) -> napi::Result<bool> {
    Ok(set(&a, flags)?.difference(&set(&b, flags)?).is_empty())
}

#[napi(catch_unwind)]
pub fn least_version(range: String, flags: u32) -> napi::Result<Option<String>> {
    Ok(set(&range, flags)?.least().map(|version| version.to_string()))
}

//! Any text is a range or an error, never a panic, and every form of a range admits the same versions.
//!
//! The first byte picks the options. The rest is a range and, after a `;`, a version.
#![no_main]

use libfuzzer_sys::fuzz_target;
use peer_resolve::range::{Direction, Options, Range, Version, VersionSet, coerce};

fuzz_target!(|data: &[u8]| {
    let Some((flags, text)) = data.split_first() else { return };
    let options = Options { loose: flags & 1 != 0, include_prerelease: flags & 2 != 0, extended: flags & 4 != 0 };
    let text = String::from_utf8_lossy(text);
    let (range, version) = text.split_once(';').unwrap_or((&text, "1.0.0"));

    let version = Version::parse(version, options.loose).or_else(|| coerce(version, options, Direction::Rightmost));
    match Range::parse(range, options) {
        Ok(parsed) => check_forms(&parsed, version, options),
        Err(error) => assert!(error.position() <= range.encode_utf16().count(), "{error}"),
    }
});

fn check_forms(range: &Range, version: Option<Version>, options: Options) {
    // The hyphen that loose mode adds can take a version past the length limit, and then it has no text.
    if options.loose && Range::parse(&range.to_string(), options).is_err() {
        return;
    }
    let canonical = VersionSet::from(range).to_string();
    let reread = Range::parse(&canonical, Options { extended: false, ..options }).expect("canonical text is a range");
    assert_eq!(VersionSet::from(&reread).to_string(), canonical);
    assert!(range.is_subset_of(&reread) && reread.is_subset_of(range), "{canonical}");

    // Matching rounds prerelease numbers above 2^53 as node-semver does, while the algebra is exact.
    let is_exact = |version: &Version| version.prerelease().split('.').all(|name| name.len() < 16);
    let least = range.min_version();
    assert!(least.iter().filter(|least| is_exact(least)).all(|least| range.test(least)), "{canonical}");
    if let Some(version) = version.filter(is_exact) {
        assert_eq!(range.test(&version), reread.test(&version), "{canonical}");
        assert!(!range.test(&version) || least.is_some_and(|least| least <= version), "{canonical}");
    }
}

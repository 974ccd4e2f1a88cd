//! What JS cannot reach. `__test__/ranges` compares the rest with node-semver.

use std::process::Command;

use proptest::prelude::*;
use rustc_hash::FxHashSet;

use super::{Options, Range, Version};

fn version(text: &str) -> Version {
    Version::parse(text, false).unwrap()
}

#[test]
fn intersects_as_npm_answers_as_node_semver() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/__test__/ranges/print-intersects.js");
    let output = Command::new("node").arg(script).output().expect("node runs");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let cases: Vec<(String, String, bool)> = serde_json::from_slice(&output.stdout).unwrap();
    let mut mistakes = 0;
    for (a, b, answer) in &cases {
        assert_eq!(Range::intersects_as_npm(a, b), *answer, "{a:?} and {b:?}");
        if let (Ok(a), Ok(b)) = (Range::parse(a, Options::default()), Range::parse(b, Options::default())) {
            mistakes += usize::from(a.intersects(&b) != *answer);
        }
    }
    assert!(mistakes > 50, "only {mistakes} cases show node-semver's mistakes");
}

#[test]
fn versions_are_in_the_order_of_the_specification() {
    let labels = ["-0", "-2", "-10", "--", "-A", "-a", "-a.0", "-a.2", "-a.10", "-a.a", "-a-", "-b", ""];
    let versions = labels.map(|label| version(&format!("1.0.0{label}")));
    for pair in versions.windows(2) {
        assert!(pair[0] < pair[1] && pair[0].cmp_as_npm(&pair[1]).is_lt(), "{} and {}", pair[0], pair[1]);
    }
}

#[test]
fn build_metadata_and_spelling_do_not_tell_versions_apart() {
    let spellings = ["1.2.3-a.1", "v1.2.3-a.1+b", "=01.2.3a.01"].map(|text| Version::parse(text, true).unwrap());
    assert_eq!(FxHashSet::from_iter(spellings), FxHashSet::from_iter([version("1.2.3-a.1")]));
}

/// A range of the extended dialect over the numbers 0 and 1, read with or without prereleases.
fn small_range() -> impl Strategy<Value = Range> {
    let word = "(|<|<=|>|>=|\\^|~|!=)[01](\\.[01](\\.[01](-(0|a))?)?)?";
    let alternative = prop::collection::vec(word, 1..3).prop_map(|words| words.join(" "));
    (prop::collection::vec(alternative, 1..3), any::<bool>()).prop_map(|(alternatives, include_prerelease)| {
        let options = Options { include_prerelease, extended: true, loose: false };
        Range::parse(&alternatives.join("||"), options).unwrap()
    })
}

/// In order, a version from each stretch that a `small_range` can tell apart.
fn small_versions() -> impl Iterator<Item = Version> {
    let releases = (0..27).map(|index| Version::new(index / 9, index / 3 % 3, index % 3));
    releases.flat_map(|release| ["0", "0.0", "a", "a.0", ""].map(|label| release.with_prerelease(label)))
}

proptest! {
    #[test]
    fn queries_agree_with_matching_even_across_modes(a in small_range(), b in small_range()) {
        let members: Vec<_> = small_versions().filter(|version| a.test(version)).collect();
        prop_assert_eq!(a.intersects(&b), members.iter().any(|version| b.test(version)));
        prop_assert_eq!(a.is_subset_of(&b), members.iter().all(|version| b.test(version)));
        prop_assert_eq!(a.min_version(), members.into_iter().next());
    }
}

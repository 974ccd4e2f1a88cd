use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::Value as Json;
use serde_json::json;

use super::*;
use crate::error::ErrorCode;

const LOCKFILE: &str = "---
a: 1
---
# comment
lockfileVersion: '9.0'

importers:

  .:
    dependencies:
      '@s/a':
        specifier: ^1.0.0 || 2.x
        version: link:../a#b
  b: {}
packages:
  \"b@npm:^1, b@npm:1\":
    resolution: {integrity: sha512-a/b==, tarball: file:a.tgz}
    cpu: [x64, '!arm']
    deprecated: |-
      one

        # two
    note: 'it''s'
    peers:
      - '@s/a'
      - b
  ? c@1(d@2)
  : dependencies:
      d: 2.0.0
    optional: true
  ? e
  : {}
";

fn file(text: &str) -> TextFile {
    TextFile::decode("test.yaml".into(), text.into())
}

fn json(text: &str) -> Result<Json> {
    Ok(Yaml::parse(&file(text))?.documents().last().unwrap().to_json())
}

#[test]
fn the_fast_reader_takes_what_managers_write() {
    assert!(fast::parse(LOCKFILE).is_some());
    assert!(Yaml::readers_agree(&file(LOCKFILE)));
    assert_eq!(json(LOCKFILE).unwrap()["packages"]["b@npm:^1, b@npm:1"]["deprecated"], "one\n\n  # two");
}

#[test]
fn the_readers_agree_on_the_corpus() {
    let Some(corpus) = std::env::var_os("PEER_RESOLVE_CORPUS") else { return };
    let projects = std::fs::read_dir(corpus).unwrap().map(|entry| entry.unwrap().path());
    let paths = projects.flat_map(|project| [project.join("pnpm-lock.yaml"), project.join("yarn.lock")]);
    let lockfiles = paths.filter_map(|path| TextFile::read(path).unwrap());
    let lockfiles: Vec<_> = lockfiles.filter(|file| !file.text.contains("# yarn lockfile v1")).collect();
    assert!(!lockfiles.is_empty());
    for file in lockfiles {
        assert!(fast::parse(&file.text).is_some() && Yaml::readers_agree(&file), "{}", file.path.display());
    }
}

#[test]
fn aliases_merges_and_tabs_are_read() {
    let expected = json!({ "a": { "x": "1.10" }, "b": { "x": "1.10", "y": ["1.10"] } });
    assert_eq!(json("a: &a\n\tx: &v 1.10\nb:\n\t<<: *a\n\ty: [*v]\n").unwrap(), expected);
}

#[test]
fn a_tab_among_spaces_never_moves_a_key_to_another_parent() {
    let nested = json!({ "a": { "b": { "c": { "d": { "e": true } } } } });
    assert_eq!(json("a:\n  b:\n    c:\n      d:\n\te: TRUE\n").unwrap(), nested);
    assert_eq!(json("a:\n  b:\n\tc:\n\t  d:\n\t\te: True\n").unwrap(), nested);
    assert!(json("a:\n\tb: 1\n  c: 1\nd: 1\n").unwrap_err().message.contains("tabs"));
}

#[test]
fn bombs_and_deep_nesting_are_refused() {
    let layers = (1..30).map(|n| format!("a{n}: &a{n} [*a{0}, *a{0}, *a{0}]\n", n - 1)).collect::<String>();
    let stacked = (1..200).map(|n| format!("a{n}: &a{n} [*a{}]\n", n - 1)).collect::<String>();
    for text in [format!("a0: &a0 x\n{layers}"), format!("a0: &a0 x\n{stacked}"), "[".repeat(9999), "- ".repeat(9999)] {
        assert_eq!(json(&text).unwrap_err().code, ErrorCode::ErrLimit);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 8_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_readers_agree_on_edited_lockfiles(
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..3_usize, "[ \n:#'\"{}\\[\\],?|.a&*!>é-]{0,2}"), 1..4),
    ) {
        let mut text: Vec<char> = LOCKFILE.chars().collect();
        for (at, removed, added) in edits {
            let at = at.index(text.len() - removed);
            text.splice(at..at + removed, added.chars());
        }
        let text = String::from_iter(text);
        prop_assert!(Yaml::readers_agree(&file(&text)), "{}", text);
    }
}

//! Whatever the fast YAML reader takes, the library reads alike, and neither panics on the rest.
#![no_main]

use peer_resolve::project::text::TextFile;
use peer_resolve::project::yaml::{Value, Yaml};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let file = TextFile::decode("file.yaml".into(), data.to_vec());
    assert!(Yaml::readers_agree(&file), "{:?}", file.text);
    if let Ok(yaml) = Yaml::parse(&file) {
        yaml.documents().map(Value::to_json).for_each(drop);
    }
});

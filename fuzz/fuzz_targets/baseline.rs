//! Any bytes are a baseline or an error that names the file.
#![no_main]

use peer_resolve::project::baseline;
use peer_resolve::project::text::TextFile;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Err(error) = baseline::parse(&TextFile::decode("baseline.json".into(), data.to_vec())) {
        assert!(error.message.starts_with("baseline.json"), "{error}");
    }
});

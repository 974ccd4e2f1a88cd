//! Any bytes as yarn.lock. `__test__/check/fixtures/yarn` holds a seed.
#![no_main]

mod lockfile;

libfuzzer_sys::fuzz_target!(|data: &[u8]| lockfile::read(peer_resolve::project::Manager::Yarn, data));

//! Any bytes as bun.lock. `__test__/check/fixtures/bun` holds a seed.
#![no_main]

mod lockfile;

libfuzzer_sys::fuzz_target!(|data: &[u8]| lockfile::read(peer_resolve::project::Manager::Bun, data));

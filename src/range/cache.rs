//! Remembers parsed ranges, in bounded memory.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::{Options, Range};

const BUCKETS: usize = 2048;
/// A longer range is parsed each time, so that the cache is bounded in bytes as well as in entries.
const MAX_TEXT_LENGTH: usize = 128;

struct Entry {
    text: String,
    options: Options,
    range: Option<Range>,
}

/// A hash table whose buckets hold their two newest ranges. It never grows, and texts that collide only miss.
pub struct RangeCache {
    buckets: Vec<[Option<Box<Entry>>; 2]>,
    oversized: Option<Range>,
}

impl Default for RangeCache {
    fn default() -> Self {
        Self { buckets: (0..BUCKETS).map(|_| [None, None]).collect(), oversized: None }
    }
}

impl RangeCache {
    /// The range that `text` spells, if it is one.
    #[inline]
    pub fn get(&mut self, text: &str, options: Options) -> Option<&Range> {
        if text.len() > MAX_TEXT_LENGTH {
            self.oversized = Range::parse(text, options).ok();
            return self.oversized.as_ref();
        }
        let bucket = &mut self.buckets[FxBuildHasher.hash_one(text) as usize % BUCKETS];
        let is_wanted = |entry: &Entry| entry.text == text && entry.options == options;
        let slot = bucket.iter().position(|entry| entry.as_deref().is_some_and(is_wanted)).unwrap_or_else(|| {
            bucket.swap(0, 1);
            let entry = bucket[0].get_or_insert_with(|| Box::new(Entry { text: String::new(), options, range: None }));
            (entry.range, entry.options) = (Range::parse(text, options).ok(), options);
            text.clone_into(&mut entry.text);
            0
        });
        bucket[slot].as_ref()?.range.as_ref()
    }
}

//! Remembers parsed ranges, in bounded memory.

use rustc_hash::FxHashMap;

use super::{Options, Range};

const MAX_ENTRIES: usize = 4096;
/// A longer range is parsed each time, so that the cache is bounded in bytes as well as in entries.
const MAX_TEXT_LENGTH: usize = 128;

/// Parsed ranges by their text. When it is full it starts afresh, which costs less than tracking what was used.
#[derive(Default)]
pub struct RangeCache {
    short: FxHashMap<ShortKey, Option<Range>>,
    /// By mode and then by text, so that looking up needs no owned key.
    other: FxHashMap<Options, FxHashMap<Box<str>, Option<Range>>>,
    entries: usize,
}

impl RangeCache {
    /// Runs `job` on the range that `text` spells, if it is one.
    #[inline]
    pub fn with<T>(&mut self, text: &str, options: Options, job: impl FnOnce(&Range) -> T) -> Option<T> {
        let key = ShortKey::new(text, options);
        let known = match &key {
            Some(key) => self.short.get(key),
            None => self.other.get(&options).and_then(|ranges| ranges.get(text)),
        };
        if let Some(range) = known {
            return range.as_ref().map(job);
        }
        let range = Range::parse(text, options).ok();
        let outcome = range.as_ref().map(job);
        self.remember(key, text, options, range);
        outcome
    }

    fn remember(&mut self, key: Option<ShortKey>, text: &str, options: Options, range: Option<Range>) {
        if text.len() > MAX_TEXT_LENGTH {
            return;
        }
        if self.entries == MAX_ENTRIES {
            self.short.clear();
            self.other.clear();
            self.entries = 0;
        }
        self.entries += 1;
        match key {
            Some(key) => self.short.insert(key, range),
            None => self.other.entry(options).or_default().insert(text.into(), range),
        };
    }
}

/// A text of 4 to 16 bytes, as most ranges are, and its mode. Hashing and comparing it takes no loop.
#[derive(PartialEq, Eq, Hash)]
struct ShortKey {
    head: u64,
    tail: u64,
    length_and_mode: u64,
}

impl ShortKey {
    #[inline]
    fn new(text: &str, Options { loose, include_prerelease, extended }: Options) -> Option<Self> {
        let last = text.len().checked_sub(4).filter(|&last| last <= 12)?;
        let word =
            |at: usize| text.as_bytes()[at..].first_chunk().map_or(0, |&word| u64::from(u32::from_le_bytes(word)));
        // Four overlapping words cover every byte.
        let step = last.min(4);
        let mode = u64::from(loose) | u64::from(include_prerelease) << 1 | u64::from(extended) << 2;
        Some(Self {
            head: word(0) << 32 | word(step),
            tail: word(last - step) << 32 | word(last),
            length_and_mode: (last as u64) << 3 | mode,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::range::Version;

    #[test]
    fn stays_bounded_and_right_while_it_forgets() {
        let mut cache = RangeCache::default();
        for major in (0..20_000).chain(0..20_000) {
            let text = format!("^{major}{}", " ".repeat(major as usize % (2 * MAX_TEXT_LENGTH)));
            let least = cache.with(&text, Options::default(), Range::min_version);
            assert_eq!(least.flatten(), Some(Version::new(major, 0, 0)));
            assert!(cache.short.len() + cache.other.values().map(FxHashMap::len).sum::<usize>() <= MAX_ENTRIES);
        }
        assert_eq!(cache.other[&Options::default()].keys().map(|text| text.len()).max(), Some(MAX_TEXT_LENGTH));
    }

    #[test]
    fn every_byte_of_a_text_counts() {
        let mut cache = RangeCache::default();
        for length in 1..20 {
            let blank = " ".repeat(length);
            assert!(cache.with(&blank, Options::default(), |_| ()).is_some());
            for at in 0..length {
                let spoiled = format!("{}?{}", &blank[..at], &blank[at + 1..]);
                assert!(cache.with(&spoiled, Options::default(), |_| ()).is_none(), "{spoiled:?}");
            }
        }
    }

    #[test]
    fn keeps_modes_apart() {
        let mut cache = RangeCache::default();
        for (text, loose) in ["01", "01.2.3"].into_iter().flat_map(|text| [false, true, false].map(|it| (text, it))) {
            assert_eq!(cache.with(text, Options { loose, ..Options::default() }, |_| ()).is_some(), loose);
        }
    }
}

//! A [`Source`] whose documents the JS shell supplies: the job's thread asks, then waits for the answer.
//! It asks by keys, which are JSON: `[name]`, `[name, true]` for the full document, `[name, version]` for one that
//! holds that release, or `[name, version, path]`. `{ root, workspaces }` asks for a bun.lockb as text.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};

use crate::error::{Error, ErrorCode, Result};
use crate::registry::{DocumentCounts, Packument, Source};

/// The bytes of a document, or `None` if there is no such package.
pub type Delivery = Result<Option<Vec<u8>>>;

#[derive(Default)]
struct Slot {
    /// The delivery and whether a cache made it, until the first reader takes them.
    delivered: Option<(Delivery, bool)>,
    /// A reader sleeps until it is delivered. Waking one costs more than a small delivery does.
    is_awaited: bool,
    /// Readers parse, so the main thread never does and an unused prefetch costs nothing.
    parsed: Arc<OnceLock<Result<Option<Arc<Packument>>>>>,
}

/// What the main thread and the job's thread share.
#[derive(Default)]
pub struct Mailbox {
    slots: Mutex<FxHashMap<String, Slot>>,
    changed: Condvar,
    cancelled: AtomicBool,
}

impl Mailbox {
    pub fn deliver(&self, key: &str, delivery: Delivery, cached: bool) {
        if let Some(slot) = lock(&self.slots).get_mut(key) {
            slot.delivered = Some((delivery, cached));
            if slot.is_awaited {
                self.changed.notify_all();
            }
        }
    }

    pub fn cancel(&self) {
        // Under the lock, so that a reader cannot miss it between looking and going to sleep.
        let _slots = lock(&self.slots);
        self.cancelled.store(true, Ordering::Relaxed);
        self.changed.notify_all();
    }
}

fn plain_key(name: &str) -> String {
    json!([name]).to_string()
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct JsSource<'a> {
    mailbox: &'a Mailbox,
    ask: &'a (dyn Fn(&[&str]) + Sync),
    /// Sends an event to the caller's `onProgress`.
    pub(super) tell: &'a (dyn Fn(&Json) + Sync),
    started: Instant,
    timeout: Option<Duration>,
    counts: Mutex<DocumentCounts>,
    files: Mutex<FxHashMap<String, Arc<OnceLock<Delivery>>>>,
}

impl<'a> JsSource<'a> {
    pub fn new(
        mailbox: &'a Mailbox,
        ask: &'a (dyn Fn(&[&str]) + Sync),
        tell: &'a (dyn Fn(&Json) + Sync),
        timeout: Option<Duration>,
    ) -> Self {
        Self { mailbox, ask, tell, started: Instant::now(), timeout, counts: Mutex::default(), files: Mutex::default() }
    }

    fn wait_for(&self, key: &str) -> Result<(Delivery, bool)> {
        let mut slots = lock(&self.mailbox.slots);
        loop {
            self.check_interrupt()?;
            if let Some(slot) = slots.get_mut(key) {
                match slot.delivered.take() {
                    Some(delivered) => return Ok(delivered),
                    None => slot.is_awaited = true,
                }
            }
            slots = match self.timeout.map(|timeout| timeout.saturating_sub(self.started.elapsed())) {
                Some(left) => self.mailbox.changed.wait_timeout(slots, left).unwrap_or_else(PoisonError::into_inner).0,
                None => self.mailbox.changed.wait(slots).unwrap_or_else(PoisonError::into_inner),
            };
        }
    }

    /// Waits for an answer that was requested and is read only once. The outer error is the job's end.
    pub(super) fn take(&self, key: &str) -> Result<Delivery> {
        let (delivery, _) = self.wait_for(key)?;
        lock(&self.mailbox.slots).remove(key);
        Ok(delivery)
    }

    pub(super) fn request(&self, keys: &[String]) {
        let mut slots = lock(&self.mailbox.slots);
        let is_new =
            |key: &&String| !slots.contains_key(*key) && slots.insert((*key).clone(), Slot::default()).is_none();
        let new: Vec<_> = keys.iter().filter(is_new).map(String::as_str).collect();
        drop(slots);
        if !new.is_empty() {
            (self.ask)(&new);
        }
    }

    fn document(&self, key: &str, name: &str) -> Result<Option<Arc<Packument>>> {
        let parsed = Arc::clone(&lock(&self.mailbox.slots)[key].parsed);
        parsed.get_or_init(|| self.receive(key, name)).clone()
    }

    /// The key of the document that is at hand if that is a full one, or else of the full one.
    fn full_key(&self, name: &str) -> String {
        let slots = lock(&self.mailbox.slots);
        let parsed = slots.get(&plain_key(name)).and_then(|slot| slot.parsed.get());
        let is_full = matches!(parsed, Some(Ok(Some(document))) if document.is_full());
        if is_full { plain_key(name) } else { json!([name, true]).to_string() }
    }

    fn receive(&self, key: &str, name: &str) -> Result<Option<Arc<Packument>>> {
        let (delivery, cached) = self.wait_for(key)?;
        let packument = delivery?.map(|bytes| Packument::read(name, &bytes)).transpose()?;
        let mut counts = lock(&self.counts);
        *(if cached { &mut counts.cache_hits } else { &mut counts.fetched }) += 1;
        Ok(packument.map(Arc::new))
    }
}

impl Source for JsSource<'_> {
    fn packument(&self, name: &str) -> Result<Option<Arc<Packument>>> {
        let key = [plain_key(name)];
        self.request(&key);
        self.document(&key[0], name)
    }

    fn prefetch(&self, names: &mut dyn Iterator<Item = &str>) {
        // The caller's iterator may itself use this source, so it must not run under the lock.
        self.request(&names.map(plain_key).collect::<Vec<_>>());
    }

    fn full_packuments(&self, names: &[&str]) -> Result<Vec<Option<Arc<Packument>>>> {
        let keys: Vec<_> = names.iter().map(|name| self.full_key(name)).collect();
        self.request(&keys);
        let read = |(key, name): (&String, &&str)| {
            let document = self.document(key, name)?;
            // A full document serves where a plain one would be asked for later.
            let known = || Slot { parsed: Arc::new(OnceLock::from(Ok(document.clone()))), ..Slot::default() };
            lock(&self.mailbox.slots).entry(plain_key(name)).or_insert_with(known);
            Ok(document)
        };
        keys.iter().zip(names).map(read).collect()
    }

    fn file(&self, name: &str, version: &str, path: &str) -> Result<Option<Vec<u8>>> {
        let key = [json!([name, version, path]).to_string()];
        // An answer can be taken only once, and several threads may ask.
        let content = Arc::clone(lock(&self.files).entry(key[0].clone()).or_default());
        let fetch = || {
            self.request(&key);
            self.take(&key[0])?
        };
        content.get_or_init(fetch).clone()
    }

    fn check_interrupt(&self) -> Result<()> {
        if self.mailbox.cancelled.load(Ordering::Relaxed) {
            return Err(Error::new(ErrorCode::ErrAborted, "the search was aborted"));
        }
        match self.timeout {
            Some(timeout) if self.started.elapsed() >= timeout => {
                let message = format!("no answer within the timeout of {} ms", timeout.as_millis());
                Err(Error::new(ErrorCode::ErrTimeout, message))
            }
            _ => Ok(()),
        }
    }

    fn counts(&self) -> DocumentCounts {
        *lock(&self.counts)
    }
}

//! Runs a search on a thread of its own against the sources of the JS shell; `lib/job.js` is the other half.
//! A job that waits for documents holds no thread of a pool, so any number can run at once.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use napi::Status;
use napi::bindgen_prelude::{Function, Uint8ArraySlice};
use napi::threadsafe_function::ThreadsafeFunctionCallMode;
use napi_derive::napi;
use serde::Serialize;

use super::reply::reply;
use super::source::{JsSource, Mailbox};
use crate::error::{Error, ErrorCode, Result};
use crate::solve::STACK_BYTES;

/// Takes a message for the shell: a word (`fetch`, `progress` or `done`), a space, and JSON.
type Post = Box<dyn Fn(String) + Send + Sync>;

/// Sends events to the caller's `onProgress`.
pub struct Progress<'a>(Option<&'a Post>);

impl Progress<'_> {
    pub fn send(&self, event: &impl Serialize) {
        if let Some(post) = self.0 {
            post(message("progress", event));
        }
    }
}

fn message(word: &str, body: &impl Serialize) -> String {
    format!("{word} {}", serde_json::to_string(body).expect("messages have string keys only"))
}

#[napi]
pub struct Job {
    mailbox: Arc<Mailbox>,
    /// Moves to the thread. A listener keeps the event loop alive until this is dropped.
    post: Option<Post>,
    /// The messages of a job without a listener.
    queue: Option<Receiver<String>>,
    timeout: Option<Duration>,
    reports_progress: bool,
}

#[napi]
impl Job {
    /// Messages go to `listener`; without one, `nextMessage` waits for them.
    #[napi(constructor, catch_unwind)]
    pub fn new(
        reports_progress: bool,
        timeout_ms: Option<f64>,
        listener: Option<Function<String, ()>>,
    ) -> napi::Result<Self> {
        let (post, queue): (Post, _) = if let Some(listener) = listener {
            let listener = listener.build_threadsafe_function().build()?;
            (Box::new(move |message| _ = listener.call(message, ThreadsafeFunctionCallMode::NonBlocking)), None)
        } else {
            let (sender, receiver) = channel();
            (Box::new(move |message| _ = sender.send(message)), Some(receiver))
        };
        let timeout = timeout_ms.and_then(|ms| Duration::try_from_secs_f64(ms / 1000.0).ok());
        Ok(Self { mailbox: Arc::default(), post: Some(post), queue, timeout, reports_progress })
    }

    #[napi(catch_unwind)]
    pub fn next_message(&self) -> napi::Result<String> {
        let message = self.queue.as_ref().and_then(|queue| queue.recv().ok());
        message.ok_or_else(|| napi::Error::from_reason("the job has no more messages"))
    }

    /// Hands over a document, as JSON or compact, or a file; `null` if there is no such thing.
    #[napi(catch_unwind)]
    pub fn answer(
        &self,
        key: String,
        #[napi(ts_arg_type = "Uint8Array | null")] document: Option<Uint8ArraySlice>,
        cached: bool,
    ) {
        self.mailbox.deliver(&key, Ok(document.map(|bytes| bytes.to_vec())), cached);
    }

    #[napi(catch_unwind)]
    pub fn fail(&self, key: String, message: String) {
        self.mailbox.deliver(&key, Err(Error::new(ErrorCode::ErrSource, message)), false);
    }

    #[napi(catch_unwind)]
    pub fn cancel(&mut self) {
        self.post = None;
        self.mailbox.cancel();
    }
}

impl Job {
    /// Starts `work` and returns at once. Its value, error or panic settles the shell's promise.
    pub fn run<T: Serialize>(
        &mut self,
        work: impl FnOnce(&JsSource, &Progress) -> Result<T> + Send + 'static,
    ) -> napi::Result<()> {
        let post = self.post.take().ok_or_else(|| napi::Error::from_reason("a job runs only once"))?;
        let (mailbox, timeout, reports_progress) = (Arc::clone(&self.mailbox), self.timeout, self.reports_progress);
        let thread = std::thread::Builder::new().name("peer-resolve".to_owned()).stack_size(STACK_BYTES);
        let started = thread.spawn(move || {
            let ask = |keys: &[&str]| post(message("fetch", &keys));
            let progress = Progress(reports_progress.then_some(&post));
            let tell = |event: &serde_json::Value| progress.send(event);
            let outcome = reply(|| work(&JsSource::new(&mailbox, &ask, &tell, timeout), &progress));
            post(format!("done {outcome}"));
        });
        started
            .map(drop)
            .map_err(|error| napi::Error::new(Status::GenericFailure, format!("no thread to run on: {error}")))
    }
}

/// A worker that is terminated answers no more, and must not leave the thread waiting.
impl Drop for Job {
    fn drop(&mut self) {
        self.mailbox.cancel();
    }
}

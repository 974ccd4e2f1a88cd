//! The threads that help a synchronous call.

use std::num::NonZero;
use std::sync::OnceLock;

use rayon::{ThreadPool, ThreadPoolBuilder};

/// Starting more takes longer than they save.
const MAX_THREADS: usize = 8;

/// Makes the calling JS thread a member of a pool, so that it takes a share of parallel work where it would otherwise
/// sleep and be woken. Jobs in the background keep to the global pool, and so never wait for this thread.
///
/// Membership cannot end, so only the first caller gets it: Node's workers may come and go in any number.
pub fn enlist_caller() {
    static POOL: OnceLock<Option<ThreadPool>> = OnceLock::new();
    POOL.get_or_init(|| {
        // Work that the caller leaves behind needs a second thread, even on one core.
        let threads = std::thread::available_parallelism().map_or(1, NonZero::get).clamp(2, MAX_THREADS);
        ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build().ok()
    });
}

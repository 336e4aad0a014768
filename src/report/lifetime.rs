//! What is reported once in a process: at its start, its first context and its end.

use super::ledger::{self, LEDGER};
use super::process::{append, settings};
use super::raise::report_left_open;
use super::{origin, output, stack, terminal};
use glvet_core::record::Record;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Normally first called at load time, but another library's constructor may call GL before that.
pub fn start() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        origin::at_start();
        ledger::survive_forks();
        stack::survive_forks();
        std::panic::set_hook(Box::new(|panic| output::say(&format!("internal error, please report it: {panic}"))));
    });
}

/// Records, once, that the process has a context, so that a run which checked nothing can be told apart.
pub fn context_seen(describe: impl FnOnce() -> Record) {
    static SEEN: AtomicBool = AtomicBool::new(false);
    start();
    if !settings().reports.is_empty() && !SEEN.swap(true, Relaxed) {
        append(describe());
    }
}

pub fn finish() {
    // `exit` may come from a signal handler that interrupted the lock's holder.
    let Some(open) = LEDGER.lock_soon().map(|mut ledger| std::mem::take(&mut ledger.watchers.expectations)) else {
        return;
    };
    for expectation in open.into_iter().filter(|expectation| expectation.process == std::process::id()) {
        let begun_at = expectation.begun_at();
        report_left_open(expectation.text, begun_at);
    }
    let mut ledger = LEDGER.lock();
    ledger.write_repeats();
    let rows = ledger.summary();
    if !rows.is_empty() && !settings().under_run {
        output::print(&terminal::summary(&rows, ledger.silenced.total()));
    }
}

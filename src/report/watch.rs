//! What a program's own tests see of the findings: a list, a callback and expected rules.

use super::ledger::LEDGER;
use super::output::say;
use super::watchers::{Expectation, thread};
use glvet_core::record::Finding;
use glvet_core::suppress::RulePattern;

pub use super::watchers::{Callback, Listed};

/// A callback that raises a finding itself is not called again for it, which would never end.
pub(super) fn notify(finding: &Finding) {
    let callback = {
        let watchers = &mut LEDGER.lock().watchers;
        let Some(callback) = watchers.callback.clone().filter(|_| !watchers.notifying.contains(&thread())) else {
            return;
        };
        watchers.notifying.push(thread());
        callback
    };
    callback(finding);
    LEDGER.lock().watchers.notifying.retain(|&other| other != thread());
}

pub fn with_list<T>(read: impl FnOnce(&mut [Listed]) -> T) -> T {
    read(&mut LEDGER.lock().watchers.listed)
}

pub fn clear() {
    let watchers = &mut LEDGER.lock().watchers;
    watchers.listed.clear();
    watchers.places.clear();
}

pub fn set_callback(callback: Option<Callback>) {
    LEDGER.lock().watchers.callback = callback;
}

pub fn begin_expecting(text: String) {
    let pattern = RulePattern::new(&text).map_err(|cause| say(&format!("glvet_expect_begin: {cause}"))).ok();
    LEDGER.lock().watchers.expectations.push(Expectation { thread: thread(), text, pattern, matches: 0 });
}

/// What this thread's innermost stretch expected, and how often it came.
pub fn end_expecting() -> Option<(String, u64)> {
    let expectations = &mut LEDGER.lock().watchers.expectations;
    let innermost = expectations.remove(expectations.iter().rposition(|e| e.thread == thread())?);
    Some((innermost.text, innermost.matches))
}

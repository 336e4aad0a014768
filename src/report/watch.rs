//! What a program's own tests see of the findings: a list, a callback and expected rules.

use super::ledger::LEDGER;
use super::output::say;
use super::stack::program_frames;
use super::watchers::{Expectation, thread};
use glvet_core::record::Finding;
use glvet_core::rules::{Violation, former_id};
use glvet_core::suppress::RulePattern;

pub use super::watchers::{Callback, Listed};

const MAX_FRAMES: usize = 256;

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

/// Tests clear the list between them, so an open stretch of code that has long returned was left open.
pub fn clear() {
    // Fewer may be a helper or a guard that began the stretch, and the function that is still running.
    const FRAMES_GONE: usize = 3;
    let is_expecting = !LEDGER.lock().watchers.expectations.is_empty();
    let now = if is_expecting { program_frames(MAX_FRAMES) } else { Vec::new() };
    let watchers = &mut LEDGER.lock().watchers;
    for expectation in watchers.expectations.iter_mut().filter(|expectation| expectation.thread == thread()) {
        let gone =
            expectation.frames.iter().rposition(|frame| !now.contains(frame)).map_or(0, |outermost| outermost + 1);
        expectation.is_overdue |= gone >= FRAMES_GONE && now.len() < MAX_FRAMES;
    }
    watchers.listed.clear();
    watchers.places.clear();
}

pub fn set_callback(callback: Option<Callback>) {
    LEDGER.lock().watchers.callback = callback;
}

pub fn begin_expecting(text: String) {
    let pattern = RulePattern::new(&text).map_err(|cause| say(&format!("glvet_expect_begin: {cause}"))).ok();
    let (process, frames) = (std::process::id(), program_frames(MAX_FRAMES));
    let expectation = Expectation { thread: thread(), text, pattern, matches: 0, process, frames, is_overdue: false };
    LEDGER.lock().watchers.expectations.push(expectation);
}

/// Counts a violation towards the innermost stretch of this thread that expects it. One that is
/// overdue ends instead, and `left_open` gets its text and the address that it began at.
pub(super) fn is_expected(violation: &Violation, command: &str, left_open: fn(String, usize)) -> bool {
    let expects = |expectation: &Expectation| {
        let rule = violation.rule().id;
        let mut ids = [rule].into_iter().chain(former_id(rule, command, violation.specified_error()));
        expectation.thread == thread()
            && ids.any(|id| expectation.pattern.as_ref().is_some_and(|pattern| pattern.matches(id)))
    };
    loop {
        let overdue = {
            let expectations = &mut LEDGER.lock().watchers.expectations;
            let Some(index) = expectations.iter().rposition(expects) else { return false };
            if !expectations[index].is_overdue {
                expectations[index].matches += 1;
                return true;
            }
            expectations.remove(index)
        };
        let begun_at = overdue.begun_at();
        left_open(overdue.text, begun_at);
    }
}

/// What this thread's innermost stretch expected, and how often it came.
pub fn end_expecting() -> Option<(String, u64)> {
    let expectations = &mut LEDGER.lock().watchers.expectations;
    let innermost = expectations.remove(expectations.iter().rposition(|e| e.thread == thread())?);
    Some((innermost.text, innermost.matches))
}

//! What a program's own tests see of the findings: a list, a callback and expected rules.

use super::LEDGER;
use glvet_core::record::Finding;
use glvet_core::rules::Rule;
use glvet_core::suppress::RulePattern;
use std::collections::BTreeMap;
use std::ffi::CString;
use std::sync::Arc;

pub type Callback = Arc<dyn Fn(&Finding) + Send + Sync>;

pub struct Watchers {
    listed: Vec<Listed>,
    /// From a place in the ledger to one in `listed`.
    places: BTreeMap<u32, usize>,
    callback: Option<Callback>,
    expectations: Vec<Expectation>,
    /// The threads that are inside the callback.
    notifying: Vec<libc::pthread_t>,
}

pub struct Listed {
    pub finding: Finding,
    pub occurrences: u64,
    /// C copies of the finding's text, made when it is first read and kept until the list is cleared.
    pub strings: Vec<CString>,
}

struct Expectation {
    thread: libc::pthread_t,
    text: String,
    pattern: Option<RulePattern>,
    matches: u64,
}

impl Watchers {
    pub const fn new() -> Self {
        Self {
            listed: Vec::new(),
            places: BTreeMap::new(),
            callback: None,
            expectations: Vec::new(),
            notifying: Vec::new(),
        }
    }

    /// Counts the rule towards the innermost stretch of this thread that expects it.
    pub(super) fn is_expected(&mut self, rule: &Rule) -> bool {
        let expects =
            |e: &&mut Expectation| e.thread == thread() && e.pattern.as_ref().is_some_and(|p| p.matches(rule.id));
        self.expectations.iter_mut().rfind(expects).map(|expectation| expectation.matches += 1).is_some()
    }

    /// If not, the list or the callback needs the details of the next occurrence.
    pub(super) fn has_listed(&self, index: u32) -> bool {
        self.callback.is_none() && self.places.contains_key(&index)
    }

    pub(super) fn repeat(&mut self, index: u32) {
        self.listed[self.places[&index]].occurrences += 1;
    }

    pub(super) fn unlist(&mut self, index: u32) {
        if let Some(gone) = self.places.remove(&index) {
            // The program may hold pointers to its strings.
            std::mem::forget(self.listed.remove(gone).strings);
            self.places.values_mut().filter(|place| **place > gone).for_each(|place| *place -= 1);
        }
    }

    pub(super) fn list(&mut self, index: u32, finding: &Finding) {
        let place = *self.places.entry(index).or_insert_with(|| {
            self.listed.push(Listed { finding: finding.clone(), occurrences: 0, strings: Vec::new() });
            self.listed.len() - 1
        });
        self.listed[place].occurrences += 1;
    }
}

fn thread() -> libc::pthread_t {
    // SAFETY: no preconditions.
    unsafe { libc::pthread_self() }
}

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
    let pattern = RulePattern::new(&text).map_err(|cause| super::say(&format!("glvet_expect_begin: {cause}"))).ok();
    LEDGER.lock().watchers.expectations.push(Expectation { thread: thread(), text, pattern, matches: 0 });
}

/// What this thread's innermost stretch expected, and how often it came.
pub fn end_expecting() -> Option<(String, u64)> {
    let expectations = &mut LEDGER.lock().watchers.expectations;
    let innermost = expectations.remove(expectations.iter().rposition(|e| e.thread == thread())?);
    Some((innermost.text, innermost.matches))
}

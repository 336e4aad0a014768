//! The list, the callback and the expectations of a program's own tests, as the ledger keeps them.

use super::stack::Return;
use glvet_core::record::Finding;
use glvet_core::suppress::RulePattern;
use std::collections::BTreeMap;
use std::ffi::CString;
use std::sync::Arc;

pub type Callback = Arc<dyn Fn(&Finding) + Send + Sync>;

pub struct Watchers {
    pub listed: Vec<Listed>,
    /// From a place in the ledger to one in `listed`.
    pub places: BTreeMap<u32, usize>,
    pub callback: Option<Callback>,
    pub expectations: Vec<Expectation>,
    /// The threads that are inside the callback.
    pub notifying: Vec<libc::pthread_t>,
}

pub struct Listed {
    pub finding: Finding,
    pub occurrences: u64,
    /// C copies of the finding's text, made when it is first read and kept until the list is cleared.
    pub strings: Vec<CString>,
}

pub struct Expectation {
    pub thread: libc::pthread_t,
    pub text: String,
    pub pattern: Option<RulePattern>,
    pub matches: u64,
    /// A forked child does not answer for its parent's.
    pub process: u32,
    /// The stack when it began.
    pub frames: Vec<Return>,
    /// The list of findings was cleared from another test.
    pub is_overdue: bool,
}

impl Expectation {
    pub fn begun_at(&self) -> usize {
        self.frames.first().map_or(0, |frame| frame.address)
    }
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

    /// If not, the list or the callback needs the details of the next occurrence.
    pub fn has_listed(&self, index: u32) -> bool {
        self.callback.is_none() && self.places.contains_key(&index)
    }

    pub fn repeat(&mut self, index: u32) {
        self.listed[self.places[&index]].occurrences += 1;
    }

    pub fn unlist(&mut self, index: u32) {
        if let Some(gone) = self.places.remove(&index) {
            // The program may hold pointers to its strings.
            std::mem::forget(self.listed.remove(gone).strings);
            self.places.values_mut().filter(|place| **place > gone).for_each(|place| *place -= 1);
        }
    }

    pub fn list(&mut self, index: u32, finding: &Finding) {
        let place = *self.places.entry(index).or_insert_with(|| {
            self.listed.push(Listed { finding: finding.clone(), occurrences: 0, strings: Vec::new() });
            self.listed.len() - 1
        });
        self.listed[place].occurrences += 1;
    }
}

pub fn thread() -> libc::pthread_t {
    // SAFETY: no preconditions.
    unsafe { libc::pthread_self() }
}

//! What the program has asked of its KHR_debug output.

use glvet_core::text;
use std::cell::{Cell, RefCell};

pub struct DebugOutput {
    /// The first is the one that a context starts in.
    groups: RefCell<Vec<Group>>,
    /// The names of the others, end to end, so that a push allocates nothing.
    names: RefCell<Vec<u8>>,
    pub has_logged: Cell<bool>,
}

struct Group {
    /// Whether the program lets the API's errors through. GL has no query for it.
    passes_errors: bool,
    name_end: usize,
}

impl Default for DebugOutput {
    fn default() -> Self {
        let groups = RefCell::new(vec![Group { passes_errors: true, name_end: 0 }]);
        Self { groups, names: RefCell::default(), has_logged: Cell::new(false) }
    }
}

impl DebugOutput {
    pub fn passes_errors(&self) -> bool {
        self.groups.borrow().last().is_some_and(|group| group.passes_errors)
    }

    pub fn set_passes_errors(&self, passes: bool) {
        if let Some(group) = self.groups.borrow_mut().last_mut() {
            group.passes_errors = passes;
        }
    }

    pub fn push(&self, name: &[u8]) {
        // Bounds the stack when polling is off, and pushes that overflow are not seen to fail.
        const DEEPER_THAN_ANY_DRIVER: usize = 4096;
        let passes_errors = self.passes_errors();
        let (mut groups, mut names) = (self.groups.borrow_mut(), self.names.borrow_mut());
        if groups.len() < DEEPER_THAN_ANY_DRIVER {
            names.extend(name);
            groups.push(Group { passes_errors, name_end: names.len() });
        }
    }

    pub fn pop(&self) {
        let mut groups = self.groups.borrow_mut();
        if let [.., outer, _] = &groups[..] {
            self.names.borrow_mut().truncate(outer.name_end);
            groups.pop();
        }
    }

    /// Outermost first.
    pub fn open_groups(&self) -> Vec<String> {
        let (groups, names) = (self.groups.borrow(), self.names.borrow());
        groups.windows(2).map(|pair| text::from_bytes(&names[pair[0].name_end..pair[1].name_end])).collect()
    }
}

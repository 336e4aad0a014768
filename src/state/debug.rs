//! What the program has asked of its KHR_debug output.

use std::cell::{Cell, RefCell};

pub struct DebugOutput {
    /// Whether the program lets the API's errors through, in each debug group. GL has no query for it.
    pub groups: RefCell<Vec<bool>>,
    pub has_logged: Cell<bool>,
}

impl Default for DebugOutput {
    fn default() -> Self {
        Self { groups: RefCell::new(vec![true]), has_logged: Cell::new(false) }
    }
}

impl DebugOutput {
    pub fn passes_errors(&self) -> bool {
        self.groups.borrow().last() == Some(&true)
    }
}

//! The state of `glBegin`, display lists and the attribute stack.

use glvet_core::gl::Command;
use std::cell::{Cell, RefCell};

#[derive(Default)]
pub struct Legacy {
    /// The call on which an error is pinned when the primitive ends.
    pub suspect: RefCell<Suspect>,
    /// The list being compiled is not being executed too.
    pub compiles_only: Cell<bool>,
    /// That list's `glBegin` calls, less its `glEnd` calls.
    pub open_primitives: Cell<i32>,
    pub attribute_masks: RefCell<Vec<u32>>,
}

#[derive(Default)]
pub struct Suspect {
    /// With the address that it returned to.
    pub call: Option<(Command, usize)>,
    pub words: Vec<u64>,
    pub is_illegal: bool,
}

//! The state of `glBegin`, display lists and the attribute stack.

use glvet_core::gl::Command;
use glvet_core::rules::legacy::parameters::FixedState;
use std::cell::{Cell, RefCell};

#[derive(Default)]
pub struct Legacy {
    /// The call on which an error is pinned when the primitive ends.
    pub suspect: RefCell<Suspect>,
    /// The primitive's first call that may stand there, but has a wrong argument.
    pub fault: RefCell<Option<Fault>>,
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

pub struct Fault {
    pub command: Command,
    /// The address that it returned to.
    pub site: usize,
    pub words: Vec<u64>,
    /// The one that it should raise.
    pub error: u32,
    /// With its value copied. `None` for a generic attribute.
    pub material: Option<FixedState>,
}

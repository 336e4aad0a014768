//! The calls of unknown commands since the last one that glvet saw. Assembly writes this.

use std::cell::Cell;

#[derive(Default)]
#[repr(C)]
pub struct UnknownCalls {
    pub count: Cell<u32>,
    pub last_name: Cell<Option<&'static &'static str>>,
    /// The address that it returned to.
    pub last_site: Cell<usize>,
}

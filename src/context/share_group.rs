//! What the contexts of a share group have in common.

use std::sync::atomic::AtomicBool;

#[derive(Default)]
pub struct ShareGroup {
    /// Some display list has a `glBegin` without its `glEnd`, or the reverse.
    pub has_unbalanced_list: AtomicBool,
}

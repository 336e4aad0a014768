//! The panic boundary.

use crate::context::{mode, thread};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// It surrounds glvet's own work and never the driver's, so that a panic cannot
/// lose or repeat a call, and an exception from the program's debug callback passes as it would without glvet.
#[inline(always)]
pub fn guard<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(give_up).ok()
}

#[cold]
fn give_up(_: Box<dyn std::any::Any + Send>) {
    if let Some(context) = thread::current() {
        context.set(mode::UNCHECKED);
        context.is_inspecting.set(false);
        context.group.lose_sight();
    }
}

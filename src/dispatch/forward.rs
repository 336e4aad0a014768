//! Handing the program's call to the driver, which may call the program back meanwhile.

use super::call::Call;
use crate::context::{Context, mode};

#[inline(always)]
pub fn forward(context: &Context, call: Call) -> u64 {
    context.set(mode::FORWARDING);
    let result = call.forward();
    context.clear(mode::FORWARDING);
    result
}

/// The same with some arguments changed.
///
/// # Safety
/// As for [`Call::forward_with`].
pub unsafe fn forward_with(context: &Context, call: Call, changes: &[(usize, u64)]) -> u64 {
    context.set(mode::FORWARDING);
    // SAFETY: the caller's promise.
    let result = unsafe { call.forward_with(changes) };
    context.clear(mode::FORWARDING);
    result
}

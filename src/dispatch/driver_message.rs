//! The driver's own words for an error that no rule explains.
//!
//! Listening all the time would change how a driver works, and show in the program's debug output. But a
//! call that failed has changed nothing, so glvet makes it once more and listens then.

use super::call::Call;
use crate::context::{Context, mode};
use glvet_core::gl::enums::*;
use glvet_core::rules::repetition::is_repeatable;

pub fn of(context: &Context, call: Call, raised: u32) -> Option<String> {
    let has_changed_nothing = matches!(raised, GL_INVALID_ENUM | GL_INVALID_VALUE | GL_INVALID_OPERATION);
    let is_free = context.modes.get() & !mode::UNCHECKED == 0;
    let can_repeat = has_changed_nothing && is_free && is_repeatable(call.command, call.words);
    can_repeat.then(|| context.inspect(|| context.driver.overhear(|| _ = call.forward())))??
}

//! Telling the program's KHR_debug callback or message log of a refused call, as the driver would have.

use super::guard::guard;
use crate::context::{Context, mode};
use glvet_core::gl::enums::*;
use glvet_core::gl::{Command, Enum, Feature};
use glvet_core::rules::Violation;
use glvet_core::text::Harmless;
use std::ffi::CString;

/// "glvt". It tells glvet's messages from the driver's.
pub const MESSAGE_ID: u32 = 0x676C_7674;

pub fn announce(context: &Context, command: Command, violation: &Violation, error: u32) {
    let driver = &context.driver;
    let for_callback = guard(|| {
        let is_wanted = context.device.has(Feature::Debug) && context.debug.passes_errors();
        is_wanted.then(|| driver.is_enabled(GL_DEBUG_OUTPUT))?.filter(|&enabled| enabled)?;
        let (rule, problem) = (violation.rule().id, violation.message());
        let mut text = format!("{} in {}: {} [glvet {rule}]", Enum(error), command.name(), Harmless(&problem));
        let limit = driver.unsigned(GL_MAX_DEBUG_MESSAGE_LENGTH)?.saturating_sub(1);
        text.truncate(text.floor_char_boundary(limit as usize));
        let message = CString::new(text).ok()?;
        let callback = driver.debug_callback();
        if callback.is_none() {
            context.debug.has_logged.set(true);
            driver.log_error(MESSAGE_ID, &message);
        }
        Some((callback?, message))
    });
    // It is called directly because an inserted message cannot have the API as its source.
    if let Some(Some(((callback, user), message))) = for_callback {
        let (source, kind, severity) = (GL_DEBUG_SOURCE_API, GL_DEBUG_TYPE_ERROR, GL_DEBUG_SEVERITY_HIGH);
        context.set(mode::FORWARDING);
        // SAFETY: this is the callback that the program registered, with its own user parameter.
        unsafe { callback(source, kind, MESSAGE_ID, severity, message.count_bytes() as i32, message.as_ptr(), user) };
        context.clear(mode::FORWARDING);
    }
}

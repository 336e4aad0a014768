//! Whether glvet's own draws and reads are safe in a context.

use crate::report;
use crate::state::share_group::ShareGroup;
use glvet_core::gl::Enum;
use glvet_core::rules::empty_draw::familiar::{are_familiar_flags, is_familiar_switch};
use std::sync::Once;

/// The first refusal of the process is explained, since findings will be missing.
pub fn allows_tools(context_flags: u32, group: &ShareGroup) -> bool {
    static SAID: Once = Once::new();
    let Some(reason) = unfamiliar_state(context_flags, group) else { return true };
    SAID.call_once(|| report::say(&format!("note: draws are not probed or pictured, since {reason}")));
    false
}

pub fn unfamiliar_state(context_flags: u32, group: &ShareGroup) -> Option<String> {
    if !are_familiar_flags(context_flags) {
        return Some("the context is protected, or has another flag that glvet does not know".into());
    }
    let command = group.unfamiliar_command.get().map(|name| name.to_string());
    let switch = || group.switches.iter().map(Enum).find(|switch| !is_familiar_switch(*switch));
    let used = command.or_else(|| switch().map(|switch| switch.to_string()))?;
    Some(format!("the program uses {used}, and that might then change its picture"))
}

//! The one way to glvet's own draws and reads, which decides whether they are safe.

use super::Context;
use crate::driver::{Scope, Tools};
use crate::report;
use glvet_core::gl::Enum;
use glvet_core::rules::empty_draw::familiar::{are_familiar_flags, is_familiar_switch};
use std::sync::Once;

impl Context {
    /// As [`Self::inspect`], for work that changes state and makes objects. Nothing of it is left behind.
    /// It is not done in state that glvet does not understand.
    pub fn with_tools<T>(&self, work: impl FnOnce(&Scope) -> Option<T>) -> Option<T> {
        static SAID: Once = Once::new();
        let Some(reason) = self.unfamiliar_state() else { return self.finish_with_tools(work) };
        SAID.call_once(|| report::say(&format!("note: draws are not probed or pictured, since {reason}")));
        None
    }

    /// The same in any state, for ending a measurement that glvet has begun.
    pub fn finish_with_tools<T>(&self, work: impl FnOnce(&Scope) -> Option<T>) -> Option<T> {
        let (driver, device) = (&self.driver, self.native());
        self.inspect(|| {
            let tools = self.tools.get_or_init(|| Box::new(Tools::load(driver, device)));
            driver.quietly(|| work(&tools.scope(driver, device)?))
        })?
    }

    fn unfamiliar_state(&self) -> Option<String> {
        if !are_familiar_flags(self.flags) {
            return Some("the context is protected, or has another flag that glvet does not know".into());
        }
        let command = self.group.unfamiliar_command.get().map(|name| name.to_string());
        let switch = || self.group.switches.iter().map(Enum).find(|switch| !is_familiar_switch(*switch));
        let used = command.or_else(|| switch().map(|switch| switch.to_string()))?;
        Some(format!("the program uses {used}, and they might then change its picture"))
    }
}

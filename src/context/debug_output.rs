//! Telling the program's KHR_debug callback or message log of a refused call, as the driver would have.

use super::call::Call;
use super::hook::{self, Hook, Unhooked};
use super::{Context, detour, findings, guard};
use crate::driver::Function;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Command, Enum, Feature};
use glvet_core::rules::Violation;
use glvet_core::text::Harmless;
use std::cell::{Cell, RefCell};
use std::ffi::CString;

/// "glvt". It tells glvet's messages from the driver's.
const MESSAGE_ID: u32 = 0x676C_7674;

pub struct State {
    /// Whether the program lets the API's errors through, in each debug group. GL has no query for it.
    groups: RefCell<Vec<bool>>,
    has_logged: Cell<bool>,
}

impl Default for State {
    fn default() -> Self {
        Self { groups: RefCell::new(vec![true]), has_logged: Cell::new(false) }
    }
}

impl State {
    fn passes_errors(&self) -> bool {
        self.groups.borrow().last() == Some(&true)
    }
}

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
        context.set(detour::FORWARDING);
        // SAFETY: this is the callback that the program registered, with its own user parameter.
        unsafe { callback(source, kind, MESSAGE_ID, severity, message.count_bytes() as i32, message.as_ptr(), user) };
        context.clear(detour::FORWARDING);
    }
}

pub struct Control {
    pub selection: [u32; 3],
    pub count: i32,
    pub ids: usize,
    pub enabled: u8,
}

impl Hook for Control {
    fn track(&self, context: &Context, _: u64) {
        let ours = [GL_DEBUG_SOURCE_API, GL_DEBUG_TYPE_ERROR, GL_DEBUG_SEVERITY_HIGH];
        let selects_ours = self.selection.iter().zip(ours).all(|(&given, ours)| given == ours || given == GL_DONT_CARE);
        let lists_ours = || {
            // SAFETY: the driver has just read these ids, since the selection is one that allows them.
            let ids = || unsafe { std::slice::from_raw_parts(self.ids as *const u32, self.count as usize) };
            let allows_ids = self.selection == [ours[0], ours[1], GL_DONT_CARE];
            self.count > 0 && self.ids != 0 && allows_ids && ids().contains(&MESSAGE_ID)
        };
        if selects_ours
            && (self.count == 0 || lists_ours())
            && let Some(passes) = context.debug.groups.borrow_mut().last_mut()
        {
            *passes = self.enabled != 0;
        }
    }
}

pub struct PushGroup;

impl Hook for PushGroup {
    fn track(&self, context: &Context, _: u64) {
        // Bounds the stack when polling is off, and pushes that overflow are not seen to fail.
        const DEEPER_THAN_ANY_DRIVER: usize = 4096;
        let passes = context.debug.passes_errors();
        let mut groups = context.debug.groups.borrow_mut();
        if groups.len() < DEEPER_THAN_ANY_DRIVER {
            groups.push(passes);
        }
    }
}

pub struct PopGroup;

impl Hook for PopGroup {
    fn track(&self, context: &Context, _: u64) {
        let mut groups = context.debug.groups.borrow_mut();
        if groups.len() > 1 {
            groups.pop();
        }
    }
}

/// `glGetDebugMessageLog`: gives glvet's logged messages the source that the driver's would have had.
pub fn read_log(context: &Context, call: Call, function: Function) -> u64 {
    const SOURCES: usize = 2;
    const IDS: usize = 4;
    let (sources, mut ids) = (call.argument::<usize>(SOURCES) as *mut u32, call.argument::<usize>(IDS) as *mut u32);
    if sources.is_null() || !context.debug.has_logged.get() {
        return hook::run(context, call, function, Unhooked);
    }
    // Only the id tells whose a message is, so it is fetched even if the program does not want it.
    let capacity = context.driver.unsigned(GL_MAX_DEBUG_LOGGED_MESSAGES).unwrap_or(0).min(call.argument(0));
    let mut own_ids = vec![0; capacity as usize];
    if ids.is_null() && capacity > 0 {
        ids = own_ids.as_mut_ptr();
    }
    // SAFETY: `ids` is the program's own argument, or has room for all that the call can return.
    let fetched = unsafe { call.forward_with(function, &[(IDS, ids as u64)]) };
    findings::settle(context, call, context.poll(), &Unhooked);
    for index in 0..(fetched as u32).min(capacity) as usize {
        // SAFETY: the driver has just written this many elements to both arrays.
        unsafe {
            if ids.add(index).read() == MESSAGE_ID {
                sources.add(index).write(GL_DEBUG_SOURCE_API);
            }
        }
    }
    fetched
}

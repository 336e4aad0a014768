//! `glBegin`/`glEnd` and display lists, around which glvet must keep its own calls out of the way.

use super::call::Call;
use super::findings::{self, Culprit};
use super::hook::{self, Hook, Stale, Unhooked};
use super::{Context, detour, draw, guard};
use crate::driver::Function;
use crate::report::Site;
use glvet_core::gl::Command;
use glvet_core::gl::enums::*;
use std::cell::{Cell, RefCell};
use std::sync::atomic::Ordering::Relaxed;

#[derive(Default)]
pub struct State {
    /// The call on which an error is pinned when the primitive ends.
    suspect: RefCell<Suspect>,
    /// The list being compiled is not being executed too.
    compiles_only: Cell<bool>,
    /// That list's `glBegin` calls, less its `glEnd` calls.
    open_primitives: Cell<i32>,
    attribute_masks: RefCell<Vec<u32>>,
}

#[derive(Default)]
struct Suspect {
    call: Option<(Command, Site)>,
    words: Vec<u64>,
    is_illegal: bool,
}

fn suspect(context: &Context, call: Call, is_illegal: bool) {
    guard(|| {
        let mut suspect = context.legacy.suspect.borrow_mut();
        (suspect.call, suspect.is_illegal) = (Some((call.command, call.site().kept())), is_illegal);
        call.words.clone_into(&mut suspect.words);
    });
}

/// Whether a call that comes within a primitive goes straight to the driver.
pub fn stays_in_primitive(context: &Context, call: Call) -> bool {
    if matches!(call.command, Command::glEnd | Command::glCallList | Command::glCallLists) {
        return false;
    }
    if call.command.allowed_in_primitive() {
        return true;
    }
    // A correct program makes this call only outside a primitive, which settles the doubt.
    if context.is(detour::MAYBE_PRIMITIVE) {
        leave_primitive(context, context.poll(), None);
        return false;
    }
    if !context.legacy.suspect.borrow().is_illegal && call.command != Command::glGetError {
        suspect(context, call, true);
    }
    call.command != Command::glGetError
}

/// Pins the first error since the primitive began on the call most likely to have caused it.
fn leave_primitive(context: &Context, raised: u32, end: Option<Call>) {
    context.clear(detour::PRIMITIVE | detour::MAYBE_PRIMITIVE);
    context.record(raised);
    if raised == GL_NO_ERROR {
        return;
    }
    guard(|| {
        let Suspect { call, words, is_illegal } = context.legacy.suspect.take();
        let suspect = call.map(|(command, site)| Culprit { command, words: &words, site });
        let (culprit, note) = match (raised, end) {
            (GL_INVALID_OPERATION, _) if is_illegal => (suspect, Some("it is not allowed between glBegin and glEnd")),
            (GL_INVALID_ENUM | GL_INVALID_VALUE, Some(end)) => {
                (Some(end.into()), Some("a call since glBegin raised it; errors cannot be read until glEnd"))
            }
            _ => (suspect, None),
        };
        culprit.inspect(|culprit| findings::blame(context, *culprit, raised, &Unhooked, note));
    });
}

pub fn may_have_begun(context: &Context, call: Call) {
    context.clear(detour::PRIMITIVE);
    context.set(detour::MAYBE_PRIMITIVE);
    suspect(context, call, false);
}

fn is_only_compiled(context: &Context) -> bool {
    context.is(detour::COMPILING) && context.legacy.compiles_only.get()
}

pub fn begin(context: &Context, call: Call, function: Function) -> u64 {
    let is_primitive = call.argument::<u32>(0) <= GL_PATCHES;
    context.legacy.open_primitives.update(|open| open.wrapping_add(is_primitive.into()));
    if !is_primitive || is_only_compiled(context) {
        return hook::run(context, call, function, Unhooked);
    }
    if context.detours.get() == 0 {
        guard(|| draw::inspect(context, call, draw::Work::Draw));
    }
    suspect(context, call, false);
    context.set(detour::PRIMITIVE);
    context.forward(call, function)
}

pub fn end(context: &Context, call: Call, function: Function) -> u64 {
    context.legacy.open_primitives.update(|open| open.wrapping_sub(1));
    if !context.is(detour::PRIMITIVE | detour::MAYBE_PRIMITIVE) {
        return hook::run(context, call, function, Unhooked);
    }
    context.forward(call, function);
    leave_primitive(context, context.poll(), Some(call));
    0
}

pub fn get_error(context: &Context, call: Call, function: Function) -> u64 {
    let raised = context.forward(call, function) as u32;
    if !context.is(detour::PRIMITIVE) {
        context.record(raised);
    } else if raised != GL_NO_ERROR {
        // Within a primitive the driver would have answered zero, so `glBegin` must have failed.
        leave_primitive(context, raised, None);
    } else {
        if !context.legacy.suspect.borrow().is_illegal {
            suspect(context, call, true);
        }
        return raised.into();
    }
    context.error.take().into()
}

pub fn call_list(context: &Context, call: Call, function: Function) -> u64 {
    guard(|| match context.group.lists_change.load(Relaxed) {
        0 => {}
        most if most == Stale::Bindings as u8 => context.forget(Stale::Bindings),
        _ => context.forget(Stale::Objects),
    });
    if context.group.has_unbalanced_list.load(Relaxed) && !is_only_compiled(context) {
        may_have_begun(context, call);
    }
    if context.is(detour::PRIMITIVE | detour::MAYBE_PRIMITIVE) {
        return context.forward(call, function);
    }
    hook::run(context, call, function, Unhooked)
}

pub fn new_list(context: &Context, call: Call, function: Function) -> u64 {
    let (list, mode) = (call.argument::<u32>(0), call.argument::<u32>(1));
    let result = hook::run(context, call, function, Unhooked);
    if list != 0 && matches!(mode, GL_COMPILE | GL_COMPILE_AND_EXECUTE) && !context.is(detour::COMPILING) {
        context.set(detour::COMPILING);
        context.legacy.compiles_only.set(mode == GL_COMPILE);
        context.legacy.open_primitives.set(0);
    }
    result
}

impl Context {
    /// Notes what a list will change if one is being compiled, and returns whether that is all that happens.
    pub(super) fn add_to_list(&self, stale: Stale) -> bool {
        if self.is(detour::COMPILING) {
            self.group.lists_change.fetch_max(stale as u8, Relaxed);
            // A list that binds a name creates an object out of sight.
            self.group.is_partly_seen.fetch_or(stale > Stale::Nothing, Relaxed);
        }
        is_only_compiled(self)
    }
}

/// `glPushAttrib`.
pub struct PushAttributes(pub u32);

impl Hook for PushAttributes {
    fn track(&self, context: &Context, _: u64) {
        // With polling off, pushes that overflow are not seen to fail.
        const DEEPER_THAN_ANY_DRIVER: usize = 1024;
        let mut masks = context.legacy.attribute_masks.borrow_mut();
        if masks.len() < DEEPER_THAN_ANY_DRIVER {
            masks.push(self.0);
        }
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}

/// `glPopAttrib`, which may put back bindings and the parameters of the bound textures.
pub struct PopAttributes;

impl Hook for PopAttributes {
    fn track(&self, context: &Context, _: u64) {
        match context.legacy.attribute_masks.borrow_mut().pop().unwrap_or(GL_ALL_ATTRIB_BITS) {
            mask if mask & GL_TEXTURE_BIT != 0 => context.forget(Stale::Objects),
            _ => context.forget_writes(),
        }
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Objects)
    }
}

pub fn end_list(context: &Context, call: Call, function: Function) -> u64 {
    if context.is(detour::COMPILING) && context.legacy.open_primitives.get() != 0 {
        context.group.has_unbalanced_list.store(true, Relaxed);
    }
    context.clear(detour::COMPILING);
    hook::run(context, call, function, Unhooked)
}

//! The course of a call that glvet knows something about: check, forward, record.

use super::call::Call;
use super::leaks::Leaks;
use super::{Context, detour, findings, guard};
use crate::driver::Function;
use crate::report::FindingId;
use glvet_core::gl::Object;
use glvet_core::gl::enums::GL_NO_ERROR;
use glvet_core::rules::Violation;

/// What glvet does around one call, with the call's arguments as its fields.
pub trait Hook {
    /// Before the call; a violation may keep it from the driver.
    #[inline]
    fn check(&self, _context: &Context, _call: Call) -> Option<Violation> {
        None
    }

    /// Just before the driver gets the call.
    #[inline]
    fn prepare(&self, _context: &Context) {}

    /// Whether the call is sure to raise no error, so that the driver need not be asked.
    #[inline]
    fn cannot_fail(&self, _context: &Context) -> bool {
        false
    }

    /// After a call that took effect, as far as is known.
    #[inline]
    fn track(&self, _context: &Context, _result: u64) {}

    /// After `track`, if leaks are being looked for.
    #[inline]
    fn account(&self, _context: &Context, _call: Call, _leaks: &Leaks) {}

    /// After `track`, if there is a profile.
    #[inline]
    fn simulate(&self, _context: &Context, _call: Call) {}

    /// After a call that was refused, by glvet or by the driver.
    fn failed(&self, _context: &Context, _finding: Option<FindingId>) {}

    /// The object that the call is about.
    fn subject(&self, _context: &Context) -> Option<Object> {
        None
    }

    /// Whether the call can fail because an earlier one did not allocate its subject's images.
    fn needs_images(&self) -> bool {
        false
    }

    /// What the call will change when a display list runs it; `None` if lists do not hold it.
    #[inline]
    fn in_list(&self) -> Option<Stale> {
        None
    }
}

/// How much cached state may have changed behind glvet's back.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stale {
    Nothing,
    Bindings,
    /// The state of textures, samplers and programs as well.
    Objects,
    /// Even what no display list and no attribute stack holds.
    Everything,
}

pub struct Unhooked;

impl Hook for Unhooked {}

#[inline(always)]
pub fn run(context: &Context, call: Call, function: Function, hook: impl Hook) -> u64 {
    if context.detours.get() == 0
        && let Some(Some(violation)) = guard(|| hook.check(context, call))
        && let Some(result) = findings::object(context, call, function, violation, &hook)
    {
        return result;
    }
    guard(|| hook.prepare(context));
    let result = context.forward(call, function);
    let raised = if context.detours.get() == 0 && hook.cannot_fail(context) { GL_NO_ERROR } else { context.poll() };
    if raised == GL_NO_ERROR && context.detours.get() == 0 {
        guard(|| track_now(context, call, &hook, result));
    } else if findings::settle(context, call, raised, &hook) {
        guard(|| track(context, call, &hook, result));
    }
    result
}

/// Tracks a call that came by any way but the fast path.
#[inline(never)]
pub fn track(context: &Context, call: Call, hook: &dyn Hook, result: u64) {
    let is_only_compiled = hook.in_list().is_some_and(|stale| context.add_to_list(stale));
    if context.is_checked() && !is_only_compiled {
        track_now(context, call, hook, result);
    }
}

#[inline(always)]
fn track_now(context: &Context, call: Call, hook: &(impl Hook + ?Sized), result: u64) {
    hook.track(context, result);
    if let Some(leaks) = &context.group.leaks {
        hook.account(context, call, leaks);
    }
    if context.profile.is_some() {
        hook.simulate(context, call);
    }
}

impl Context {
    #[inline(always)]
    pub(super) fn forward(&self, call: Call, function: Function) -> u64 {
        self.set(detour::FORWARDING);
        let result = call.forward(function);
        self.clear(detour::FORWARDING);
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::driver::Driver;
    use glvet_core::gl::{Api, Command, Device, Version};
    use std::cell::Cell;

    struct Panics {
        before: bool,
    }

    impl Hook for Panics {
        fn check(&self, _: &Context, _: Call) -> Option<Violation> {
            assert!(!self.before, "a bug in a check");
            None
        }

        fn track(&self, _: &Context, _: u64) {
            panic!("a bug in tracking");
        }
    }

    #[test]
    fn a_panic_neither_escapes_nor_loses_nor_repeats_the_call() {
        thread_local!(static FORWARDED: Cell<u64> = const { Cell::new(0) });
        fn forwarder(_: Function, _: *const u64) -> u64 {
            FORWARDED.replace(FORWARDED.get() + 1) + 100
        }
        let device = Device::new(Api::Core, Version(4, 6), Default::default(), |_| None);
        let context = Context::new(Driver::default(), device, Default::default(), true);
        let function = Function::new(forwarder as *mut _).unwrap();
        // SAFETY: this forwarder reads no arguments, and nothing here asks for the call site.
        let call = unsafe { Call::new(Command::glCreateProgram, &[0], forwarder) };

        assert_eq!(run(&context, call, function, Panics { before: true }), 100);
        assert_eq!(run(&context, call, function, Panics { before: false }), 101);
        assert_eq!(FORWARDED.get(), 2);
    }
}

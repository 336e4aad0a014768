//! The course of a call that glvet knows something about: check, forward, record.

use super::call::Call;
use super::facts::Lookup;
use super::{Context, detour, findings, guard};
use crate::driver::Function;
use glvet_core::gl::enums::GL_NO_ERROR;
use glvet_core::rules::{Check, Object, Stop, Violation};

/// What glvet does around one call, with the call's arguments as its fields.
pub trait Hook {
    /// Before the call; a violation may keep it from the driver.
    #[inline]
    fn check(&self, _context: &Context, _call: Call) -> Option<Violation> {
        None
    }

    /// After a call that took effect, as far as is known.
    #[inline]
    fn track(&self, _context: &Context, _result: u64) {}

    /// The object that the call is about.
    fn subject(&self, _context: &Context) -> Option<Object> {
        None
    }
}

pub struct Unhooked;

impl Hook for Unhooked {}

/// A call that has rules.
pub struct Checked<C>(pub C);

impl<C: Check> Hook for Checked<C> {
    #[inline]
    fn check(&self, context: &Context, _: Call) -> Option<Violation> {
        match context.inspect(|| self.0.check(&Lookup(context)))? {
            Err(Stop::Violation(violation)) => Some(violation),
            Ok(()) | Err(Stop::Unsure) => None,
        }
    }

    fn subject(&self, context: &Context) -> Option<Object> {
        self.0.subject(&Lookup(context))
    }
}

#[inline(always)]
pub fn run(context: &Context, call: Call, function: Function, hook: impl Hook) -> u64 {
    if context.detours.get() == 0
        && let Some(Some(violation)) = guard(|| hook.check(context, call))
        && let Some(result) = findings::object(context, call, function, violation, &hook)
    {
        return result;
    }
    let result = context.forward(call, function);
    let raised = context.poll();
    if (raised == GL_NO_ERROR && context.detours.get() == 0) || findings::settle(context, call, raised, &hook) {
        guard(|| hook.track(context, result));
    }
    result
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

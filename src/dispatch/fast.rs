//! The way in for every GL call, and the fast path, which the exports of the most frequent commands inline.
//!
//! It is the part of `slow` that a valid call takes when no observer wants its command, with quick tests for rules.

use super::call::{Call, Forwarder};
use super::forward::forward;
use super::guard::guard;
use super::last_call::{LastCall, Offset};
use super::observer::Observers;
use super::typed::{Decoder, Effect, Handler, Rules};
use super::{route, slow, validate};
use crate::context::{Context, mode, thread};
use crate::facts::Cached;
use glvet_core::gl::Command;
use glvet_core::gl::enums::GL_NO_ERROR;

/// [`run`] for one row of the tables.
pub type Run = fn(&Context, Call) -> Option<u64>;

/// The body of every exported GL command.
///
/// # Safety
/// As for [`Call::new`].
#[inline(always)]
pub unsafe fn enter(
    command: Command,
    words: &[u64],
    forwarder: Forwarder,
    handlers: &[Option<&Handler>; Command::COUNT],
    inlined: Option<Run>,
) -> u64 {
    // SAFETY: the caller's promise. A call is made in each branch so that the fast path stores none of it.
    let call = || unsafe { Call::new(command, words, forwarder) };
    if let Some(context) = thread::current()
        && !context.has_mode()
        && let Some(function) = context.functions[command.index()].get()
    {
        if let Some(result) = inlined.and_then(|run| run(context, call().to(function))) {
            return result;
        }
        return match handlers[command.index()] {
            Some(handler) => slow::dispatch(context, call().to(function), handler, Observers::NONE),
            None => forward_valid(context, call().to(function), None::<&()>, Handler::UNLISTED.decode, ()),
        };
    }
    route::enter(call(), handlers[command.index()].unwrap_or(Handler::UNLISTED))
}

/// Makes the call if a quick test passes it. `None` leaves it to the slow path.
///
/// `_row` has a type of its own for each row, so that rows share no copy of the guarded parts, which the compiler
/// would then leave out of line.
#[inline(always)]
pub fn run<R: Rules, E: Effect>(
    context: &Context,
    call: Call,
    (rules, effect): (&R, Option<&E>),
    decode: Decoder,
    _row: impl Copy,
) -> Option<u64> {
    if effect.is_some_and(|effect| guard(|| effect.track_if_certain(context)) == Some(true)) {
        confirm(context, call, decode);
        let result = forward(context, call);
        if context.has_mode() {
            conclude(context, call, decode, context.poll(), result);
        }
        return Some(result);
    }
    if guard(|| context.trusts_cache && rules.passes_quick_test(&Cached::of(context))) == Some(false) {
        return None;
    }
    confirm(context, call, decode);
    Some(forward_valid(context, call, effect, decode, _row))
}

#[inline(always)]
fn forward_valid<E: Effect>(
    context: &Context,
    call: Call,
    effect: Option<&E>,
    decode: Decoder,
    _row: impl Copy,
) -> u64 {
    if let Some(effect) = effect {
        guard(|| effect.prepare(context));
    }
    let result = forward(context, call);
    let raised = context.poll();
    if raised != GL_NO_ERROR || context.has_mode() {
        conclude(context, call, decode, raised, result);
    } else if let Some(effect) = effect {
        guard(|| effect.track(context, call, result));
    }
    result
}

#[inline(always)]
fn confirm(context: &Context, call: Call, decode: Decoder) {
    if cfg!(debug_assertions) {
        decode(call, &mut |typed| guard(|| validate::confirm_quick_test(context, call, typed)).is_some().into());
    }
}

/// The slow path takes over after an error, or after a debug callback has made calls.
#[cold]
#[inline(never)]
fn conclude(context: &Context, call: Call, decode: Decoder, raised: u32, result: u64) {
    decode(call, &mut |typed| {
        slow::conclude(context, call, typed, raised, result);
        result
    });
}

/// `_row` is as for [`run`].
#[inline(always)]
pub fn is_tracked_at_once<E: Effect>(context: &Context, effect: Option<&E>, _row: impl Copy) -> bool {
    effect.is_some_and(|effect| guard(|| effect.track_at_once(context)) == Some(true))
}

/// The shortest way, for a call that cannot fail and has no result. `None` leaves it to [`enter`].
///
/// # Safety
/// As for [`Call::new`].
#[inline(always)]
pub unsafe fn enter_if_certain<const N: usize>(
    command: Command,
    words: &[u64; N],
    forwarder: Forwarder,
    handler: &Handler,
    track_at_once: fn(&Context, Call) -> bool,
) -> Option<()> {
    // Nothing else can see this copy, so it stays in the registers that it came in.
    let (arguments, offset) = (*words, Offset::find());
    let context = thread::current()?;
    if context.has_mode() {
        std::hint::cold_path();
        return None;
    }
    let function = context.functions[command.index()].get()?;
    // SAFETY: the caller's promise.
    let call = unsafe { Call::new(command, words, forwarder) };
    if !track_at_once(context, call) {
        return None;
    }
    confirm(context, call, handler.decode);
    context.modes.set(mode::FORWARDING);
    LastCall::new(command, words).set_at(offset);
    // SAFETY: this is the very call that the program made.
    unsafe { forwarder(function, arguments.as_ptr()) };
    context.clear(mode::FORWARDING);
    if context.has_mode() {
        // SAFETY: the caller's promise.
        unsafe { after_callback(context, command, words, forwarder, handler) };
    }
    Some(())
}

/// A debug callback has made calls. The call comes in parts, so that the export stores none of it.
///
/// # Safety
/// As for [`Call::new`].
#[cold]
#[inline(never)]
unsafe fn after_callback(context: &Context, command: Command, words: &[u64], forwarder: Forwarder, handler: &Handler) {
    // SAFETY: the caller's promise.
    let call = unsafe { Call::new(command, words, forwarder) };
    let call = context.functions[command.index()].get().map_or(call, |function| call.to(function));
    conclude(context, call, handler.decode, context.poll(), 0);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::driver::{Driver, Function};
    use glvet_core::gl::{Api, Device, Version};
    use glvet_core::rules::{Check, Checked};
    use std::cell::Cell;

    struct Panics {
        before: bool,
    }

    impl<F> Check<F> for Panics {
        fn check(&self, _: &F) -> Checked {
            assert!(!self.before, "a bug in a check");
            Ok(())
        }
    }

    impl Effect for Panics {
        fn track(&self, _: &Context, _: Call, _: u64) {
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
        let context = Context::new(Driver::default(), device, Default::default(), true, None);
        let function = Function::new(forwarder as *mut _).unwrap();
        // SAFETY: this forwarder reads no arguments, and nothing here asks for the call site.
        let call = unsafe { Call::new(Command::glCreateProgram, &[0], forwarder) }.to(function);

        let run = |panics| run(&context, call, (&panics, Some(&panics)), Handler::UNLISTED.decode, ());
        assert_eq!(run(Panics { before: true }), Some(100));
        assert_eq!(run(Panics { before: false }), Some(101));
        assert_eq!(FORWARDED.get(), 2);
    }
}

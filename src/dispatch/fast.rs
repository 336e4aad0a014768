//! The way into glvet for every GL call, and the fast path.

use super::call::{Call, Forwarder};
use super::last_call::{LastCall, Offset};
use super::typed::{Handler, UNLISTED};
use super::{detours, findings, run};
use crate::context::{Context, mode, thread};
use crate::driver::Function;
use glvet_core::gl::Command;
use glvet_core::gl::enums::GL_NO_ERROR;

/// Takes a plainly valid call to the driver's function, and gives its result.
pub type Run = fn(&Context, Call, Function) -> Option<u64>;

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
        if let Some(result) = inlined.and_then(|run| run(context, call(), function)) {
            return result;
        }
        if let Some(handler) = handlers[command.index()] {
            return run::shared(context, call(), function, handler);
        }
        context.modes.set(mode::FORWARDING);
        let result = call().forward(function);
        context.clear(mode::FORWARDING);
        let raised = context.poll();
        if raised != GL_NO_ERROR || context.has_mode() {
            findings::settle(context, call(), raised, UNLISTED);
        }
        return result;
    }
    detours::take(call(), handlers[command.index()])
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
    if !track_at_once(context, unsafe { Call::new(command, words, forwarder) }) {
        return None;
    }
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
    run::decode_and_conclude(context, call, handler.decode, context.poll(), 0);
}

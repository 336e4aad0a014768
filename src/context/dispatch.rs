//! The way into glvet for every GL call: a fast path, and the detours from it.

use super::call::{Call, Forwarder};
use super::hook::{self, Hook, Stale, Unhooked};
use super::{Context, detour, findings, legacy, thread};
use crate::driver::{Driver, Function, Symbol};
use crate::report;
use glvet_core::gl::Command;
use glvet_core::gl::enums::GL_NO_ERROR;
use glvet_core::rules::no_context::{NoLibrary, NotCurrent};
use glvet_core::rules::unsupported;
use glvet_core::settings::OnError;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::Relaxed;

/// Takes a call through glvet and, at most once, to the driver's function.
pub type Handler = fn(&Context, Call, Function) -> u64;

/// The body of every exported GL command.
///
/// # Safety
/// As for [`Call::new`].
#[inline(always)]
pub unsafe fn enter(command: Command, words: &[u64], forwarder: Forwarder, handler: Option<Handler>) -> u64 {
    // SAFETY: the caller's promise. A call is made in each branch so that the fast path stores none of it.
    let call = || unsafe { Call::new(command, words, forwarder) };
    if let Some(context) = thread::current()
        && context.detours.get() == 0
        && let Some(function) = context.functions[command.index()].get()
    {
        if let Some(handler) = handler {
            return handler(context, call(), function);
        }
        context.detours.set(detour::FORWARDING);
        let result = call().forward(function);
        context.clear(detour::FORWARDING);
        let raised = context.poll();
        if raised != GL_NO_ERROR || context.detours.get() != 0 {
            findings::settle(context, call(), raised, &Unhooked);
        }
        return result;
    }
    detour(call(), handler)
}

/// The panic boundary. It surrounds glvet's own work and never the driver's, so that a panic cannot
/// lose or repeat a call, and an exception from the program's debug callback passes as it would without glvet.
#[inline(always)]
pub fn guard<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(give_up).ok()
}

#[cold]
fn give_up(_: Box<dyn std::any::Any + Send>) {
    if let Some(context) = thread::current() {
        context.set(detour::UNCHECKED);
        context.group.is_partly_seen.store(true, Relaxed);
    }
}

#[inline(never)]
fn detour(call: Call, handler: Option<Handler>) -> u64 {
    let Some(context) = thread::current() else { return without_context(call) };
    let known = context.functions[call.command.index()].get();
    let Some(function) = known.or_else(|| real(call)) else { return 0 };
    if context.is(detour::FORWARDING) {
        if guard(report::is_reentered) != Some(false) {
            guard(|| Untracked::new(call, handler).track(context, 0));
            return from_callback(context, call, function);
        }
        // The callback left by an exception or `longjmp`.
        context.clear(detour::FORWARDING);
    }
    if context.is(detour::LOST) && call.command != Command::glGetError {
        return call.forward(function);
    }
    if known.is_none() {
        if !context.is_checked() || call.command.is_offered_by(&context.device) {
            context.functions[call.command.index()].set(Some(function));
        } else if !context.is(detour::PRIMITIVE | detour::MAYBE_PRIMITIVE)
            && let Some(result) = not_offered(context, call, function, handler)
        {
            return result;
        }
    }
    if context.is(detour::PRIMITIVE | detour::MAYBE_PRIMITIVE) && legacy::stays_in_primitive(context, call) {
        return call.forward(function);
    }
    match handler {
        Some(handler) => handler(context, call, function),
        None => hook::run(context, call, function, Unhooked),
    }
}

/// A call that goes to the driver without its handler, and so may change what is cached.
struct Untracked {
    changes_state: bool,
}

impl Untracked {
    fn new(call: Call, handler: Option<Handler>) -> Self {
        Self { changes_state: handler.is_some() && !call.command.name().starts_with("glGet") }
    }
}

impl Hook for Untracked {
    fn track(&self, context: &Context, _: u64) {
        if self.changes_state {
            context.group.is_partly_seen.store(true, Relaxed);
            context.forget(Stale::Everything);
        }
    }
}

fn real(call: Call) -> Option<Function> {
    let function = guard(|| Symbol::Gl(call.command).real())?;
    if function.is_none() {
        guard(|| findings::without_context(call, NoLibrary { command: call.command.name() }.into()));
    }
    function
}

fn without_context(call: Call) -> u64 {
    let Some(function) = real(call) else { return 0 };
    if !thread::passes_through() {
        if guard(|| thread::suspended(Driver::has_context)) != Some(false) {
            thread::pass_through();
        } else {
            guard(|| findings::without_context(call, NotCurrent { command: call.command.name() }.into()));
            if guard(|| report::settings().on_error) != Some(OnError::Forward) {
                return 0;
            }
        }
    }
    call.forward(function)
}

/// The result of a command that the context does not offer, or `None` if it is to go on as usual.
fn not_offered(context: &Context, call: Call, function: Function, handler: Option<Handler>) -> Option<u64> {
    let violation = guard(|| unsupported::command(&context.device, call.command))?;
    if violation.rule().error == GL_NO_ERROR {
        guard(|| findings::warn(context, call, &violation));
        return None;
    }
    findings::object(context, call, function, violation, &Untracked::new(call, handler))
}

/// A call from the program's debug callback. The driver is in the middle of another call and may
/// hold locks, so there are no checks and no queries, but an error is still pinned on the right call.
fn from_callback(context: &Context, call: Call, function: Function) -> u64 {
    if context.is(detour::PRIMITIVE | detour::MAYBE_PRIMITIVE | detour::LOST) {
        return call.forward(function);
    }
    // Some drivers set the flag before they call back.
    let outer_error = context.collect_error();
    if outer_error != GL_NO_ERROR {
        context.outer_error.set(outer_error);
        context.set(detour::OUTER_ERROR);
    }
    if call.command == Command::glGetError {
        return context.error.take().into();
    }
    let result = call.forward(function);
    if call.command != Command::glBegin {
        let raised = context.poll();
        context.record(raised);
        guard(|| findings::driver_error(context, call, raised, &Unhooked));
    } else {
        legacy::may_have_begun(context, call);
    }
    result
}

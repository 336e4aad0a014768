//! What comes before the slow path: finding the driver's function and the observers at a command's first call, and the
//! calls that cannot be checked as usual, such as one from a debug callback or with no context.

use super::call::Call;
use super::guard::guard;
use super::last_call::{LastCall, MEASURED_WORDS};
use super::observer::Observers;
use super::typed::{Effect, Handler, LiveRules, Typed, UNLISTED};
use super::verdict::Verdict;
use super::{findings, primitive, slow, validate};
use crate::context::{Context, lifecycle, mode, thread};
use crate::driver::{Driver, Function, Symbol};
use crate::report;
use glvet_core::gl::Command;
use glvet_core::gl::enums::GL_NO_ERROR;
use glvet_core::rules::Confidence;
use glvet_core::rules::context::no_context::{NoLibrary, not_current};
use glvet_core::rules::context::unsupported;
use glvet_core::rules::empty_draw::familiar::is_familiar_command;
use glvet_core::settings::OnError;
use std::sync::atomic::Ordering::Relaxed;

#[inline(never)]
pub(super) fn enter(call: Call, handler: &Handler) -> u64 {
    let Some(context) = thread::current() else { return without_context(call) };
    let route = Observers::route(context, call.command);
    let Some(function) = route.map(|(function, _)| function).or_else(|| real(call)) else { return 0 };
    let call = call.to(function);
    if route.is_none() {
        guard(|| note_first_call(context, call.command));
    }
    if context.has_mode()
        && let Some(result) = unchecked(context, call, handler)
    {
        return result;
    }
    let is_in_primitive = context.is(mode::PRIMITIVE | mode::MAYBE_PRIMITIVE);
    let observers = route.map_or_else(|| observers_wanting(context, call, handler), |(_, observers)| observers);
    if route.is_none() {
        if !context.is_checked() || call.command.is_offered_by(&context.device) {
            observers.keep_route(context, call.command, function);
        } else if !is_in_primitive && let Some(result) = not_offered(context, call, handler) {
            return result;
        }
    }
    if is_in_primitive && primitive::stays_in_primitive(context, call) {
        observers.each(|observer| observer.within_primitive(context, call));
        return call.forward();
    }
    slow::dispatch(context, call, handler, observers)
}

#[cold]
fn observers_wanting<'a>(context: &'a Context, call: Call, handler: &Handler) -> Observers<'a> {
    let mut observers = Observers::NONE;
    (handler.decode)(call, &mut |typed| {
        observers = Observers::wanting(context, call.command, typed);
        0
    });
    observers
}

/// The result of a call from a debug callback or in a lost context. `None` for any other.
#[inline]
fn unchecked(context: &Context, call: Call, handler: &Handler) -> Option<u64> {
    if context.is(mode::FORWARDING) {
        if guard(report::is_reentered) != Some(false) {
            (handler.decode)(call, &mut |typed| {
                guard(|| typed.effect().inspect(|_| context.lose_track()));
                0
            });
            let outer = LastCall::get();
            let result = from_callback(context, call);
            outer.set();
            return Some(result);
        }
        // The callback left by an exception or `longjmp`.
        context.clear(mode::FORWARDING);
    }
    if context.is(mode::AFTER_UNKNOWN) {
        guard(|| after_unknown_commands(context));
    }
    (context.is(mode::LOST) && call.command != Command::glGetError).then(|| call.forward())
}

#[cold]
fn note_first_call(context: &Context, command: Command) {
    if !is_familiar_command(context.native(), command) {
        if !context.has_mode() {
            Observers::of(context).each(|observer| observer.flush(context));
        }
        context.group.unfamiliar_command.get_or_init(|| command.name());
    }
}

fn after_unknown_commands(context: &Context) {
    context.unknown.last_name.get().inspect(|name| _ = context.group.unfamiliar_command.set(name));
    context.clear(mode::AFTER_UNKNOWN);
    context.lose_track();
    if !context.is(mode::PRIMITIVE | mode::MAYBE_PRIMITIVE | mode::LOST) {
        let raised = context.poll();
        context.record(raised);
        if raised != GL_NO_ERROR {
            findings::unknown_commands_raised(context, raised);
        }
    }
    context.unknown.count.set(0);
}

/// A call that goes to the driver without its handler, and so may change what is cached.
struct Untracked<'a>(&'a dyn Typed);

impl Typed for Untracked<'_> {
    fn rules(&self) -> LiveRules<'_> {
        self.0.rules()
    }

    fn effect(&self) -> Option<&dyn Effect> {
        self.0.effect().and(Some(self))
    }
}

impl Effect for Untracked<'_> {
    fn track(&self, context: &Context, _: Call, _: u64) {
        context.lose_track();
    }
}

fn real(call: Call) -> Option<Function> {
    let symbol = Symbol::Gl(call.command);
    let function = guard(|| thread::handle().map_or_else(|| symbol.real(), |(system, _)| symbol.real_in(system)))?;
    if function.is_none() {
        guard(|| findings::without_context(call, NoLibrary { command: call.command.name() }.into()));
    }
    function
}

#[cold]
fn without_context(call: Call) -> u64 {
    if MEASURED_WORDS.load(Relaxed) != 0 {
        MEASURED_WORDS.store(call.words.as_ptr() as usize, Relaxed);
        return 0;
    }
    let Some(function) = real(call) else { return 0 };
    if !thread::passes_through() {
        if guard(|| thread::suspended(Driver::has_context)) != Some(false) {
            thread::pass_through();
        } else {
            let violation = || not_current(call.command.name(), lifecycle::absence()).due_to(thread::turn());
            guard(|| findings::without_context(call, violation()));
            if guard(|| report::settings().on_error) != Some(OnError::Forward) {
                return 0;
            }
        }
    }
    call.to(function).forward()
}

/// The result of a command that the context does not offer, or `None` if it is to go on as usual.
#[cold]
fn not_offered(context: &Context, call: Call, handler: &Handler) -> Option<u64> {
    let violation =
        guard(|| validate::allow_for_extensions(context, call, unsupported::command(&context.device, call.command)))
            .filter(|violation| report::settings().checks(violation.rule()))?;
    if violation.rule().error == GL_NO_ERROR {
        if violation.confidence() > Confidence::Doubtful {
            guard(|| findings::warn(context, call, &violation));
        }
        return None;
    }
    // The driver may serve the command all the same, and then the limits must hold.
    let mut violations = vec![violation];
    Some((handler.decode)(call, &mut |typed| {
        let typed = &Untracked(typed);
        let found = guard(|| validate::before_driver(context, call, typed)).unwrap_or_default();
        violations.extend(found.errors.into_iter().filter(|violation| !violation.limits().is_empty()));
        slow::execute(context, call, typed, Verdict::from_errors(context, std::mem::take(&mut violations)))
    }))
}

/// A call from the program's debug callback. The driver is in the middle of another call and may
/// hold locks, so there are no checks and no queries, but an error is still pinned on the right call.
#[cold]
fn from_callback(context: &Context, call: Call) -> u64 {
    if context.is(mode::PRIMITIVE | mode::MAYBE_PRIMITIVE | mode::LOST) {
        return call.forward();
    }
    // Some drivers set the flag before they call back.
    let outer_error = context.collect_error();
    if outer_error != GL_NO_ERROR {
        context.outer_error.set(outer_error);
        context.set(mode::OUTER_ERROR);
    }
    if call.command == Command::glGetError {
        return context.error.take().into();
    }
    let result = call.forward();
    if call.command != Command::glBegin {
        let raised = context.poll();
        context.record(raised);
        guard(|| findings::driver_error(context, call, raised, UNLISTED));
    } else {
        primitive::may_have_begun(context, call);
    }
    result
}

//! The ways of a call that cannot take the fast path: a first call, a watched one, one from a callback or with no context.

use super::call::Call;
use super::guard::guard;
use super::last_call::{LastCall, MEASURED_WORDS};
use super::typed::{Effect, Handler, LiveRules, Typed, UNLISTED};
use super::{batch, demands, empty_draws, findings, primitive, run, validate, watch};
use crate::context::{Context, mode, thread};
use crate::driver::{Driver, Function, Symbol};
use crate::report;
use glvet_core::gl::Command;
use glvet_core::gl::enums::GL_NO_ERROR;
use glvet_core::rules::Confidence;
use glvet_core::rules::context::no_context::{NoLibrary, NotCurrent};
use glvet_core::rules::context::unsupported;
use glvet_core::rules::empty_draw::familiar::is_familiar_command;
use glvet_core::rules::empty_draw::role;
use glvet_core::settings::OnError;
use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;

#[inline(never)]
pub(super) fn take(call: Call, handler: Option<&Handler>) -> u64 {
    let Some(context) = thread::current() else { return without_context(call) };
    if let Some(function) = context.watched_functions.get().and_then(|functions| functions[call.command.index()].get())
        && !context.has_mode()
    {
        return watched(context, call, function, handler);
    }
    let known = context.functions[call.command.index()].get();
    let Some(function) = known.or_else(|| real(call)) else { return 0 };
    if known.is_none() {
        guard(|| note_first_call(context, call.command));
    }
    if context.is(mode::FORWARDING) {
        if guard(report::is_reentered) != Some(false) {
            Untracked::with(call, handler, &mut |typed| {
                guard(|| typed.effect().map(|effect| effect.track(context, call, 0)));
                0
            });
            let outer = LastCall::get();
            let result = from_callback(context, call, function);
            outer.set();
            return result;
        }
        // The callback left by an exception or `longjmp`.
        context.clear(mode::FORWARDING);
    }
    if context.is(mode::AFTER_UNKNOWN) {
        guard(|| after_unknown_commands(context));
    }
    if context.is(mode::LOST) && call.command != Command::glGetError {
        return call.forward(function);
    }
    let is_watched = known.is_none() && (watch::covers(context, call) || demands::covers(context, call));
    if known.is_none() {
        if !context.is_checked() || call.command.is_offered_by(&context.device) {
            context.functions[call.command.index()].set(Some(function).filter(|_| !is_watched));
            guard(|| demands::note_command(context, call));
            if is_watched && (context.is_thorough || demands::covers(context, call)) {
                let functions = context.watched_functions.get_or_init(|| vec![Cell::new(None); Command::COUNT].into());
                functions[call.command.index()].set(Some(function));
            }
        } else if !context.is(mode::PRIMITIVE | mode::MAYBE_PRIMITIVE)
            && let Some(result) = not_offered(context, call, function, handler)
        {
            return result;
        }
    }
    if context.is(mode::PRIMITIVE | mode::MAYBE_PRIMITIVE) && primitive::stays_in_primitive(context, call) {
        if let Some(probing) = &context.probing {
            guard(|| empty_draws::record(probing, call, function));
        }
        return call.forward(function);
    }
    if is_watched {
        return watched(context, call, function, handler);
    }
    usual_course(context, call, function, handler)
}

#[inline(always)]
fn usual_course(context: &Context, call: Call, function: Function, handler: Option<&Handler>) -> u64 {
    match handler {
        Some(handler) => run::shared(context, call, function, handler),
        None => run::plainly(context, call, function),
    }
}

#[inline(never)]
fn watched(context: &Context, call: Call, function: Function, handler: Option<&Handler>) -> u64 {
    if watch::covers(context, call) && guard(|| watch::withholds(context, call, function, handler)) == Some(true) {
        return call.failure();
    }
    // Some explanations make the call once more, and find the function here.
    let known = &context.functions[call.command.index()];
    known.set(Some(function));
    let role = role(call.command, call.words);
    let probing =
        context.probing.as_deref().filter(|probing| context.is_checked() && empty_draws::heeds(probing, call, role));
    let probe = probing.and_then(|probing| guard(|| empty_draws::before(context, probing, call, role, handler))?);
    let demands = context.demands.as_deref().filter(|_| context.is_checked());
    let asked = demands.and_then(|demands| guard(|| demands::before(context, demands, call, handler)));
    let mut result = usual_course(context, call, function, handler);
    if let Some((demands, asked)) = demands.zip(asked) {
        result = guard(|| demands::after(context, demands, call, asked, result)).unwrap_or(result);
    }
    probing.inspect(|probing| _ = guard(|| empty_draws::after(context, probing, call, role, function, probe)));
    known.set(None);
    result
}

fn note_first_call(context: &Context, command: Command) {
    if !is_familiar_command(context.native(), command) {
        if !context.has_mode() {
            batch::before_release(context);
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

impl Untracked<'_> {
    fn with(call: Call, handler: Option<&Handler>, then: &mut dyn FnMut(&dyn Typed) -> u64) -> u64 {
        match handler {
            Some(handler) => (handler.decode)(call, &mut |typed| then(&Untracked(typed))),
            None => then(UNLISTED),
        }
    }
}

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
            guard(|| findings::without_context(call, NotCurrent { command: call.command.name() }.into()));
            if guard(|| report::settings().on_error) != Some(OnError::Forward) {
                return 0;
            }
        }
    }
    call.forward(function)
}

/// The result of a command that the context does not offer, or `None` if it is to go on as usual.
fn not_offered(context: &Context, call: Call, function: Function, handler: Option<&Handler>) -> Option<u64> {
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
    Some(Untracked::with(call, handler, &mut |typed| {
        let found = guard(|| validate::before_driver(context, call, typed)).unwrap_or_default();
        violations.extend(found.errors.into_iter().filter(|violation| !violation.limits().is_empty()));
        run::slowly(context, call, function, typed, &violations)
    }))
}

/// A call from the program's debug callback. The driver is in the middle of another call and may
/// hold locks, so there are no checks and no queries, but an error is still pinned on the right call.
fn from_callback(context: &Context, call: Call, function: Function) -> u64 {
    if context.is(mode::PRIMITIVE | mode::MAYBE_PRIMITIVE | mode::LOST) {
        return call.forward(function);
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
    let result = call.forward(function);
    if call.command != Command::glBegin {
        let raised = context.poll();
        context.record(raised);
        guard(|| findings::driver_error(context, call, raised, UNLISTED));
    } else {
        primitive::may_have_begun(context, call);
    }
    result
}

//! The course of a call: check, forward, poll, record.
//!
//! [`run`] serves valid calls only. It is compiled for each of the most frequent commands, and once for the rest.

use super::announce::announce;
use super::call::Call;
use super::guard::guard;
use super::typed::{Decoder, Effect, Handler, Rules, Typed, UNLISTED};
use super::validate::Judgement;
use super::{findings, validate};
use crate::context::{Context, mode};
use crate::driver::Function;
use crate::facts::{Cached, Live};
use crate::report;
use crate::state::bindings::Stale;
use glvet_core::gl::Parameter;
use glvet_core::gl::enums::*;
use glvet_core::record::Outcome;
use glvet_core::rules::draw::arguments::Source;
use glvet_core::rules::{Confidence, Violation};
use glvet_core::settings::OnError;
use std::sync::atomic::Ordering::Relaxed;

/// The course of one of the most frequent calls, for its export to inline. `None` leaves it to [`shared`].
/// `_row` has a type of its own for each row, so that rows share no copy of the guarded parts, which the compiler
/// would then leave out of line.
#[inline(always)]
pub fn inlined<R: Rules, E: Effect>(
    context: &Context,
    call: Call,
    function: Function,
    (rules, effect): (&R, Option<&E>),
    decode: Decoder,
    _row: impl Copy,
) -> Option<u64> {
    run(
        context,
        call,
        function,
        || context.trusts_cache && rules.passes_quick_test(&Cached::of(context)),
        effect,
        decode,
    )
}

/// The same for all others.
#[inline(never)]
pub fn shared(context: &Context, call: Call, function: Function, handler: &Handler) -> u64 {
    if let Some(result) = handler.first.and_then(|first| first(context, call, function)) {
        return result;
    }
    (handler.decode)(call, &mut |typed| {
        let passes = || validate::passes(context, call.command, typed.rules().check(&Live::cached(context)));
        let quickly = || run(context, call, function, passes, typed.effect(), handler.decode);
        (!context.has_mode()).then(quickly).flatten().unwrap_or_else(|| look_closer(context, call, function, typed))
    })
}

/// Makes the call if it passes at a glance.
#[inline(always)]
fn run<E: Effect + ?Sized>(
    context: &Context,
    call: Call,
    function: Function,
    passes_at_a_glance: impl FnOnce() -> bool,
    effect: Option<&E>,
    decode: Decoder,
) -> Option<u64> {
    if effect.is_some_and(|effect| guard(|| effect.track_if_certain(context)) == Some(true)) {
        let result = forward(context, call, function);
        if context.has_mode() {
            decode_and_conclude(context, call, decode, context.poll(), result);
        }
        return Some(result);
    }
    if guard(passes_at_a_glance) == Some(false) {
        return None;
    }
    if let Some(effect) = effect {
        guard(|| effect.prepare(context));
    }
    let result = forward(context, call, function);
    let raised = context.poll();
    if raised != GL_NO_ERROR || context.has_mode() {
        decode_and_conclude(context, call, decode, raised, result);
    } else if let Some(effect) = effect {
        guard(|| effect.track(context, call, result));
    }
    Some(result)
}

/// `_row` is as for [`inlined`].
#[inline(always)]
pub fn is_tracked_at_once<E: Effect>(context: &Context, effect: Option<&E>, _row: impl Copy) -> bool {
    effect.is_some_and(|effect| guard(|| effect.track_at_once(context)) == Some(true))
}

#[cold]
#[inline(never)]
pub(super) fn decode_and_conclude(context: &Context, call: Call, decode: Decoder, raised: u32, result: u64) {
    decode(call, &mut |typed| {
        conclude(context, call, typed, raised, result);
        result
    });
}

#[cold]
pub fn look_closer(context: &Context, call: Call, function: Function, typed: &dyn Typed) -> u64 {
    let Judgement { mut errors, mut warnings, is_valid } =
        guard(|| validate::before_driver(context, call, typed)).unwrap_or_default();
    // An error outranks a crash. The driver either raises it or dies, so the call is refused even if it is tolerated.
    if errors.iter().any(|error| error.confidence() > Confidence::Doubtful) && warnings.iter().any(is_sure_to_crash) {
        errors = errors.into_iter().map(Violation::untolerated).collect();
        warnings.clear();
    }
    let is_refused = guard(|| validate::refusal(context, &errors).is_some()) == Some(true);
    if !is_refused && guard(|| warn(context, call, function, typed, warnings, is_valid)) == Some(true) {
        return call.failure();
    }
    slowly(context, call, function, typed, &errors)
}

fn is_sure_to_crash(warning: &Violation) -> bool {
    warning.would_crash() && warning.confidence() > Confidence::Doubtful
}

/// Warnings come before the call, which may not return. Says whether it is to be kept from the driver.
pub(super) fn warn(
    context: &Context,
    call: Call,
    function: Function,
    typed: &dyn Typed,
    mut warnings: Vec<Violation>,
    is_valid: bool,
) -> bool {
    warnings.retain(|warning| warning.confidence() > Confidence::Doubtful);
    let may_withhold = is_valid && report::settings().on_error != OnError::Forward;
    let is_withheld = may_withhold && warnings.iter().any(Violation::would_crash);
    if is_withheld && fails_when_empty(context, call, function, typed) {
        return true;
    }
    for warning in warnings {
        let would_crash = is_valid && warning.would_crash();
        let outcome = (is_withheld && would_crash).then_some(Outcome::Blocked);
        findings::raise(context, call.into(), &warning.crashing_if(would_crash), outcome, GL_NO_ERROR, typed);
    }
    is_withheld
}

/// No query shows some of a draw's errors. A draw of nothing raises them too, and reads no memory.
fn fails_when_empty(context: &Context, call: Call, function: Function, typed: &dyn Typed) -> bool {
    let Some(draw) = typed.effect().and_then(|effect| effect.as_draw()) else { return false };
    let names: &[&str] =
        if matches!(draw.source, Source::Several { .. }) { &["drawcount", "primcount"] } else { &["count"] };
    let is_count = |parameter: &Parameter| names.iter().any(|name| parameter.is_named(name));
    let Some(position) = call.command.parameters().iter().position(is_count) else { return false };
    // SAFETY: it is the program's call with a count of zero.
    unsafe { forward_with(context, call, function, &[(position, 0)]) };
    !findings::settle(context, call, context.poll(), typed)
}

/// The course of a command that has no rules and no effect.
pub fn plainly(context: &Context, call: Call, function: Function) -> u64 {
    slowly(context, call, function, UNLISTED, &[])
}

pub(super) fn slowly(
    context: &Context,
    call: Call,
    function: Function,
    typed: &dyn Typed,
    violations: &[Violation],
) -> u64 {
    if let Some(Some(violation)) = guard(|| validate::refusal(context, violations)) {
        refuse(context, call, typed, violation);
        return call.failure();
    }
    if let Some(effect) = typed.effect() {
        guard(|| effect.prepare(context));
    }
    if !violations.is_empty() {
        return forward_and_compare(context, call, function, typed, violations);
    }
    let result = forward(context, call, function);
    conclude(context, call, typed, context.poll(), result);
    result
}

#[inline(always)]
pub fn forward(context: &Context, call: Call, function: Function) -> u64 {
    context.set(mode::FORWARDING);
    let result = call.forward(function);
    context.clear(mode::FORWARDING);
    result
}

/// The same with some arguments changed.
///
/// # Safety
/// As for [`Call::forward_with`].
pub unsafe fn forward_with(context: &Context, call: Call, function: Function, changes: &[(usize, u64)]) -> u64 {
    context.set(mode::FORWARDING);
    // SAFETY: the caller's promise.
    let result = unsafe { call.forward_with(function, changes) };
    context.clear(mode::FORWARDING);
    result
}

fn conclude(context: &Context, call: Call, typed: &dyn Typed, raised: u32, result: u64) {
    if findings::settle(context, call, raised, typed) {
        guard(|| track(context, call, typed, result));
    }
}

fn refuse(context: &Context, call: Call, typed: &dyn Typed, violation: &Violation) {
    let error = violation.error(report::settings().authority, call.command);
    guard(|| findings::raise(context, call.into(), violation, Some(Outcome::Blocked), GL_NO_ERROR, typed));
    // As in a driver, the message comes before the flag is set.
    announce(context, call.command, violation, error);
    context.record(error);
}

/// Lets the driver decide about a call that looks wrong, and reports what it did.
fn forward_and_compare(
    context: &Context,
    call: Call,
    function: Function,
    typed: &dyn Typed,
    violations: &[Violation],
) -> u64 {
    context.collect_error();
    let result = forward(context, call, function);
    let raised = findings::own_error(context, context.collect_error());
    guard(|| {
        let reason = violations.iter().find(|violation| violation.specified_error() == raised);
        let invalid = violations.iter().find(|violation| match raised {
            GL_NO_ERROR => violation.confidence() >= Confidence::Tolerated,
            _ => validate::could_have_raised(violation, raised),
        });
        let outcome = if raised == GL_NO_ERROR { Outcome::DriverAccepted } else { Outcome::DriverRejected };
        match reason.or(invalid) {
            Some(violation) => findings::raise(context, call.into(), violation, Some(outcome), raised, typed),
            None => findings::driver_error(context, call, raised, typed),
        }
        if raised == GL_NO_ERROR {
            track(context, call, typed, result);
        }
    });
    result
}

/// While a display list is compiled, this notes what the list will change.
fn track(context: &Context, call: Call, typed: &dyn Typed, result: u64) {
    let Some(effect) = typed.effect() else { return };
    if context.is(mode::COMPILING)
        && let Some(stale) = effect.in_list()
    {
        context.group.lists_change.fetch_max(stale as u8, Relaxed);
        // A list that binds a name creates an object out of sight.
        if stale > Stale::Nothing {
            context.group.lose_sight();
        }
        if context.is_only_compiling() {
            return;
        }
    }
    if context.is_checked() {
        effect.track(context, call, result);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::driver::Driver;
    use glvet_core::gl::{Api, Command, Device, Version};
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
        let context = Context::new(Driver::default(), device, Default::default(), true);
        let function = Function::new(forwarder as *mut _).unwrap();
        // SAFETY: this forwarder reads no arguments, and nothing here asks for the call site.
        let call = unsafe { Call::new(Command::glCreateProgram, &[0], forwarder) };

        let run = |panics| inlined(&context, call, function, (&panics, Some(&panics)), |_, _| unreachable!(), ());
        assert_eq!(run(Panics { before: true }), Some(100));
        assert_eq!(run(Panics { before: false }), Some(101));
        assert_eq!(FORWARDED.get(), 2);
    }
}

//! The whole path of a call, compiled once for all commands.

use super::announce::announce;
use super::call::Call;
use super::findings;
use super::forward::forward;
use super::guard::guard;
use super::observer::{Completion, Observers};
use super::typed::{Handler, Typed};
use super::verdict::Verdict;
use crate::context::{Context, mode};
use crate::report;
use crate::state::bindings::Stale;
use glvet_core::gl::enums::GL_NO_ERROR;
use glvet_core::record::Outcome;
use glvet_core::rules::Violation;
use std::sync::atomic::Ordering::Relaxed;

#[inline(never)]
pub(super) fn dispatch(context: &Context, call: Call, handler: &Handler, observers: Observers) -> u64 {
    (handler.decode)(call, &mut |typed| {
        let mut is_withheld = false;
        observers.each(|observer| {
            if !is_withheld && let Some(warning) = observer.before(context, call, typed) {
                is_withheld = Verdict::withholds_for(context, call, typed, warning);
            }
        });
        if is_withheld {
            return call.failure();
        }
        let errors = context.errors.get();
        let result = match handler.first.and_then(|first| first(context, call)) {
            Some(result) => result,
            None => {
                let verdict = Verdict::on(context, call, typed);
                if matches!(&verdict, Verdict::Forward(doubts) if doubts.is_empty()) {
                    observers.each(|observer| observer.before_driver(context, call));
                }
                execute(context, call, typed, verdict)
            }
        };
        let mut completion = Completion { result, has_failed: context.errors.get() != errors };
        observers.each(|observer| observer.after(context, call, typed, &mut completion));
        completion.result
    })
}

/// Forwards a call if its verdict allows, polls for the driver's error, and tracks what the call changed.
#[inline(always)]
pub fn execute(context: &Context, call: Call, typed: &dyn Typed, verdict: Verdict) -> u64 {
    let doubts = match verdict {
        Verdict::CannotFail => {
            let result = forward(context, call);
            if context.has_mode() {
                conclude(context, call, typed, context.poll(), result);
            }
            return result;
        }
        Verdict::Forward(doubts) => doubts,
        Verdict::Refuse(violation) => return refuse(context, call, typed, &violation),
        Verdict::Withhold => return call.failure(),
    };
    if let Some(effect) = typed.effect() {
        guard(|| effect.prepare(context));
    }
    if !doubts.is_empty() {
        return let_driver_decide(context, call, typed, &doubts);
    }
    let result = forward(context, call);
    conclude(context, call, typed, context.poll(), result);
    result
}

#[inline]
pub(super) fn conclude(context: &Context, call: Call, typed: &dyn Typed, raised: u32, result: u64) {
    if (raised == GL_NO_ERROR && !context.has_mode()) || findings::settle(context, call, raised, typed) {
        guard(|| track(context, call, typed, result));
    }
}

#[cold]
fn refuse(context: &Context, call: Call, typed: &dyn Typed, violation: &Violation) -> u64 {
    let error = violation.error(report::settings().authority, call.command);
    guard(|| findings::raise(context, call.into(), violation, Some(Outcome::Blocked), GL_NO_ERROR, typed));
    // As in a driver, the message comes before the flag is set.
    announce(context, call.command, violation, error);
    context.record(error);
    call.failure()
}

/// For a call that looks wrong. Its error is read even if polling is off.
#[cold]
fn let_driver_decide(context: &Context, call: Call, typed: &dyn Typed, doubts: &[Violation]) -> u64 {
    context.collect_error();
    let result = forward(context, call);
    let raised = findings::own_error(context, context.collect_error());
    guard(|| {
        findings::settle_doubts(context, call, raised, typed, doubts);
        if raised == GL_NO_ERROR {
            track(context, call, typed, result);
        }
    });
    result
}

/// While a display list is compiled, this notes what the list will change.
#[inline]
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

//! When rules run, and what their violations lead to. No rule and no command decides this.
//!
//! | Moment | Facts from | So the rules that get to run are |
//! |---|---|---|
//! | Before the driver | Arguments, limits and the cache | Those that need nothing more |
//! | After the driver's error | The driver, which a failed call has left unchanged | All |
//! | Always before, at `thorough` and with KHR_no_error | The driver, where the cache has no answer | All |
//!
//! At `thorough`, the commands that make up every frame get the last only at first, and then as a sample; see [`needs_closer_look`].

use super::typed::LiveRules;
use crate::context::{Context, detour};
use crate::facts::Live;
use crate::report;
use glvet_core::any_of;
use glvet_core::gl::Command;
use glvet_core::gl::enums::*;
use glvet_core::record::Severity;
use glvet_core::rules::context::argument::AnyEnums;
use glvet_core::rules::framebuffer::framebuffer_incomplete::UsesEither;
use glvet_core::rules::{Checked, Confidence, Stop, Violation};
use glvet_core::settings::OnError;

/// Whether the call can go to the driver with no closer look. The cache is trusted for this, and for no more.
#[inline(always)]
pub fn passes(context: &Context, command: Command, glance: Checked) -> bool {
    match glance {
        Ok(()) => true,
        Err(Stop::Unsure) => !(context.is_strict || (context.is_thorough && needs_closer_look(context, command))),
        // Moved, so that the other arms have nothing to drop.
        Err(Stop::Violation(_violation)) => false,
    }
}

/// The cache has all that the warnings of these commands rest on. Asking the driver first only finds, a moment sooner,
/// the errors that it would raise. So after a context's first thousands of them, that is done for a sample.
#[cold]
fn needs_closer_look(context: &Context, command: Command) -> bool {
    const ALL_AT_FIRST: u32 = 5000;
    /// A prime, so that each call of a frame gets its turn.
    const ONE_IN: u32 = 127;
    let is_routine = matches!(
        command.canonical(),
        any_of!(glDrawArrays glDrawArraysInstanced glDrawElements glDrawElementsBaseVertex glDrawElementsInstanced
            glDrawElementsInstancedBaseVertex glDrawRangeElements glDrawRangeElementsBaseVertex glUseProgram
            glBufferData glBufferSubData glNamedBufferSubData glMapBufferRange glUnmapBuffer)
    );
    context.routine_calls.update(|calls| calls.wrapping_add(is_routine.into()));
    !is_routine || context.routine_calls.get() <= ALL_AT_FIRST || context.routine_calls.get().is_multiple_of(ONE_IN)
}

/// The closer look: all that is wrong with a call, in the order of its rules.
pub fn before_driver(context: &Context, rules: LiveRules) -> Vec<Violation> {
    if context.has_detours() { Vec::new() } else { violations(Live::of(context), rules) }
}

/// The reason for an error that the driver has just raised. A violation with another code is not it.
pub fn after_error(context: &Context, rules: LiveRules, arguments: AnyEnums, raised: u32) -> Option<Violation> {
    if !context.is_checked() || context.is(detour::FORWARDING) {
        return None;
    }
    let reason = |rules| {
        violations(Live::after_error(context, raised), rules)
            .into_iter()
            .find(|violation| violation.specified_error() == raised)
    };
    match reason(rules) {
        None if raised == GL_INVALID_FRAMEBUFFER_OPERATION => reason(&UsesEither),
        None if raised == GL_INVALID_ENUM => reason(&arguments),
        reason => reason,
    }
}

/// The violation for which the call is kept from the driver, if there is one.
pub fn refusal<'v>(context: &Context, violations: &'v [Violation]) -> Option<&'v Violation> {
    if report::settings().on_error == OnError::Forward {
        return None;
    }
    // The driver cannot object to what only the profile lacks.
    let is_simulated = |violation| context.profile.as_ref().is_some_and(|profile| profile.is_the_cause_of(violation));
    let invalid = || violations.iter().filter(|violation| violation.confidence() >= Confidence::Tolerated);
    let refused = invalid().find(|violation| violation.confidence() == Confidence::Certain || is_simulated(violation));
    refused.or_else(|| invalid().find(|_| context.is_strict))
}

/// Whether the call is kept from the driver for a warning, which raises no error.
pub fn is_withheld_for(warning: &Violation) -> bool {
    warning.would_crash() && report::settings().on_error != OnError::Forward
}

fn violations(live: Live, rules: LiveRules) -> Vec<Violation> {
    let context = live.context;
    match context.inspect(|| rules.check(&live)) {
        None => return Vec::new(),
        Some(Err(Stop::Violation(violation))) => live.keep(violation),
        Some(Ok(()) | Err(Stop::Unsure)) => {}
    }
    let checked = live.into_violations().into_iter().filter(|violation| report::settings().checks(violation.rule()));
    checked.map(|violation| allow_for_extensions(context, violation)).collect()
}

/// An extension that the rules do not account for may have added to any table, or raised any limit.
fn allow_for_extensions(context: &Context, violation: Violation) -> Violation {
    let may_be_valid = violation.severity() == Severity::Error
        && !violation.rule().is_absolute
        && context.device.has_unaccounted_extension();
    let is_by_profile = context.profile.as_ref().is_some_and(|profile| profile.tightens(&context.device, &violation));
    violation.doubtful_if(may_be_valid && !is_by_profile)
}

//! When rules run, and what their violations lead to. No rule and no command decides this.
//!
//! | Moment | Facts from | So the rules that get to run are |
//! |---|---|---|
//! | Before the driver | Arguments, limits and the cache | Those that need nothing more |
//! | After the driver's error | The driver, which a failed call has left unchanged | All |
//! | Always before, at `thorough` and with KHR_no_error | The driver, where the cache has no answer | All |
//!
//! At `thorough`, the commands that make up every frame get the last only at first, and then as a sample; see [`is_due_for_queries`].

use super::call::Call;
use super::typed::{LiveRules, Typed};
use crate::context::{Context, mode};
use crate::facts::Live;
use crate::report;
use glvet_core::any_of;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Command, Enum};
use glvet_core::record::Severity;
use glvet_core::rules::context::argument::AnyEnums;
use glvet_core::rules::context::unsupported;
use glvet_core::rules::framebuffer::framebuffer_incomplete::UsesEither;
use glvet_core::rules::{Circumstances, Confidence, Stop, Violation};
use glvet_core::settings::OnError;

/// Whether the call can go to the driver with no query before it. The cache is trusted for this, and for no more.
#[inline(always)]
pub fn passes_with_cache(context: &Context, command: Command, typed: &dyn Typed) -> bool {
    match typed.rules().check(&Live::cached(context)) {
        Ok(()) => true,
        Err(Stop::Unsure) => !(context.is_strict || (context.is_thorough && is_due_for_queries(context, command))),
        // Moved, so that the other arms have nothing to drop.
        Err(Stop::Violation(_violation)) => false,
    }
}

/// The rules alone say what is valid. A debug build holds them against each quick test that has passed a call.
#[inline(always)]
pub fn confirm_quick_test(context: &Context, call: Call, typed: &dyn Typed) {
    if cfg!(debug_assertions)
        && let Err(Stop::Violation(violation)) = typed.rules().check(&Live::cached(context))
    {
        report::say(&format!("bug: a quick test passed a {} that breaks {}", call.command.name(), violation.rule().id));
        std::process::abort();
    }
}

/// The cache has all that the warnings of these commands rest on. Asking the driver first only finds, a moment sooner,
/// the errors that it would raise. So after a context's first thousands of them, that is done for a sample.
#[cold]
fn is_due_for_queries(context: &Context, command: Command) -> bool {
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

/// All that is wrong with a call, in the order of its rules.
#[derive(Default)]
pub struct Judgement {
    pub errors: Vec<Violation>,
    pub warnings: Vec<Violation>,
    /// Every rule has run, and none found an error. Only then can a crash be foreseen, since a call that fails does nothing.
    pub is_valid: bool,
}

/// With the driver's facts.
pub fn before_driver(context: &Context, call: Call, typed: &dyn Typed) -> Judgement {
    if context.has_mode() {
        return Judgement::default();
    }
    let (found, has_ended) = violations(Live::of(context), typed.rules());
    // Before a draw is withheld, the driver is asked for its errors.
    let is_whole = has_ended || typed.effect().is_some_and(|effect| effect.as_draw().is_some());
    let found = found.into_iter().map(|violation| allow_for_extensions(context, call, violation));
    let (errors, warnings): (Vec<_>, _) = found.partition(|violation| violation.severity() == Severity::Error);
    Judgement { is_valid: is_whole && errors.is_empty(), errors, warnings }
}

/// The reason for an error that the driver has just raised.
pub fn after_error(context: &Context, rules: LiveRules, arguments: AnyEnums, raised: u32) -> Option<Violation> {
    if !context.is_checked() || context.is(mode::FORWARDING) {
        return None;
    }
    let AnyEnums(command, words) = arguments;
    let found = |rules| violations(Live::after_error(context, raised), rules).0;
    let has_the_code = |violation: &Violation| violation.specified_error() == raised;
    let (reasons, others): (Vec<_>, _) = found(rules).into_iter().partition(has_the_code);
    let reason = reasons.into_iter().next().or_else(|| match raised {
        GL_INVALID_FRAMEBUFFER_OPERATION => found(&UsesEither).into_iter().find(has_the_code),
        GL_INVALID_ENUM => found(&arguments).into_iter().find(has_the_code),
        // ANGLE serves a command only under the names that the context offers.
        GL_INVALID_OPERATION if !command.may_be_offered_by(context.native()) => {
            Some(unsupported::missing_command(context.native(), command))
                .filter(|missing| report::settings().checks(missing.rule()))
        }
        _ => None,
    });
    reason.or_else(|| {
        let mut others = others.into_iter().filter(|other| !extension_may_excuse(context, (command, words), other));
        others.find(|other| could_have_raised(other, raised))
    })
}

/// Drivers differ in their codes, so a violation for which the call would have been refused may be behind any usual one.
pub fn could_have_raised(violation: &Violation, raised: u32) -> bool {
    violation.confidence() == Confidence::Certain
        && violation.severity() == Severity::Error
        && matches!(raised, GL_INVALID_ENUM | GL_INVALID_VALUE | GL_INVALID_OPERATION)
}

/// The position of the violation for which the call is kept from the driver, if there is one.
pub fn refusal(context: &Context, violations: &[Violation]) -> Option<usize> {
    if report::settings().on_error == OnError::Forward {
        return None;
    }
    // The driver cannot object to what only the profile lacks.
    let is_simulated = |violation| context.profile.as_ref().is_some_and(|profile| profile.is_the_cause_of(violation));
    let is_invalid = |violation: &Violation| violation.confidence() >= Confidence::Tolerated;
    let is_refused =
        |violation| is_invalid(violation) && (violation.confidence() == Confidence::Certain || is_simulated(violation));
    violations
        .iter()
        .position(is_refused)
        .or_else(|| violations.iter().position(is_invalid).filter(|_| context.is_strict))
}

/// Also says whether the check came to its end.
fn violations(live: Live, rules: LiveRules) -> (Vec<Violation>, bool) {
    let Some(checked) = live.context.inspect(|| rules.check(&live)) else { return (Vec::new(), false) };
    let has_ended = checked.is_ok();
    if let Err(Stop::Violation(violation)) = checked {
        live.keep(violation);
    }
    let mut found = live.into_violations();
    found.retain(|violation| report::settings().checks(violation.rule()));
    (found, has_ended)
}

pub fn allow_for_extensions(context: &Context, call: Call, violation: Violation) -> Violation {
    let may_be_valid = extension_may_excuse(context, (call.command, call.words), &violation);
    violation.doubtful_if(may_be_valid)
}

/// What a profile takes away, no extension of the driver gives back.
pub fn extension_may_excuse(context: &Context, (command, words): (Command, &[u64]), violation: &Violation) -> bool {
    let (device, has_set) = (&context.device, &|switch: Enum| context.group.switches.contains(switch.0));
    !context.profile.as_ref().is_some_and(|profile| profile.tightens(device, violation))
        && Circumstances { device, command, words, has_set }.may_excuse(violation)
}

//! The cold path: what becomes of a call that breaks a rule or makes the driver raise an error.

use super::call::Call;
use super::explain::explain;
use super::hook::{self, Hook};
use super::{Context, debug_output, detour, guard};
use crate::driver::Function;
use crate::report::{self, Arguments, Details, Site};
use glvet_core::gl::Command;
use glvet_core::gl::Object;
use glvet_core::gl::enums::*;
use glvet_core::record::Outcome;
use glvet_core::rules::{Confidence, Violation, driver};
use glvet_core::settings::OnError;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The program has looked up a command that is newer than the registry, and so bypasses glvet.
pub static UNKNOWN_COMMANDS_IN_USE: AtomicBool = AtomicBool::new(false);

/// A call to report on, which may have returned long ago.
#[derive(Clone, Copy)]
pub struct Culprit<'a> {
    pub command: Command,
    pub words: &'a [u64],
    pub site: Site,
}

impl Culprit<'_> {
    pub fn argument(&self, name: &str) -> Option<u64> {
        self.command.parameters().iter().zip(self.words).find(|(p, _)| p.name() == name).map(|(_, &word)| word)
    }
}

impl<'a> From<Call<'a>> for Culprit<'a> {
    fn from(call: Call<'a>) -> Self {
        Self { command: call.command, words: call.words, site: call.site() }
    }
}

/// Deals with a call that breaks a rule, and gives its result; `None` if the rule is switched off.
#[cold]
pub fn object(context: &Context, call: Call, function: Function, violation: Violation, hook: &dyn Hook) -> Option<u64> {
    let settings = guard(report::settings).filter(|settings| settings.checks(violation.rule()))?;
    // The driver cannot object to what only the profile lacks.
    let is_simulated = context.profile.as_ref().is_some_and(|profile| profile.is_the_cause_of(&violation));
    let least = if context.is_strict || is_simulated { Confidence::Tolerated } else { Confidence::Certain };
    if violation.confidence() < least || settings.on_error == OnError::Forward {
        return Some(forward_and_compare(context, call, function, &violation, hook));
    }
    let error = violation.error(settings.authority, call.command);
    let cause =
        guard(|| (error == GL_INVALID_FRAMEBUFFER_OPERATION).then(|| explain(context, call.into(), error))?).flatten();
    let violation = cause.as_deref().unwrap_or(&violation);
    guard(|| raise(context, call.into(), violation, Some(Outcome::Blocked), GL_NO_ERROR, hook));
    // As in a driver, the message comes before the flag is set.
    debug_output::announce(context, call.command, violation, error);
    context.record(error);
    Some(0)
}

/// Lets the driver decide about a call that looks wrong, and reports what it did.
#[cold]
pub fn forward_and_compare(
    context: &Context,
    call: Call,
    function: Function,
    violation: &Violation,
    hook: &dyn Hook,
) -> u64 {
    context.collect_error();
    let result = context.forward(call, function);
    let raised = own_error(context, context.collect_error());
    guard(|| {
        let could_be_this = matches!(raised, GL_INVALID_ENUM | GL_INVALID_VALUE | GL_INVALID_OPERATION);
        let is_explained = (violation.confidence() > Confidence::Doubtful && (could_be_this || raised == GL_NO_ERROR))
            || raised == violation.error(Default::default(), call.command);
        if is_explained && raised != GL_INVALID_FRAMEBUFFER_OPERATION && report::settings().checks(violation.rule()) {
            let outcome = if raised == GL_NO_ERROR { Outcome::DriverAccepted } else { Outcome::DriverRejected };
            raise(context, call.into(), violation, Some(outcome), raised, hook);
        } else {
            driver_error(context, call, raised, hook);
        }
        if raised == GL_NO_ERROR {
            hook::track(context, call, hook, result);
        }
    });
    result
}

/// After a forwarded call that `raised` an error or came by a detour. Returns whether it took effect.
#[cold]
pub fn settle(context: &Context, call: Call, raised: u32, hook: &dyn Hook) -> bool {
    context.record(raised);
    let raised = own_error(context, raised);
    guard(|| driver_error(context, call, raised, hook));
    raised == GL_NO_ERROR
}

/// The call's error, even if a call from the debug callback took it from the driver first.
fn own_error(context: &Context, raised: u32) -> u32 {
    context.clear(detour::OUTER_ERROR);
    let taken = context.outer_error.take();
    if taken == GL_NO_ERROR { raised } else { taken }
}

pub fn driver_error(context: &Context, call: Call, raised: u32, hook: &dyn Hook) {
    if raised != GL_NO_ERROR {
        blame(context, call.into(), raised, hook, None);
    }
}

/// Pins one of the driver's errors on a call.
pub fn blame(context: &Context, culprit: Culprit, raised: u32, hook: &dyn Hook, note: Option<&str>) {
    if context.is_checked()
        && !context.is(detour::FORWARDING)
        && let Some(cause) = explain(context, culprit, raised)
    {
        return raise(context, culprit, &cause, Some(Outcome::DriverRejected), raised, hook);
    }
    let violation = driver::raised(culprit.command.name(), raised).with_notes(note.map(String::from));
    raise(context, culprit, &violation, Some(Outcome::DriverRejected), raised, hook);
}

/// Reports something that does not keep the call from the driver.
pub fn warn(context: &Context, call: Call, violation: &Violation) {
    raise(context, call.into(), violation, None, GL_NO_ERROR, &hook::Unhooked);
}

pub fn without_context(call: Call, violation: Violation) {
    report::raise(&violation, call.command.name(), call.site(), || Details {
        arguments: Arguments::decode(call.command, call.words, false, |_| None),
        ..Details::default()
    });
}

fn raise(
    context: &Context,
    culprit: Culprit,
    violation: &Violation,
    outcome: Option<Outcome>,
    driver_error: u32,
    hook: &dyn Hook,
) {
    let Culprit { command, words, site } = culprit;
    let details = || {
        // Queries are not safe in the middle of another call.
        let ask = |query: &dyn Fn() -> Option<String>| {
            (!context.is(detour::FORWARDING)).then(|| context.inspect(query))??
        };
        let label = |object: Object| ask(&|| context.driver.label(object));
        let may_be_another_call = violation.rule().family() == "driver" && UNKNOWN_COMMANDS_IN_USE.load(Relaxed);
        let caveat = "if a command newer than glvet's registry was called just before, the error may be that one's";
        let earlier = ask(&|| {
            let lacking = violation.subject().or_else(|| hook.subject(context).filter(|_| hook.needs_images()));
            context.failed_allocation(lacking?)
        });
        Details {
            arguments: Arguments::decode(command, words, true, label),
            object: ask(&|| {
                violation
                    .subject()
                    .or_else(|| hook.subject(context))
                    .filter(|object| object.name != 0)
                    .map(|o| context.describe(o))
            }),
            error: violation.error(report::settings().authority, command),
            outcome,
            driver_error,
            leak: None,
            notes: earlier
                .into_iter()
                .chain(context.profile.iter().flat_map(|profile| profile.notes(&context.device, violation)))
                .chain(may_be_another_call.then(|| caveat.into()))
                .collect(),
        }
    };
    let id = report::raise(violation, command.name(), site, details);
    if matches!(outcome, Some(Outcome::Blocked | Outcome::DriverRejected)) && context.is_checked() {
        hook.failed(context, id);
    }
}

impl Context {
    /// A note that points to the call which should have given `object` an image.
    pub(super) fn failed_allocation(&self, object: Object) -> Option<String> {
        let earlier = report::recall(self.failure_of(object)?)?;
        Some(format!("an earlier allocation of {object} failed: {earlier}"))
    }

    /// Such as `texture 1 "fog"`.
    pub(super) fn describe(&self, object: Object) -> String {
        self.driver.label(object).map_or(object.to_string(), |label| format!("{object} \"{label}\""))
    }
}

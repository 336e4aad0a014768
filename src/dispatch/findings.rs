//! Turning a violation or a driver's error into a finding.

use super::call::Call;
use super::guard::guard;
use super::observer::{Observers, Relevance};
use super::typed::{Typed, UNLISTED};
use super::{cause, driver_message, validate};
use crate::context::{Context, mode};
use crate::facts::Live;
use crate::probe;
use crate::report::{self, Arguments, Details, FindingId, Occasion, Site};
use crate::state::history;
use glvet_core::gl::Command;
use glvet_core::gl::enums::*;
use glvet_core::record::Outcome;
use glvet_core::rules::context::argument::AnyEnums;
use glvet_core::rules::context::{NameFacts, driver};
use glvet_core::rules::empty_draw::{Role, role};
use glvet_core::rules::{Confidence, Violation};
use std::cell::RefCell;

/// A call to report on, which may have returned long ago.
pub struct Culprit<'a> {
    pub command: Command,
    pub words: &'a [u64],
    pub site: Site,
    /// If it is still running.
    pub call: Option<Call<'a>>,
}

impl<'a> Culprit<'a> {
    pub fn occasion(&self) -> Occasion<'a> {
        Occasion { name: self.command.name(), arguments: Some((self.command, self.words)), site: self.site.clone() }
    }
}

impl<'a> From<Call<'a>> for Culprit<'a> {
    fn from(call: Call<'a>) -> Self {
        Self { command: call.command, words: call.words, site: call.site(), call: Some(call) }
    }
}

/// After a forwarded call that `raised` an error or ended in a special mode. Returns whether it took effect.
#[cold]
pub fn settle(context: &Context, call: Call, raised: u32, typed: &dyn Typed) -> bool {
    context.record(raised);
    let raised = own_error(context, raised);
    guard(|| driver_error(context, call, raised, typed));
    raised == GL_NO_ERROR
}

/// Reports what the driver made of a call that looked wrong.
pub(super) fn settle_doubts(context: &Context, call: Call, raised: u32, typed: &dyn Typed, doubts: &[Violation]) {
    let reason = doubts.iter().find(|violation| violation.specified_error() == raised);
    let invalid = doubts.iter().find(|violation| match raised {
        GL_NO_ERROR => violation.confidence() >= Confidence::Tolerated,
        _ => validate::could_have_raised(violation, raised),
    });
    let outcome = if raised == GL_NO_ERROR { Outcome::DriverAccepted } else { Outcome::DriverRejected };
    match reason.or(invalid) {
        Some(violation) => raise(context, call.into(), violation, Some(outcome), raised, typed),
        None => driver_error(context, call, raised, typed),
    }
}

/// The call's error, even if a call from the debug callback took it from the driver first.
pub(super) fn own_error(context: &Context, raised: u32) -> u32 {
    context.clear(mode::OUTER_ERROR);
    let taken = context.outer_error.take();
    if taken == GL_NO_ERROR { raised } else { taken }
}

pub fn driver_error(context: &Context, call: Call, raised: u32, typed: &dyn Typed) {
    if raised != GL_NO_ERROR {
        blame(context, call.into(), raised, typed, None);
    }
}

/// Pins one of the driver's errors on a call.
pub fn blame(context: &Context, culprit: Culprit, raised: u32, typed: &dyn Typed, note: Option<&str>) {
    if let Some(reason) =
        validate::after_error(context, typed.rules(), AnyEnums(culprit.command, culprit.words), raised)
    {
        return raise(context, culprit, &reason, Some(Outcome::DriverRejected), raised, typed);
    }
    let violation = driver::raised(culprit.command.name(), raised).with_notes(note.map(String::from));
    raise(context, culprit, &violation, Some(Outcome::DriverRejected), raised, typed);
}

/// Pins the error that commands which glvet does not know have left on the last of them.
pub fn unknown_commands_raised(context: &Context, raised: u32) {
    let Some(&name) = context.unknown.last_name.get() else { return };
    let note = match context.unknown.count.get() {
        1 => "glvet does not know this command, so it has neither its arguments nor a reason".into(),
        count => format!("this is the last of {count} calls in a row that glvet does not know; any may have raised it"),
    };
    let site = Site::Earlier(context.unknown.last_site.get());
    report::raise(&driver::raised(name, raised).with_notes([note]), &Occasion::without_arguments(name, site), || {
        Details { error: raised, outcome: Some(Outcome::DriverRejected), driver_error: raised, ..Details::default() }
    });
}

/// Reports something that does not keep the call from the driver.
pub fn warn(context: &Context, call: Call, violation: &Violation) {
    if validate::extension_may_excuse(context, (call.command, call.words), violation) {
        return;
    }
    let mut relevance = Relevance::Unknown;
    Observers::of(context).each(|observer| relevance = relevance.max(observer.relevance(context, call, violation)));
    if relevance != Relevance::None {
        let awaits_picture = relevance == Relevance::AwaitsPicture;
        warn_with(context, &call.into(), violation, Details { awaits_picture, ..Details::default() });
    }
}

/// The same for a call that may have returned. Of `extra`, the tables, the marks, `follows` and `awaits_picture` count.
pub fn warn_with(context: &Context, culprit: &Culprit, violation: &Violation, extra: Details) -> Option<FindingId> {
    let Details { tables, marks, follows, awaits_picture, .. } = extra;
    tell(context, culprit, violation, || {
        let usual = details(context, culprit, violation, None, GL_NO_ERROR, UNLISTED);
        Details { tables, marks, follows: follows.or(usual.follows), awaits_picture, ..usual }
    })
}

pub fn without_context(call: Call, violation: Violation) {
    report::raise(&violation, &Culprit::from(call).occasion(), || Details {
        arguments: Arguments::decode(call.command, call.words, false, |_| None),
        ..Details::default()
    });
}

pub(super) fn raise(
    context: &Context,
    culprit: Culprit,
    violation: &Violation,
    outcome: Option<Outcome>,
    driver_error: u32,
    typed: &dyn Typed,
) {
    let id = tell(context, &culprit, violation, || details(context, &culprit, violation, outcome, driver_error, typed));
    if matches!(outcome, Some(Outcome::Blocked | Outcome::DriverRejected))
        && context.is_checked()
        && let Some(effect) = typed.effect()
    {
        effect.failed(context, id);
    }
}

fn tell(
    context: &Context,
    culprit: &Culprit,
    violation: &Violation,
    details: impl FnOnce() -> Details,
) -> Option<FindingId> {
    let id = report::raise(violation, &culprit.occasion(), || with_exhibits(context, culprit, details()));
    Observers::of(context).each(|observer| observer.on_finding(context, culprit.command, violation, id));
    id
}

/// Adds what the page shows of a draw.
pub fn with_exhibits(context: &Context, culprit: &Culprit, details: Details) -> Details {
    let is_draw = matches!(role(culprit.command, culprit.words), Role::Draw | Role::Begin);
    if !is_draw || context.has_mode() || context.is_strict {
        return details;
    }
    let (pictures, shaders) = probe::pictures::of_draw(context, &details.marks);
    Details { pictures, shaders, ..details }
}

pub fn details(
    context: &Context,
    &Culprit { command, words, call, .. }: &Culprit,
    violation: &Violation,
    outcome: Option<Outcome>,
    driver_error: u32,
    typed: &dyn Typed,
) -> Details {
    // Queries are not safe in the middle of another call.
    let may_ask = !context.is(mode::FORWARDING);
    let ask = |query: &dyn Fn() -> Option<String>| may_ask.then(|| context.inspect(query))??;
    let (gl, rules, named) = (Live::of(context), typed.rules(), RefCell::new(Vec::new()));
    let arguments = Arguments::decode(command, words, true, |object| {
        named.borrow_mut().push(object);
        ask(&|| context.driver.label(object))
    });
    let subject = violation.subject().or_else(|| may_ask.then(|| context.inspect(|| rules.subject(&gl)))??);
    let lacking = subject.filter(|_| violation.subject().is_some() || rules.needs_images());
    let lost = subject.and_then(|subject| cause::lost_with_its_context(context, subject));
    let overheard = call
        .filter(|_| violation.rule().family() == "driver")
        .and_then(|call| driver_message::of(context, call, driver_error));
    Details {
        arguments,
        object: subject.filter(|subject| subject.name != 0).and_then(|subject| ask(&|| Some(gl.describe(subject)))),
        error: violation.error(report::settings().authority, command),
        outcome,
        driver_error,
        groups: context.debug.open_groups(),
        frame: Some(context.swaps.get() + 1),
        follows: cause::earlier_finding(context, violation, lacking),
        mistake: cause::mistake(context, violation, subject, &named.take()),
        origin: violation.failed_build().and_then(|built| history::last_build(context.group.owner.0, built.name)),
        notes: lost
            .into_iter()
            .chain(lacking.and_then(|object| gl.failed_allocation(object)))
            .chain(overheard.map(|message| format!("the driver says: {message}")))
            .chain(context.profile.iter().flat_map(|profile| profile.notes(&context.device, violation)))
            .collect(),
        ..Details::default()
    }
}

//! What becomes of a call, given all that is wrong with it. Warnings are raised here, since the call may not return.

use super::call::Call;
use super::findings;
use super::forward::forward_with;
use super::guard::guard;
use super::typed::Typed;
use super::validate::{self, Judgement};
use crate::context::Context;
use crate::report;
use glvet_core::gl::Parameter;
use glvet_core::gl::enums::GL_NO_ERROR;
use glvet_core::record::Outcome;
use glvet_core::rules::draw::arguments::Source;
use glvet_core::rules::{Confidence, Violation};
use glvet_core::settings::OnError;

pub enum Verdict {
    /// It is tracked already, and the driver need not be asked for an error.
    CannotFail,
    /// With the violations that are not reason enough to refuse it.
    Forward(Vec<Violation>),
    /// glvet raises the error in the driver's place.
    Refuse(Violation),
    /// It would crash, and has been reported.
    Withhold,
}

impl Verdict {
    #[inline(always)]
    pub(super) fn on(context: &Context, call: Call, typed: &dyn Typed) -> Self {
        if context.has_mode() {
            return Self::Forward(Vec::new());
        }
        if guard(|| typed.effect().is_some_and(|effect| effect.track_if_certain(context))) == Some(true) {
            validate::confirm_quick_test(context, call, typed);
            return Self::CannotFail;
        }
        match guard(|| validate::passes_with_cache(context, call.command, typed)) {
            Some(false) => Self::with_driver(context, call, typed),
            _ => Self::Forward(Vec::new()),
        }
    }

    /// Takes the facts from the driver, since the cache is not trusted to refuse.
    #[cold]
    pub fn with_driver(context: &Context, call: Call, typed: &dyn Typed) -> Self {
        let Judgement { mut errors, mut warnings, is_valid } =
            guard(|| validate::before_driver(context, call, typed)).unwrap_or_default();
        // An error outranks a crash. The driver either raises it or dies, so the call is refused even if it is tolerated.
        if errors.iter().any(is_sure) && warnings.iter().any(|warning| warning.would_crash() && is_sure(warning)) {
            errors = errors.into_iter().map(Violation::untolerated).collect();
            warnings.clear();
        }
        let verdict = Self::from_errors(context, errors);
        if matches!(verdict, Self::Forward(_)) && guard(|| warn(context, call, typed, warnings, is_valid)) == Some(true)
        {
            return Self::Withhold;
        }
        verdict
    }

    pub(super) fn from_errors(context: &Context, mut errors: Vec<Violation>) -> Self {
        match guard(|| validate::refusal(context, &errors)).flatten() {
            Some(position) => Self::Refuse(errors.swap_remove(position)),
            None => Self::Forward(errors),
        }
    }

    /// For an observer that would make the call itself, before the program's turn.
    pub fn finds_nothing(context: &Context, call: Call, typed: &dyn Typed) -> bool {
        let found = validate::before_driver(context, call, typed);
        !context.has_mode() && found.errors.is_empty() && found.warnings.is_empty()
    }

    /// For an observer's warning. It says nothing about a call that fails, or that a rule withholds.
    #[cold]
    pub(super) fn withholds_for(context: &Context, call: Call, typed: &dyn Typed, warning: Violation) -> bool {
        if !report::settings().checks(warning.rule()) {
            return false;
        }
        let warning = validate::allow_for_extensions(context, call, warning);
        let others = validate::before_driver(context, call, typed);
        others.errors.is_empty()
            && !others.warnings.iter().any(Violation::would_crash)
            && warn(context, call, typed, vec![warning], others.is_valid)
    }
}

fn is_sure(violation: &Violation) -> bool {
    violation.confidence() > Confidence::Doubtful
}

/// Says whether the call is to be kept from the driver.
fn warn(context: &Context, call: Call, typed: &dyn Typed, mut warnings: Vec<Violation>, is_valid: bool) -> bool {
    warnings.retain(is_sure);
    let may_withhold = is_valid && report::settings().on_error != OnError::Forward;
    let is_withheld = may_withhold && warnings.iter().any(Violation::would_crash);
    if is_withheld && fails_when_empty(context, call, typed) {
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
fn fails_when_empty(context: &Context, call: Call, typed: &dyn Typed) -> bool {
    let Some(draw) = typed.effect().and_then(|effect| effect.as_draw()) else { return false };
    let names: &[&str] =
        if matches!(draw.source, Source::Several { .. }) { &["drawcount", "primcount"] } else { &["count"] };
    let is_count = |parameter: &Parameter| names.iter().any(|name| parameter.is_named(name));
    let Some(position) = call.command.parameters().iter().position(is_count) else { return false };
    // SAFETY: it is the program's call with a count of zero.
    unsafe { forward_with(context, call, &[(position, 0)]) };
    !findings::settle(context, call, context.poll(), typed)
}

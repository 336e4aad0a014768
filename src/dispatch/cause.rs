//! What a new finding has to do with earlier ones.

use super::observer::Observers;
use crate::context::Context;
use crate::facts::Cached;
use crate::report::{self, FindingId};
use crate::state::history;
use glvet_core::gl::Object;
use glvet_core::rules::context::name;
use glvet_core::rules::{Violation, consequence};

/// The number of one that has led to it. `lacking` is an object whose images the call needs.
pub fn earlier_finding(context: &Context, violation: &Violation, lacking: Option<Object>) -> Option<u32> {
    let mut lead = None;
    Observers::of(context).each(|observer| lead = lead.or_else(|| observer.cause_of(context, violation)));
    lead.map(FindingId::number).or_else(|| Cached::of(context).allocation_failure(lacking?))
}

/// As [`Violation::mistake`], from the objects that the call has `named` and the one that it is about.
pub fn mistake(context: &Context, violation: &Violation, subject: Option<Object>, named: &[Object]) -> Option<u64> {
    if let Some(absence) = named.iter().find_map(|&object| absence(context, object, violation)) {
        return Some(absence);
    }
    let subject = subject?;
    if lost_with_its_context(context, subject).is_some() {
        return Some(consequence::mistake(context.group.owner.0));
    }
    let object = (context.owner_of(subject.kind), subject.to_string(), Cached::of(context).generation(subject)?);
    Some(consequence::mistake((object, consequence::fault_of_subject(violation)?)))
}

/// For an object that is not there, if the violation gives its history as the reason. All that other contexts have made
/// are missing from this one for one reason.
fn absence(context: &Context, object: Object, violation: &Violation) -> Option<u64> {
    let event = history::last(object)?;
    let is_own = event.owner == context.owner_of(object.kind);
    (event.is_deletion == is_own && violation.message().contains(&report::recall_call(event.call)?)).then_some(())?;
    let deletion = (event.owner, object.to_string(), event.call.0);
    Some(if is_own { consequence::mistake(deletion) } else { consequence::mistake(context.group.owner.0) })
}

/// Outside the core profile, binding the name of such an object makes a new and empty one, with no error.
pub fn lost_with_its_context(context: &Context, object: Object) -> Option<String> {
    let event = history::last(object).filter(|event| !event.is_deletion && event.owner.has_ended())?;
    (Cached::of(context).generation(object)? == 0).then_some(())?;
    let lost = name::lost(&report::recall_call(event.call)?);
    Some(format!("this context has never generated the name of {object}: {lost}"))
}

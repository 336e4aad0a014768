//! Calls between `glBegin` and `glEnd`, where glvet cannot ask the driver for errors.

use super::call::Call;
use super::findings::{self, Culprit};
use super::guard::guard;
use super::observer::Observers;
use super::typed::{Typed, UNLISTED, checked};
use crate::context::{Context, mode};
use crate::report::Site;
use crate::state::legacy::{Fault, Suspect};
use glvet_core::any_of;
use glvet_core::gl::enums::*;
use glvet_core::gl::{ClientMemory, Command, Elements, Limit};
use glvet_core::rules::context::argument::Index;
use glvet_core::rules::draw::arguments::Draw;
use glvet_core::rules::legacy::immediate::Immediate;
use glvet_core::rules::legacy::parameters::{FixedState, material_error};
use glvet_core::rules::texture::texture_parameter::Given;

/// Makes `call` the one that an error will be pinned on.
pub fn suspect(context: &Context, call: Call, is_illegal: bool) {
    guard(|| {
        let mut suspect = context.legacy.suspect.borrow_mut();
        (suspect.call, suspect.is_illegal) = (Some((call.command, call.site().address())), is_illegal);
        call.words.clone_into(&mut suspect.words);
    });
}

/// Whether a call that comes within a primitive goes straight to the driver.
pub fn stays_in_primitive(context: &Context, call: Call) -> bool {
    if matches!(call.command, Command::glEnd | Command::glCallList | Command::glCallLists) {
        return false;
    }
    if call.command.allowed_in_primitive() {
        guard(|| note_fault(context, call));
        return true;
    }
    // A correct program makes this call only outside a primitive, which settles the doubt.
    if context.is(mode::MAYBE_PRIMITIVE) {
        leave_primitive(context, context.poll(), None);
        return false;
    }
    if !context.legacy.suspect.borrow().is_illegal && call.command != Command::glGetError {
        suspect(context, call, true);
    }
    call.command != Command::glGetError
}

/// The error cannot be read until `glEnd`, so the call's arguments must tell that it was this one.
fn note_fault(context: &Context, call: Call) -> Option<()> {
    let command = call.command;
    let (error, material) = match command {
        any_of!(glMaterialf glMateriali glMaterialfv glMaterialiv) => {
            let (face, parameter) = (call.argument(0), call.argument(1));
            let given = Given::One(if parameter == GL_SHININESS { material_value(call)? } else { 0.0 });
            (material_error(face, parameter, given)?, Some(FixedState::Material { face, parameter, given }))
        }
        _ if command.name().starts_with("glVertexAttrib") && command.canonical().is_standard() => {
            let is_past = call.argument::<u32>(0) >= context.native().limit(Limit::Attributes) as u32;
            (is_past.then_some(GL_INVALID_VALUE)?, None)
        }
        _ => return None,
    };
    let fault = || Fault { command, site: call.site().address(), words: call.words.to_vec(), error, material };
    context.legacy.fault.borrow_mut().get_or_insert_with(fault);
    Some(())
}

fn material_value(call: Call) -> Option<f64> {
    match call.command {
        Command::glMaterialf => Some(call.argument::<f32>(2).into()),
        Command::glMateriali => Some(call.argument::<i32>(2).into()),
        // SAFETY: the program owes GL at least one value there.
        Command::glMaterialfv => Given::Floats(unsafe { Elements::new(call.argument(2), 1, 1) }).get(0),
        // SAFETY: the same.
        _ => Given::Integers(unsafe { Elements::new(call.argument(2), 1, 1) }).get(0),
    }
}

fn blame_fault(context: &Context, Fault { command, site, words, error, material }: Fault) {
    let culprit = Culprit { command, words: &words, site: Site::Earlier(site), call: None };
    match material {
        Some(material) => findings::blame(context, culprit, error, &checked(material), None),
        None => findings::blame(context, culprit, error, &checked(Index(words[0] as u32, Limit::Attributes)), None),
    }
}

/// Pins the first error since the primitive began on the call most likely to have caused it.
pub fn leave_primitive(context: &Context, raised: u32, end: Option<Call>) {
    context.clear(mode::PRIMITIVE | mode::MAYBE_PRIMITIVE);
    context.record(raised);
    Observers::of(context).each(|observer| observer.after_primitive(context, end.filter(|_| raised == GL_NO_ERROR)));
    let fault = context.legacy.fault.take();
    if raised == GL_NO_ERROR {
        return;
    }
    guard(|| {
        let Suspect { call, words, is_illegal } = context.legacy.suspect.take();
        if let Some(fault) = fault.filter(|fault| fault.error == raised) {
            return blame_fault(context, fault);
        }
        let suspect =
            call.map(|(command, site)| Culprit { command, words: &words, site: Site::Earlier(site), call: None });
        let (culprit, note) = match (raised, end) {
            (GL_INVALID_ENUM | GL_INVALID_VALUE, Some(end)) => {
                (Some(end.into()), Some("a call since glBegin raised it; errors cannot be read until glEnd"))
            }
            _ => (suspect, None),
        };
        if let Some(culprit) = culprit {
            let begin = checked(Draw::immediate(words.first().map_or(0, |&mode| mode as u32)));
            let illegal = checked(Immediate::Illegal(culprit.command.name()));
            let typed: &dyn Typed = match culprit.command {
                _ if is_illegal && note.is_none() => &illegal,
                Command::glBegin => &begin,
                _ => UNLISTED,
            };
            findings::blame(context, culprit, raised, typed, note);
        }
    });
}

pub fn may_have_begun(context: &Context, call: Call) {
    context.clear(mode::PRIMITIVE);
    context.set(mode::MAYBE_PRIMITIVE);
    suspect(context, call, false);
}

//! Calls between `glBegin` and `glEnd`, where glvet cannot ask the driver for errors.

use super::call::Call;
use super::findings::{self, Culprit};
use super::guard::guard;
use super::observer::Observers;
use super::typed::{Typed, UNLISTED, checked};
use crate::context::{Context, mode};
use crate::report::Site;
use crate::state::legacy::Suspect;
use glvet_core::gl::Command;
use glvet_core::gl::enums::*;
use glvet_core::rules::draw::arguments::Draw;
use glvet_core::rules::legacy::immediate::Immediate;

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

/// Pins the first error since the primitive began on the call most likely to have caused it.
pub fn leave_primitive(context: &Context, raised: u32, end: Option<Call>) {
    context.clear(mode::PRIMITIVE | mode::MAYBE_PRIMITIVE);
    context.record(raised);
    Observers::of(context).each(|observer| observer.after_primitive(context, end.filter(|_| raised == GL_NO_ERROR)));
    if raised == GL_NO_ERROR {
        return;
    }
    guard(|| {
        let Suspect { call, words, is_illegal } = context.legacy.suspect.take();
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

//! Probing one draw: whether it needs that, and what follows if it has changed nothing.

use super::batch;
use super::diagnosis::{Diagnosis, diagnose};
use super::gauge::{Change, change, gauge};
use super::state::{Charge, EmptyDraws, Explained, Probe};
use crate::context::Context;
use crate::dispatch::findings::{self, Culprit};
use crate::dispatch::{Call, Typed, UNLISTED};
use crate::facts::Cached;
use crate::probe;
use crate::report::{self, Standing};
use glvet_core::gl::Command;
use glvet_core::gl::enums::*;
use glvet_core::rules::draw::arguments::{Draw, Source};
use glvet_core::rules::empty_draw::{Loss, Setter};
use glvet_core::text::numbers;
use std::time::Instant;

/// `None` if the draw needs no probe of its own.
pub fn begin(context: &Context, search: &EmptyDraws, call: Call, typed: &dyn Typed) -> Option<Box<Probe>> {
    let (gl, suspects) = (Cached::of(context), &search.suspects);
    let program = gl
        .current_program()?
        .held()
        .map_or_else(|| gl.current_pipeline().map(|name| !name), |program| Some(program.name))?;
    let site = call.footprint(context).0;
    let usual = Charge { site, program, has_vertices: true };
    if batch::has_taken(search, call, usual) {
        return None;
    }
    batch::close(context, search);
    if search.cleared.borrow().contains_key(&usual) {
        return None;
    }
    let is_begin = call.command == Command::glBegin;
    let draw = if is_begin { Draw::immediate(call.argument(0)) } else { typed.effect()?.as_draw()? };
    let has_vertices =
        draw.instances != 0 && !matches!(draw.source, Source::One(run) | Source::Ranged(run, ..) if run.count == 0);
    let charge = Charge { site, program, has_vertices };
    let (started, only_counts, may_not_wait) = match suspects.standing(charge) {
        Standing::Passed => return None,
        Standing::Cleared => {
            clear(search, charge);
            return None;
        }
        Standing::Suspect { can_be_counted: true, is_old: true, .. } if batch::open(context, search, call, charge) => {
            return None;
        }
        Standing::Suspect { can_be_counted, may_not_wait, .. } => (Some(Instant::now()), can_be_counted, may_not_wait),
        Standing::Unknown => (None, false, false),
    };
    let is_first_frame = *search.first_frame.get_or_init(|| context.swaps.get()) == context.swaps.get();
    if is_first_frame && probe::flush_changes_first_frame(context) {
        return None;
    }
    let state = (search.counters.get() == 0).then(|| probe::draw_state(context, &draw)).flatten();
    if let Some(state) = state.filter(|state| !state.is_for_stencil()) {
        if only_counts && may_not_wait && !state.writes_stencil && batch::open(context, search, call, charge) {
            return None;
        }
        if let Some(gauge) = gauge(context, &state, only_counts) {
            return Some(Box::new(Probe { charge, state, gauge, started }));
        }
    }
    suspects.see_something();
    clear(search, charge);
    None
}

fn clear(search: &EmptyDraws, charge: Charge) {
    search.suspects.clear(charge);
    let mut cleared = search.cleared.borrow_mut();
    if cleared.len() < report::MAX_CLEARED {
        cleared.insert(charge, ());
    }
}

pub fn conclude(context: &Context, search: &EmptyDraws, probe: Probe, culprit: Culprit, redraw: Option<&dyn Fn()>) {
    let (Probe { charge, state, gauge, started }, suspects) = (probe, &search.suspects);
    let has_written = match change(context, &gauge) {
        Change::Nothing => false,
        // Black on black is a mistake all the same, if that is all that a window ever shows.
        Change::OnlyDepthOrStencil if state.framebuffer == 0 => true,
        Change::OnlyDepthOrStencil | Change::Colour => {
            suspects.see_something();
            clear(search, charge);
            return;
        }
    };
    if let Some(started) = started {
        suspects.spend(started.elapsed());
        if has_written {
            suspects.weaken(charge);
        }
        return;
    }
    let redraw = redraw.filter(|_| search.explained.get() != Explained::Everything);
    let Some(diagnosis) = redraw.and_then(|redraw| diagnose(context, search, &state, has_written, redraw)) else {
        clear(search, charge);
        return;
    };
    let Diagnosis { loss, geometry, can_be_counted } = diagnosis;
    let (notes, is_weak) = (notes(search, &loss), loss.is_weak);
    let violation = loss.violation.with_notes(notes);
    let details = || report::Details {
        geometry,
        pictures: findings::pictures(context, &culprit),
        ..findings::details(context, &culprit, &violation, None, GL_NO_ERROR, UNLISTED)
    };
    suspects.suspect(charge, (&violation, is_weak), can_be_counted, &culprit.occasion(), details);
}

/// The matrices, and the calls that set the state at fault.
fn notes(search: &EmptyDraws, loss: &Loss) -> Vec<String> {
    const MAX_MATRICES: usize = 4;
    let setters = search.setters.borrow().clone();
    let call = |setter: &Setter| setters.get(setter).and_then(|set| Some((report::recall_call(set.call)?, set.value)));
    let mut notes = Vec::new();
    for matrix in loss.matrices.iter().take(MAX_MATRICES) {
        let origin = matrix.setter.as_ref().and_then(call).map(|(call, _)| format!(", set by {call}"));
        notes.push(format!("{matrix}{}", origin.unwrap_or_default()));
    }
    for (setter, what) in &loss.setters {
        notes.extend(match (setter, call(setter)) {
            (Setter::Clear(..), Some((call, value))) => {
                let value = value.map(|value| format!(" to {}", numbers(&value[..1], ""))).unwrap_or_default();
                Some(format!("it was last cleared{value} by {call}"))
            }
            (Setter::Clear(..), None) => Some("no clear of it was seen with this framebuffer bound".into()),
            (_, call) => call.map(|(call, _)| format!("{what} by {call}")),
        });
    }
    notes
}

//! Probing one draw: whether it needs that, and what follows if it has changed nothing.

use super::batch;
use super::diagnosis::{Diagnosis, diagnose};
use super::gauge::{Change, change, gauge};
use super::state::{Charge, EmptyDraws, Explained, Probe};
use crate::context::Context;
use crate::dispatch::findings::{self, Culprit};
use crate::dispatch::{Call, Typed, UNLISTED};
use crate::facts::Cached;
use crate::probe::{self, trial};
use crate::report::{self, Doubts, Standing};
use glvet_core::gl::Command;
use glvet_core::gl::enums::*;
use glvet_core::picture::Table;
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
        // A site that has been seen in one framebuffer is trusted in all others.
        let framebuffer = probe::draw_framebuffer(context);
        if search.marked.replace(framebuffer) != framebuffer {
            suspects.suppose_filled(framebuffer);
        }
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
    if trial::is_too_early(context) {
        return None;
    }
    if let Some(state) = trial::repeatable(context, &draw).filter(|state| !state.is_for_stencil()) {
        if only_counts && may_not_wait && !state.writes_stencil && batch::open(context, search, call, charge) {
            return None;
        }
        if let Some(gauge) = gauge(context, &state, only_counts) {
            return Some(Box::new(Probe { charge, state, gauge, started }));
        }
    }
    suspects.see_something(probe::draw_framebuffer(context));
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
            suspects.see_something(Some(state.framebuffer));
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
    let Diagnosis { mut loss, geometry, can_be_counted } = diagnosis;
    let doubts = Doubts {
        is_weak: loss.is_weak,
        can_be_counted,
        framebuffer: state.framebuffer,
        may_be_hidden: loss.may_be_hidden(),
        needs_exit: false,
    };
    let (notes, tables) = notes(search, &mut loss);
    let violation = loss.violation.with_notes(notes);
    let details = || report::Details {
        geometry,
        tables,
        ..findings::with_exhibits(
            context,
            &culprit,
            findings::details(context, &culprit, &violation, None, GL_NO_ERROR, UNLISTED),
        )
    };
    suspects.suspect(charge, &violation, doubts, &culprit.occasion(), details);
    search.charged.set(Some(charge));
}

/// The vertices, the matrices, and the calls that set the state at fault.
fn notes(search: &EmptyDraws, loss: &mut Loss) -> (Vec<String>, Vec<Table>) {
    const MAX_MATRICES: usize = 4;
    let setters = search.setters.borrow().clone();
    let call = |setter: &Setter| setters.get(setter).and_then(|set| Some((report::recall_call(set.call)?, set.value)));
    let matrices = loss.matrices.iter().take(MAX_MATRICES);
    let matrices = matrices.map(|matrix| matrix.exhibit(matrix.setter.as_ref().and_then(call).map(|(call, _)| call)));
    let (mut notes, mut tables): (Vec<_>, Vec<_>) = loss.vertices.take().into_iter().chain(matrices).unzip();
    tables.iter_mut().zip(loss.violation.notes().len()..).for_each(|(table, note)| table.note = note);
    for (setter, what) in &loss.setters {
        notes.extend(match (setter, call(setter)) {
            (Setter::Clear(..), Some((call, value))) => {
                let value = value.map(|value| format!(" to {}", numbers(&value[..1], ""))).unwrap_or_default();
                Some(format!("it was last cleared{value} by {call}"))
            }
            (Setter::Clear(..), None) => Some("it has never been cleared with this framebuffer bound".into()),
            (_, call) => call.map(|(call, _)| format!("{what} by {call}")),
        });
    }
    (notes, tables)
}

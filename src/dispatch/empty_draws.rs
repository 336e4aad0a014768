//! Probing each site's draws until one of them is seen. A site for which that never happens is reported in the end.

use super::batch;
use super::call::Call;
use super::findings::{self, Culprit};
use super::lost_frames;
use super::typed::{Handler, UNLISTED};
use crate::context::probing::{Explained, Primitive, Probe, Probing, Setting};
use crate::context::{Context, mode};
use crate::driver::Function;
use crate::facts::Cached;
use crate::probe::{self, Change, Diagnosis};
use crate::report::{self, Charge, Site, Standing};
use glvet_core::gl::Command;
use glvet_core::gl::enums::*;
use glvet_core::rules::draw::arguments::{Draw, Source};
use glvet_core::rules::empty_draw::{
    InPrimitive, Loss, Role, Setter, in_primitive, is_blind_to_queries, needs_queries_gone,
};
use glvet_core::text::numbers;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

/// With more, a primitive is probed but not kept for a diagnosis.
const MAX_CALLS: usize = 1 << 20;

#[inline]
pub fn heeds(probing: &Probing, call: Call, role: Role) -> bool {
    role != Role::Other
        || (probing.batch.borrow().is_some() && !is_blind_to_queries(call.command))
        || (!probing.awaited.borrow().is_empty() && needs_queries_gone(call.command))
}

#[inline(never)]
pub fn before(
    context: &Context,
    probing: &Probing,
    call: Call,
    role: Role,
    handler: Option<&Handler>,
) -> Option<Box<Probe>> {
    probing.explained.take();
    if !matches!(role, Role::Draw | Role::Begin) || context.has_mode() {
        if role == Role::Read || needs_queries_gone(call.command) {
            batch::collect(context, probing);
        } else if !is_blind_to_queries(call.command) {
            batch::close(context, probing);
        }
        return None;
    }
    lost_frames::await_swap(context, call);
    let (gl, suspects) = (Cached::of(context), &probing.search.suspects);
    let program =
        gl.current_program()?.map_or_else(|| gl.current_pipeline().map(|name| !name), |program| Some(program.name))?;
    let site = call.footprint(context).0;
    let usual = Charge::EmptyDraws { site, program, has_vertices: true };
    if batch::has_taken(probing, call, usual) {
        return None;
    }
    batch::close(context, probing);
    if probing.cleared.borrow().contains_key(&usual) {
        return None;
    }
    let draw = draw_of(call, handler)?;
    let has_vertices =
        draw.instances != 0 && !matches!(draw.source, Source::One(run) | Source::Ranged(run, ..) if run.count == 0);
    let charge = Charge::EmptyDraws { site, program, has_vertices };
    let (started, only_counts, may_not_wait) = match suspects.standing(charge) {
        Standing::Passed => return None,
        Standing::Cleared => {
            clear(probing, charge);
            return None;
        }
        Standing::Suspect { can_be_counted: true, is_old: true, .. } if batch::open(context, probing, call, charge) => {
            return None;
        }
        Standing::Suspect { can_be_counted, may_not_wait, .. } => (Some(Instant::now()), can_be_counted, may_not_wait),
        Standing::Unknown => (None, false, false),
    };
    let state = (probing.counters.get() == 0).then(|| probe::draw_state(context, &draw)).flatten();
    if let Some(state) = state.filter(|state| !state.is_for_stencil()) {
        if only_counts && may_not_wait && !state.writes_stencil && batch::open(context, probing, call, charge) {
            return None;
        }
        if let Some(gauge) = probe::gauge(context, &state, only_counts) {
            return Some(Box::new(Probe { charge, state, gauge, started }));
        }
    }
    suspects.see_something();
    clear(probing, charge);
    None
}

fn draw_of(call: Call, handler: Option<&Handler>) -> Option<Draw> {
    if call.command == Command::glBegin {
        return Some(Draw::immediate(call.argument(0)));
    }
    let mut draw = None;
    (handler?.decode)(call, &mut |typed| {
        draw = typed.effect().and_then(|effect| effect.as_draw());
        0
    });
    draw
}

fn clear(probing: &Probing, charge: Charge) {
    probing.search.suspects.clear(charge);
    let mut cleared = probing.cleared.borrow_mut();
    if cleared.len() < report::MAX_CLEARED {
        cleared.insert(charge, ());
    }
}

#[inline(never)]
pub fn after(
    context: &Context,
    probing: &Probing,
    call: Call,
    role: Role,
    function: Function,
    probe: Option<Box<Probe>>,
) {
    let has_failed = probing.explained.get() == Explained::Everything;
    match probe {
        Some(probe) if context.is(mode::PRIMITIVE) => {
            // SAFETY: this is `glBegin`, which reads no memory.
            let calls = Some(vec![unsafe { call.kept(function, 0) }]);
            let site = Site::Kept(call.site().place(call.command.name()));
            probing.primitive.replace(Some(Primitive { probe, site, calls, vertices: 0 }));
        }
        Some(probe) => conclude(context, probing, *probe, call.into(), Some(&|| _ = call.forward(function))),
        None => {}
    }
    if role == Role::BeginQuery && context.is(mode::COMPILING) {
        context.group.has_counting_list.store(true, Relaxed);
    }
    if !has_failed && !context.is_only_compiling() {
        follow(context, probing, call, role);
    }
}

/// Keeps what a diagnosis will point to.
fn follow(context: &Context, probing: &Probing, call: Call, role: Role) {
    let set = |setter, value| {
        _ = probing.setters.borrow_mut().insert(setter, Setting { call: call.footprint(context), value })
    };
    match role {
        Role::Set(setter) => set(setter, None),
        Role::SetMatrix(program, location) => {
            let current = || Cached::of(context).current_program()?.map(|program| program.name);
            program.or_else(current).into_iter().for_each(|program| set(Setter::Uniform(program, location), None));
        }
        Role::Clear(named, bits) => {
            let Some(framebuffer) = named.or_else(|| lost_frames::draw_framebuffer(context)) else { return };
            let values = [
                (GL_COLOR_BUFFER_BIT, GL_COLOR_CLEAR_VALUE),
                (GL_DEPTH_BUFFER_BIT, GL_DEPTH_CLEAR_VALUE),
                (GL_STENCIL_BUFFER_BIT, GL_STENCIL_CLEAR_VALUE),
            ];
            for (bit, query) in values.into_iter().filter(|(bit, _)| bits & bit != 0) {
                let value = (call.command == Command::glClear).then(|| probe::read_floats(context, query)).flatten();
                set(Setter::Clear(framebuffer, bit), value);
            }
        }
        Role::Restore => {
            probing.setters.borrow_mut().retain(|setter, _| matches!(setter, Setter::Uniform(..) | Setter::Clear(..)))
        }
        Role::BeginQuery => {
            probing.counters.update(|open| open + 1);
            probing.has_own_feedback.update(|has| has || call.command.canonical() == Command::glBeginTransformFeedback);
        }
        Role::EndQuery => probing.counters.update(|open| open.saturating_sub(1)),
        Role::Draw | Role::Begin | Role::Render | Role::Blit | Role::Read => {
            if matches!(role, Role::Render | Role::Blit) || context.is(mode::COMPILING) {
                probing.search.suspects.see_something();
            }
            lost_frames::follow(context, probing, call, role);
        }
        Role::Other => {}
    }
}

/// A display list may draw anything anywhere, and change any state.
pub fn list_was_called(context: &Context, probing: &Probing) {
    batch::collect(context, probing);
    if let Some(primitive) = &mut *probing.primitive.borrow_mut() {
        primitive.calls = None;
    }
    probing.setters.borrow_mut().clear();
    probing.has_own_feedback.set(true);
    if context.group.has_counting_list.load(Relaxed) {
        // Whether its query has ended cannot be followed, so no later draw is probed.
        probing.counters.set(u32::MAX / 2);
    }
    probing.search.suspects.see_something();
    lost_frames::mark_used(probing);
}

/// For each call between `glBegin` and `glEnd`.
pub fn record(probing: &Probing, call: Call, function: Function) {
    let Some(Primitive { calls, vertices, .. }) = &mut *probing.primitive.borrow_mut() else { return };
    match (in_primitive(call.command, call.words), &mut *calls) {
        (InPrimitive::Needless, _) | (_, None) => {}
        (InPrimitive::Reads { bytes, is_vertex }, Some(calls)) if calls.len() < MAX_CALLS => {
            // SAFETY: `in_primitive` has said what it reads.
            calls.push(unsafe { call.kept(function, bytes) });
            *vertices += i32::from(is_vertex);
        }
        _ => *calls = None,
    }
}

/// `end` is the call of `glEnd`, unless the primitive has failed.
pub fn primitive_has_ended(context: &Context, probing: &Probing, end: Option<(Call, Function)>) {
    let Some(Primitive { mut probe, site, calls, vertices }) = probing.primitive.take() else { return };
    let redraw = calls.zip(end).map(|(calls, (end, function))| {
        move || {
            calls.iter().for_each(|call| call());
            end.forward(function);
        }
    });
    if vertices == 0 && redraw.is_some() {
        // This only ends its query. An empty list of things to draw says nothing about the site.
        probe::change(context, &probe.gauge);
        return;
    }
    (probe.state.vertices, probe.state.is_one_run) = (Some(vertices), true);
    let words = [probe.state.mode.into()];
    let begin = Culprit { command: Command::glBegin, words: &words, site, call: None };
    conclude(context, probing, *probe, begin, redraw.as_ref().map(|redraw| redraw as _));
}

fn conclude(context: &Context, probing: &Probing, probe: Probe, culprit: Culprit, redraw: Option<&dyn Fn()>) {
    let (Probe { charge, state, gauge, started }, suspects) = (probe, &probing.search.suspects);
    let has_written = match probe::change(context, &gauge) {
        Change::Nothing => false,
        // Black on black is a mistake all the same, if that is all that a window ever shows.
        Change::OnlyDepthOrStencil if state.framebuffer == 0 => true,
        Change::OnlyDepthOrStencil | Change::Colour => {
            suspects.see_something();
            clear(probing, charge);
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
    let redraw = redraw.filter(|_| probing.explained.get() != Explained::Everything);
    let Some(diagnosis) = redraw.and_then(|redraw| probe::diagnose(context, probing, &state, has_written, redraw))
    else {
        clear(probing, charge);
        return;
    };
    let Diagnosis { loss, geometry, can_be_counted } = diagnosis;
    let (notes, is_weak) = (notes(probing, &loss), loss.is_weak);
    let violation = loss.violation.with_notes(notes);
    let details = || report::Details {
        geometry,
        pictures: findings::pictures(context, &culprit),
        ..findings::details(context, &culprit, &violation, None, GL_NO_ERROR, UNLISTED)
    };
    suspects.suspect(charge, (&violation, is_weak), can_be_counted, &culprit.occasion(), details);
}

/// The matrices, and the calls that set the state at fault.
fn notes(probing: &Probing, loss: &Loss) -> Vec<String> {
    const MAX_MATRICES: usize = 4;
    let setters = probing.setters.borrow().clone();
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

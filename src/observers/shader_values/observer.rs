//! Which calls are checked, and at which moment.
//!
//! A draw is repeated after it was made, when it is known to be harmless. One that stores would by then have changed its
//! own inputs, so it is repeated just before.

use super::check::{Outcome, Watched};
use super::pace;
use super::report::Spread;
use crate::context::{Context, mode};
use crate::dispatch::findings::Culprit;
use crate::dispatch::{Call, Completion, Observer, Observers, ProcessEvent, Recording, Typed};
use crate::facts::{Cached, Live};
use crate::probe::checked::Repeat;
use crate::probe::{self, trial};
use crate::report::{self, FindingId, Site};
use crate::state::objects::{Held, Map};
use crate::state::program::Program;
use glvet_core::any_of;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Command, Feature};
use glvet_core::record::Weight;
use glvet_core::rules::Violation;
use glvet_core::rules::draw::Work;
use glvet_core::rules::draw::arguments::Draw;
use glvet_core::rules::empty_draw::{Role, usual_role};
use glvet_core::rules::shader_value::finding::Undefined;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

const MAX_PROGRAMS: usize = 4096;

pub struct ShaderValues {
    /// By the addresses of their originals, which they keep alive.
    programs: RefCell<Map<usize, Rc<Watched>>>,
    pending: RefCell<Option<Pending>>,
    spread: Arc<Spread>,
}

/// The running call, if it is to be repeated.
struct Pending {
    watched: Rc<Watched>,
    is_due: bool,
    /// `None` for a dispatch.
    draw: Option<Draw>,
    primitive: Option<(Recording, Site)>,
}

fn work_of(command: Command) -> Option<Work> {
    match command.canonical() {
        any_of!(glDispatchCompute glDispatchComputeIndirect) => Some(Work::Dispatch),
        any_of!(glRectd glRectf glRecti glRects) => Some(Work::Draw),
        _ => matches!(usual_role(command), Role::Draw | Role::Begin).then_some(Work::Draw),
    }
}

impl Observer for ShaderValues {
    fn start(context: &Context) -> Option<Self> {
        let is_wanted = report::settings().checks(&Undefined);
        // Without errors, a call of glvet's own that went wrong would not come to light.
        (is_wanted && context.is_checked() && !context.is_strict).then(|| Self {
            programs: RefCell::default(),
            pending: RefCell::default(),
            spread: context.group.slots.get(),
        })
    }

    fn wants(&self, command: Command, _: &dyn Typed) -> bool {
        work_of(command).is_some()
            || command.allowed_in_primitive()
            || matches!(command, Command::glIsProgram | Command::glUseProgram)
    }

    fn before(&self, context: &Context, call: Call, typed: &dyn Typed) -> Option<Violation> {
        // The name was a deleted program's. It must be free again, so that the driver raises its error.
        if call.command == Command::glUseProgram && context.group.is_own_program(call.argument(0)) {
            for (_, watched) in self.programs.borrow_mut().drain() {
                context.finish_with_tools(|scope| watched.delete_copies(context, scope));
            }
        }
        let Some(work) = work_of(call.command) else {
            // A display list may draw anything within the primitive.
            self.within_primitive(context, call);
            return None;
        };
        self.pending.take();
        // The program's queries and captures would count the copy's work.
        let is_free = !context.has_mode() && context.own_draws.counters.get() == 0;
        let watched = is_free.then(|| self.watched(context, work))??;
        let is_due = watched.quick_copy().map_or_else(pace::may_build, |copy| copy.is_some()) && watched.pace.is_due();
        if is_due || watched.prints() {
            let given = || typed.effect()?.as_draw();
            let draw = (work == Work::Draw).then(|| given().unwrap_or(Draw::immediate(GL_POLYGON)));
            self.pending.replace(draw.is_none_or(|draw| !draw.is_empty()).then_some(Pending {
                watched,
                is_due,
                draw,
                primitive: None,
            }));
        }
        None
    }

    fn before_driver(&self, context: &Context, call: Call) {
        let Some(watched) = self.pending.borrow().as_ref().map(|pending| pending.watched.clone()) else { return };
        if call.command != Command::glBegin && self.has_effects(context, &watched) == Some(true) {
            self.pending.take().inspect(|pending| self.check_call(context, call, pending, false));
        }
    }

    fn after(&self, context: &Context, call: Call, _: &dyn Typed, completion: &mut Completion) {
        // A copy may have got the name of a program that was deleted.
        if call.command == Command::glIsProgram && context.group.is_own_program(call.argument(0)) {
            completion.result = GL_FALSE.into();
        }
        let Some(mut pending) = work_of(call.command).and_then(|_| self.pending.take()) else { return };
        if call.command == Command::glBegin {
            pending.primitive = Some((Recording::new(call), Site::Kept(call.site().place(call.command.name()))));
            self.pending.replace(context.is(mode::PRIMITIVE).then_some(pending));
        } else if !completion.has_failed && self.has_effects(context, &pending.watched) == Some(false) {
            self.check_call(context, call, &pending, true);
        }
    }

    fn within_primitive(&self, _: &Context, call: Call) {
        if let Some(Pending { primitive: Some((recording, _)), .. }) = &mut *self.pending.borrow_mut() {
            recording.add(call);
        }
    }

    fn after_primitive(&self, context: &Context, end: Option<Call>) {
        let Some((pending, end)) = self.pending.take().zip(end) else { return };
        let Some((recording, site)) = pending.primitive.as_ref().filter(|(recording, _)| recording.is_whole()) else {
            return;
        };
        if recording.vertices > 0 && self.has_effects(context, &pending.watched) == Some(false) {
            let culprit =
                Culprit { command: Command::glBegin, words: &[recording.mode.into()], site: site.clone(), call: None };
            self.check(
                context,
                &culprit,
                &pending,
                true,
                &|| recording.replay(false, end),
                Some(&|| recording.replay(true, end)),
            );
        }
    }

    fn in_process(event: ProcessEvent) {
        if event == ProcessEvent::Swap {
            pace::count_swap();
        }
    }

    /// A draw that reads what it should not is not made again, and what its shaders make of that would be no news.
    fn on_finding(&self, _: &Context, _: Command, violation: &Violation, _: Option<FindingId>) {
        if violation.weight() != Weight::Maybe && violation.rule().family() != "portability" {
            self.pending.take();
        }
    }
}

impl ShaderValues {
    fn watched(&self, context: &Context, work: Work) -> Option<Rc<Watched>> {
        let (gl, mut key) = (Cached::of(context), 0_usize);
        let mut add = |program: &Held<Program>| key = key.rotate_left(11) ^ Arc::as_ptr(program) as usize;
        gl.for_each_program(work, &mut add)
            .or_else(|| context.inspect(|| Live::of(context).for_each_program(work, &mut add))?)?;
        let known = self.programs.borrow().get(&key).cloned();
        if known.is_some() || key == 0 {
            return known;
        }
        let mut originals = Vec::new();
        gl.for_each_program(work, |program| originals.push(program.clone()))?;
        let mut programs = self.programs.borrow_mut();
        for (_, gone) in programs.extract_if(|_, watched| watched.is_gone()) {
            context.finish_with_tools(|scope| gone.delete_copies(context, scope));
        }
        (programs.len() < MAX_PROGRAMS).then(|| programs.entry(key).or_insert(Watched::new(originals).into()).clone())
    }

    /// This builds the copy. `None` if there is none.
    fn has_effects(&self, context: &Context, watched: &Watched) -> Option<bool> {
        if watched.quick_copy().is_none() {
            let started = Instant::now();
            context.with_tools(|scope| watched.copy(context, scope, false).map(drop));
            pace::spend_on_building(started.elapsed());
        }
        Some(watched.quick_copy()??.has_effects())
    }

    fn check_call(&self, context: &Context, call: Call, pending: &Pending, is_made: bool) {
        // SAFETY: with another mode, a draw reads no vertex that it did not, but for the rest of an incomplete primitive.
        // The rules have checked the arrays for the whole count.
        let as_points = || _ = unsafe { call.forward_with(&[(0, GL_POINTS.into())]) };
        let as_points = (usual_role(call.command) == Role::Draw).then_some(&as_points as &dyn Fn());
        self.check(context, &call.into(), pending, is_made, &|| _ = call.forward(), as_points);
    }

    fn check(
        &self,
        context: &Context,
        culprit: &Culprit,
        pending: &Pending,
        is_made: bool,
        as_it_is: &dyn Fn(),
        as_points: Option<&dyn Fn()>,
    ) {
        let (Pending { watched, is_due, draw, .. }, started) = (pending, Instant::now());
        Observers::of(context).each(|observer| observer.end_queries(context));
        let state = match draw {
            Some(_) if trial::is_too_early(context) => return,
            Some(draw) => is_rendering(context).then(|| probe::target_state(context, draw)).flatten(),
            None => None,
        };
        let size =
            state.as_ref().map_or(0, |state| state.reach().pixels() as u64 + state.vertices.unwrap_or(0).max(0) as u64);
        let repeat = (state.is_some() == draw.is_some()).then_some(Repeat { state, is_made, as_it_is, as_points });
        let Outcome { drafts, runs } =
            repeat.map(|repeat| watched.check(context, &repeat, *is_due)).unwrap_or_default();
        if *is_due {
            let resting = self.programs.borrow().values().filter(|other| other.pace.is_resting()).count();
            watched.pace.spend(size * u64::from(runs.div_ceil(2)), started.elapsed(), resting as u32);
        }
        for draft in drafts {
            if draft.raise(context, culprit, &self.spread) {
                self.programs.borrow().values().for_each(|other| other.pace.wake());
            }
        }
    }
}

/// In selection and feedback mode, a second draw would add to the program's results.
fn is_rendering(context: &Context) -> bool {
    !context.native().has(Feature::Legacy)
        || context.inspect(|| context.driver.unsigned(GL_RENDER_MODE)) == Some(Some(GL_RENDER))
}

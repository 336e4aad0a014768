//! Which calls the search follows, and what it does at each.

use super::state::{EmptyDraws, Explained, Primitive, Setting};
use super::{batch, gauge, probing};
use crate::context::{Context, mode};
use crate::dispatch::findings::Culprit;
use crate::dispatch::{Call, Completion, Observer, Recording, Typed};
use crate::facts::Cached;
use crate::probe;
use crate::report::{FindingId, Site};
use glvet_core::gl::Command;
use glvet_core::gl::enums::*;
use glvet_core::rules::Violation;
use glvet_core::rules::empty_draw::{Role, Setter, is_blind_to_queries, needs_queries_gone, role, usual_role};

impl Observer for EmptyDraws {
    fn start(context: &Context) -> Option<Self> {
        probe::is_wanted(context).then(|| Self { suspects: context.group.slots.get(), ..Self::default() })
    }

    fn wants(&self, command: Command, _: &dyn Typed) -> bool {
        // Vertices are kept for a diagnosis, and any other call that is not blind to queries ends a batch.
        usual_role(command) != Role::Other || !is_blind_to_queries(command)
    }

    fn before(&self, context: &Context, call: Call, typed: &dyn Typed) -> Option<Violation> {
        let role = role(call.command, call.words);
        self.probe.take();
        self.charged.take();
        if role == Role::CallList {
            self.list_is_called(context);
        }
        if !context.is_checked() || call.command.allowed_in_primitive() {
            return None;
        }
        // What was found at `glBegin` must last until `glEnd`.
        if role != Role::Other {
            self.explained.take();
        }
        if matches!(role, Role::Draw | Role::Begin) && !context.has_mode() {
            self.probe.set(probing::begin(context, self, call, typed));
        } else if role == Role::Read || needs_queries_gone(call.command) {
            batch::collect(context, self);
        } else if !is_blind_to_queries(call.command) {
            batch::close(context, self);
        }
        None
    }

    fn after(&self, context: &Context, call: Call, _: &dyn Typed, _: &mut Completion) {
        let (role, has_failed) = (role(call.command, call.words), self.explained.get() == Explained::Everything);
        match self.probe.take() {
            Some(probe) if context.is(mode::PRIMITIVE) => {
                let site = Site::Kept(call.site().place(call.command.name()));
                self.primitive.replace(Some(Primitive { probe, site, recording: Recording::new(call) }));
            }
            Some(probe) => probing::conclude(context, self, *probe, call.into(), Some(&|| _ = call.forward())),
            None => {}
        }
        if !has_failed && !context.is_only_compiling() && context.is_checked() {
            self.follow(context, call, role);
        }
    }

    fn within_primitive(&self, _: &Context, call: Call) {
        self.primitive.borrow_mut().iter_mut().for_each(|primitive| primitive.recording.add(call));
    }

    fn after_primitive(&self, context: &Context, end: Option<Call>) {
        let Some(Primitive { mut probe, site, recording }) = self.primitive.take() else { return };
        let (recording, vertices) = (&recording, recording.vertices);
        let redraw = end.filter(|_| recording.is_whole()).map(|end| move || recording.replay(false, end));
        if vertices == 0 && redraw.is_some() {
            // This only ends its query. An empty list of things to draw says nothing about the site.
            gauge::change(context, &probe.gauge);
            return;
        }
        (probe.state.vertices, probe.state.is_one_run) = (Some(vertices), true);
        let words = [probe.state.mode.into()];
        let begin = Culprit { command: Command::glBegin, words: &words, site, call: None };
        probing::conclude(context, self, *probe, begin, redraw.as_ref().map(|redraw| redraw as _));
    }

    fn on_finding(&self, _: &Context, _: Command, violation: &Violation, _: Option<FindingId>) {
        self.explained.update(|so_far| so_far.max(Explained::by(violation)));
        // What has gone wrong within a shader is found only after the draw.
        if let Some(charge) = self.charged.get().filter(|_| Explained::by(violation) > Explained::Nothing) {
            self.suspects.clear(charge);
        }
    }

    fn at_swap(&self, context: &Context, _: &'static str) {
        batch::collect(context, self);
    }

    fn end_queries(&self, context: &Context) {
        batch::collect(context, self);
    }

    fn flush(&self, context: &Context) {
        batch::collect(context, self);
    }
}

impl EmptyDraws {
    /// Keeps what a diagnosis will point to.
    fn follow(&self, context: &Context, call: Call, role: Role) {
        let set = |setter, value| {
            _ = self
                .setters
                .borrow_mut()
                .insert(setter, Setting { call: call.footprint(context), value, frame: context.swaps.get() })
        };
        match role {
            Role::Set(setter) => set(setter, None),
            Role::SetMatrix(program, location) => {
                let current = || Cached::of(context).current_program()?.held().map(|program| program.name);
                program.or_else(current).into_iter().for_each(|program| set(Setter::Uniform(program, location), None));
            }
            Role::Clear(named, bits) => {
                let Some(framebuffer) = named.or_else(|| probe::draw_framebuffer(context)) else { return };
                let values = [
                    (GL_COLOR_BUFFER_BIT, GL_COLOR_CLEAR_VALUE),
                    (GL_DEPTH_BUFFER_BIT, GL_DEPTH_CLEAR_VALUE),
                    (GL_STENCIL_BUFFER_BIT, GL_STENCIL_CLEAR_VALUE),
                ];
                for (bit, query) in values.into_iter().filter(|(bit, _)| bits & bit != 0) {
                    let value =
                        (call.command == Command::glClear).then(|| probe::read_floats(context, query)).flatten();
                    set(Setter::Clear(framebuffer, bit), value);
                }
            }
            Role::Restore => {
                self.setters.borrow_mut().retain(|setter, _| matches!(setter, Setter::Uniform(..) | Setter::Clear(..)))
            }
            Role::Draw | Role::Begin | Role::Render | Role::Blit | Role::Read => {
                if matches!(role, Role::Render | Role::Blit) || context.is(mode::COMPILING) {
                    self.suspects.see_something(probe::draw_framebuffer(context));
                }
            }
            Role::CallList | Role::BeginQuery | Role::EndQuery | Role::Other => {}
        }
    }

    /// A display list may draw anything anywhere, and change any state.
    fn list_is_called(&self, context: &Context) {
        batch::collect(context, self);
        if let Some(primitive) = &mut *self.primitive.borrow_mut() {
            primitive.recording.spoil();
        }
        self.setters.borrow_mut().clear();
        self.suspects.see_something(probe::draw_framebuffer(context));
    }
}

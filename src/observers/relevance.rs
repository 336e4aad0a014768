//! Measures whether a warning about a draw's texture matters: whether the texture makes a difference to any pixel, and
//! whether that is shown.

use crate::context::Context;
use crate::dispatch::findings::Culprit;
use crate::dispatch::{Call, Completion, Observer, Observers, Relevance, Typed};
use crate::driver::Scope;
use crate::probe::{self, trial};
use crate::report::{self, FindingId};
use crate::state::objects::Map;
use glvet_core::gl::enums::{GL_ONE, GL_ZERO};
use glvet_core::gl::{Command, ObjectKind, Pixels};
use glvet_core::rules::Violation;
use glvet_core::rules::consequence::mistake;
use glvet_core::rules::draw::arguments::Draw;
use glvet_core::rules::draw::sampler_use;
use glvet_core::rules::empty_draw::colour::Fragments;
use glvet_core::rules::empty_draw::{Role, usual_role};
use std::cell::{Cell, RefCell};

/// Each holds two images of its framebuffer's size.
const MAX_AWAITED: usize = 4;

#[derive(Default)]
pub struct Measuring {
    /// The running call.
    draw: Cell<Option<Draw>>,
    /// The violations that made no difference when they were last measured, and when to do that again.
    harmless: RefCell<Map<u64, ()>>,
    schedule: trial::Schedule<u64>,
    /// For the finding that is about to be raised.
    next: Cell<Option<Mark>>,
    awaited: RefCell<Vec<(FindingId, Mark)>>,
}

/// What a draw has left in its first colour buffer.
struct Mark {
    framebuffer: u32,
    buffer: u32,
    fragments: Fragments,
    pixels: Pixels,
}

impl Observer for Measuring {
    fn start(context: &Context) -> Option<Self> {
        probe::is_wanted(context).then(Self::default)
    }

    fn wants(&self, command: Command, _: &dyn Typed) -> bool {
        matches!(usual_role(command), Role::Draw | Role::Read)
    }

    fn before(&self, context: &Context, call: Call, typed: &dyn Typed) -> Option<Violation> {
        if usual_role(call.command) == Role::Read {
            self.flush_awaited(context);
        }
        self.draw.set(typed.effect().and_then(|effect| effect.as_draw()));
        None
    }

    fn after(&self, _: &Context, _: Call, _: &dyn Typed, _: &mut Completion) {
        self.draw.take();
    }

    fn relevance(&self, context: &Context, call: Call, violation: &Violation) -> Relevance {
        self.measure(context, call, violation).unwrap_or(Relevance::Unknown)
    }

    fn on_finding(&self, _: &Context, _: Command, _: &Violation, id: Option<FindingId>) {
        self.awaited.borrow_mut().extend(id.zip(self.next.take()));
    }

    fn at_swap(&self, context: &Context, _: &'static str) {
        self.flush_awaited(context);
    }

    fn flush(&self, context: &Context) {
        self.flush_awaited(context);
    }
}

impl Measuring {
    fn measure(&self, context: &Context, call: Call, violation: &Violation) -> Option<Relevance> {
        let is_about_sampling = matches!(violation.rule().family(), "texture-incomplete" | "sampler" | "contents");
        let texture =
            violation.subject().filter(|subject| subject.kind == ObjectKind::Texture).map(|texture| texture.name);
        let empty_unit = sampler_use::empty_unit(violation);
        (is_about_sampling && (texture.is_some() || empty_unit.is_some())).then_some(())?;
        let draw = self.draw.get().filter(|_| usual_role(call.command) == Role::Draw)?;
        let key = mistake((call.site().address(), texture, violation.message()));
        if self.harmless.borrow().contains_key(&key) && !self.schedule.is_due(key) {
            return Some(Relevance::None);
        }
        // A font's glyph for the space has no texels, and its quad no area.
        let image = texture.and_then(|name| context.textures.get(name)?.state.image(0, 0));
        let is_given_empty = image.is_some_and(|image| image.is_defined() && image.size.is_empty());
        let has_room = self.awaited.borrow().len() < MAX_AWAITED;
        if !(has_room || is_given_empty || empty_unit.is_some())
            || report::is_repeat(violation, &Culprit::from(call).occasion())
        {
            return None;
        }
        Observers::of(context).each(|observer| observer.end_queries(context));
        let state = trial::repeatable(context, &draw)?;
        let redraw = |scope: &Scope| trial::fragments(scope, &state, &|| _ = call.forward());
        let fragments = context.with_tools(redraw)?;
        let is_same_with_white = |(unit, kind)| {
            let with =
                |alpha| context.with_tools(|scope| scope.bind_white(unit, kind, alpha).and_then(|()| redraw(scope)));
            state.written_colors().count() == 1
                && [GL_ONE, GL_ZERO].into_iter().all(|alpha| with(alpha).is_some_and(|other| other.0 == fragments.0))
        };
        let is_harmless =
            if fragments.is_empty() { is_given_empty } else { empty_unit.is_some_and(is_same_with_white) };
        if is_harmless {
            let mut harmless = self.harmless.borrow_mut();
            if harmless.len() < report::MAX_CLEARED {
                harmless.insert(key, ());
            }
            return Some(Relevance::None);
        }
        self.harmless.borrow_mut().remove(&key);
        (has_room && !fragments.is_empty()).then_some(())?;
        let target = state.written_colors().next().filter(|_| state.is_readable)?;
        let pixels = context.with_tools(|scope| scope.read(Some(target.buffer), state.reach(), target.encoding?, 0))?;
        self.next.set(Some(Mark { framebuffer: state.framebuffer, buffer: target.buffer, fragments, pixels }));
        Some(Relevance::AwaitsPicture)
    }

    fn flush_awaited(&self, context: &Context) {
        for (id, Mark { framebuffer, buffer, fragments, pixels }) in self.awaited.take() {
            let read =
                || context.with_tools(|scope| scope.read_from(framebuffer, buffer, pixels.area, pixels.encoding));
            let now = (!context.has_mode()).then(read).flatten();
            report::settle_picture(id, now.is_none_or(|now| fragments.survive(&pixels, &now)));
        }
    }
}

//! Measures whether a warning about a draw's texture matters: whether the draw has any pixel, and whether that is shown.

use crate::context::Context;
use crate::dispatch::findings::Culprit;
use crate::dispatch::{Call, Completion, Observer, Observers, Relevance, Typed};
use crate::probe::{self, trial};
use crate::report::{self, FindingId};
use glvet_core::gl::{Command, ObjectKind, Pixels};
use glvet_core::record::Weight;
use glvet_core::rules::Violation;
use glvet_core::rules::draw::arguments::Draw;
use glvet_core::rules::empty_draw::colour::Fragments;
use glvet_core::rules::empty_draw::{Role, usual_role};
use std::cell::{Cell, RefCell};

/// Each holds two images of its framebuffer's size.
const MAX_AWAITED: usize = 4;

#[derive(Default)]
pub struct Measuring {
    /// The running call.
    draw: Cell<Option<Draw>>,
    /// By texture.
    empty_textures: trial::Schedule<u32>,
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
        // Another observer may only need glvet's queries out of its way, in the middle of a draw.
        if self.draw.get().is_none() {
            self.flush_awaited(context);
        }
    }
}

impl Measuring {
    fn measure(&self, context: &Context, call: Call, violation: &Violation) -> Option<Relevance> {
        let is_about_sampling = matches!(violation.rule().family(), "texture-incomplete" | "sampler" | "contents");
        let texture = violation.subject().filter(|subject| is_about_sampling && subject.kind == ObjectKind::Texture)?;
        let draw = self
            .draw
            .get()
            .filter(|_| violation.weight() == Weight::Warning && usual_role(call.command) == Role::Draw)?;
        if report::is_repeat(violation, &Culprit::from(call).occasion()) {
            return None;
        }
        // A font's glyph for the space has no texels, and its quad no area.
        let image = context.textures.get(texture.name)?.state.image(0, 0);
        let is_given_empty = image.is_some_and(|image| image.is_defined() && image.size.is_empty());
        if is_given_empty && !self.empty_textures.is_due(texture.name) {
            return Some(Relevance::None);
        }
        (is_given_empty || self.awaited.borrow().len() < MAX_AWAITED).then_some(())?;
        Observers::of(context).each(|observer| observer.flush(context));
        let state = trial::repeatable(context, &draw)?;
        let fragments = context.with_tools(|scope| trial::fragments(scope, &state, &|| _ = call.forward()))?;
        if fragments.is_empty() {
            return is_given_empty.then_some(Relevance::None);
        }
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

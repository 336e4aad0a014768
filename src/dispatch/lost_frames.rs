//! Frames that are drawn but never shown: a window that gets no draws, and one that is never swapped.

use super::batch;
use super::call::Call;
use super::findings::{self, Culprit};
use super::typed::UNLISTED;
use crate::context::probing::{Frame, Probing};
use crate::context::{Context, mode};
use crate::driver::WindowSystem;
use crate::facts::{Cached, Live};
use crate::probe;
use crate::report::{self, Charge, Details, Occasion, Site, Suspects};
use glvet_core::gl::enums::*;
use glvet_core::gl::{Command, ObjectKind};
use glvet_core::rules::Violation;
use glvet_core::rules::context::NameFacts;
use glvet_core::rules::empty_draw::frames::{NeverSwapped, WindowUnused};
use glvet_core::rules::empty_draw::{Role, Setter};
use glvet_core::rules::framebuffer::{FramebufferFacts, Side};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The process has swapped, or has shown that it may have no need to. It is not told which window is whose.
static NEEDS_NO_SWAP: AtomicBool = AtomicBool::new(false);
static UNSWAPPED: OnceLock<Suspects> = OnceLock::new();

pub fn needs_no_swap() {
    if !NEEDS_NO_SWAP.load(Relaxed) {
        NEEDS_NO_SWAP.store(true, Relaxed);
        UNSWAPPED.get().inspect(|suspects| suspects.clear(Charge::LostFrames));
    }
}

pub fn at_exit() {
    UNSWAPPED.get().filter(|_| !NEEDS_NO_SWAP.load(Relaxed)).inspect(|suspects| suspects.convict());
}

pub(super) fn draw_framebuffer(context: &Context) -> Option<u32> {
    // No query may be made within a primitive.
    let cached = context.bindings.framebuffer[Side::Draw as usize].get();
    if context.is(mode::PRIMITIVE) { cached } else { Cached::of(context).bound_framebuffer(Side::Draw) }
}

/// For a call that writes or reads pixels.
pub(super) fn follow(context: &Context, probing: &Probing, call: Call, role: Role) {
    if role == Role::Read {
        needs_no_swap();
        let is_of_framebuffer = matches!(call.command.canonical(), Command::glReadPixels | Command::glReadnPixels);
        if !is_of_framebuffer || Cached::of(context).bound_framebuffer(Side::Read) != Some(0) {
            mark_used(probing);
        }
        return;
    }
    let framebuffer = if call.command == Command::glBlitNamedFramebuffer {
        Some(call.argument(1))
    } else {
        draw_framebuffer(context)
    };
    match (framebuffer, probing.frame.get()) {
        (Some(1..), Frame::Used) => {}
        (Some(name @ 1..), _) => probing.frame.set(Frame::OffScreen(call.footprint(context), name)),
        _ => mark_used(probing),
    }
}

/// Before a draw, until the first swap.
pub(super) fn await_swap(context: &Context, call: Call) {
    if NEEDS_NO_SWAP.load(Relaxed) || UNSWAPPED.get().is_some() || draw_framebuffer(context) != Some(0) {
        return;
    }
    if context.inspect(|| draws_to_back_buffer(context)).flatten() == Some(true) {
        let (culprit, violation) = (Culprit::from(call), NeverSwapped {}.into());
        let details = || findings::details(context, &culprit, &violation, None, GL_NO_ERROR, UNLISTED);
        UNSWAPPED.get_or_init(Suspects::default).suspect(
            Charge::LostFrames,
            (&violation, false),
            false,
            &culprit.occasion(),
            details,
        );
    }
}

fn draws_to_back_buffer(context: &Context) -> Option<bool> {
    let driver = &context.driver;
    if driver.system == WindowSystem::OsMesa || !probe::is_complete(&Live::of(context)) {
        return Some(false);
    }
    let is_back = || {
        Some(
            driver.integer(GL_DOUBLEBUFFER)? != 0 && matches!(driver.unsigned(GL_DRAW_BUFFER)?, GL_BACK | GL_BACK_LEFT),
        )
    };
    Some(context.native().is_es() || is_back()?)
}

pub(super) fn mark_used(probing: &Probing) {
    if !matches!(probing.frame.replace(Frame::Used), Frame::Used) || probing.search.lost_swaps.load(Relaxed) > 0 {
        probing.search.has_shown.store(true, Relaxed);
        probing.search.lost_swaps.store(0, Relaxed);
        probing.search.suspects.drop_charge(Charge::LostFrames);
    }
}

/// `name` is the window system's function that is running.
pub fn swapped(context: &Context, name: &'static str) {
    /// A program that has shown something may rest for a few frames, while it fills its textures.
    const PATIENCE: u32 = 30;
    let Some(probing) = &context.probing else { return };
    batch::collect(context, probing);
    let (Frame::OffScreen(last_draw, framebuffer), search) = (probing.frame.take(), &probing.search) else { return };
    let lost = search.lost_swaps.fetch_add(1, Relaxed) + 1;
    let due = if search.has_shown.load(Relaxed) { PATIENCE } else { 1 };
    if lost != due || context.has_mode() {
        return;
    }
    let object = ObjectKind::Framebuffer.named(framebuffer);
    let Some(framebuffer) = context.inspect(|| Live::of(context).describe(object)) else { return };
    let bind = probing.setters.borrow().get(&Setter::Framebuffer).map(|set| set.call);
    let notes = [
        report::recall_call(last_draw).map(|call| format!("the last draw was {call}")),
        bind.and_then(report::recall_call).map(|call| format!("the last choice of a framebuffer was {call}")),
    ];
    let violation = Violation::from(WindowUnused { framebuffer }).with_notes(notes.into_iter().flatten());
    let details = || Details { frame: Some(context.swaps.get() + 1), ..Details::default() };
    search.suspects.suspect(
        Charge::LostFrames,
        (&violation, false),
        false,
        &Occasion::without_arguments(name, Site::current()),
        details,
    );
}

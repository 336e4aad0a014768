//! A window that is drawn to and never swapped. A swap does not say whose window it is, so this is about the process.

use crate::context::{Context, surfaces};
use crate::dispatch::findings::{self, Culprit};
use crate::dispatch::{Call, ProcessEvent, UNLISTED};
use crate::driver::WindowSystem;
use crate::facts::Live;
use crate::probe;
use crate::report::{Doubts, Suspects};
use glvet_core::gl::enums::*;
use glvet_core::rules::empty_draw::frames::NeverSwapped;
use glvet_core::rules::frame::Frame;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// It has swapped, or has shown that it may have no need to.
static IS_EXCUSED: AtomicBool = AtomicBool::new(false);
static HAS_DRAWN: AtomicBool = AtomicBool::new(false);
static HAS_LOOPED: AtomicBool = AtomicBool::new(false);
static CHARGE: OnceLock<Suspects<()>> = OnceLock::new();

pub fn awaits_swap() -> bool {
    !IS_EXCUSED.load(Relaxed)
}

pub fn awaits_first_draw() -> bool {
    awaits_swap() && !HAS_DRAWN.load(Relaxed) && surfaces::drawable().is_some()
}

pub fn excuse() {
    if !IS_EXCUSED.swap(true, Relaxed) {
        CHARGE.get().inspect(|charge| charge.clear(()));
    }
}

pub fn in_process(event: ProcessEvent) {
    static HAS_SWAPPED: AtomicBool = AtomicBool::new(false);
    match event {
        // GLFW swaps once while it makes a window.
        ProcessEvent::Swap if !HAS_DRAWN.load(Relaxed) && !HAS_SWAPPED.swap(true, Relaxed) => {}
        ProcessEvent::Swap | ProcessEvent::OffScreenSurface => excuse(),
        ProcessEvent::Exit => _ = CHARGE.get().filter(|_| awaits_swap()).map(Suspects::convict),
    }
}

/// For a draw that is the frame's last step. With `one_is_enough`, it counts without a loop if the program then exits.
pub fn before_draw(context: &Context, call: Call, frame: &Frame, one_is_enough: bool) {
    let is_open = awaits_swap() && !HAS_LOOPED.load(Relaxed) && !context.has_mode();
    let Some(step) = frame.steps.last().filter(|step| is_open && step.framebuffer == 0) else { return };
    HAS_DRAWN.store(true, Relaxed);
    let has_looped = is_loop(frame.rounds(step.call), frame.steps.len());
    let is_due = has_looped || (one_is_enough && CHARGE.get().is_none());
    if !is_due || context.inspect(|| draws_to_back_buffer(context)).flatten() != Some(true) {
        return;
    }
    HAS_LOOPED.fetch_or(has_looped, Relaxed);
    let (charge, culprit, violation) =
        (CHARGE.get_or_init(Suspects::default), Culprit::from(call), NeverSwapped {}.into());
    let details = || findings::details(context, &culprit, &violation, None, GL_NO_ERROR, UNLISTED);
    // A program that is killed in its first frame has not had its chance to swap.
    let doubts = Doubts { needs_exit: !has_looped, ..Doubts::default() };
    charge.drop_charge(());
    charge.suspect((), &violation, doubts, &culprit.occasion(), details);
}

/// A test in a hidden window may draw a few times. Large frames must show it before their picture is given up.
fn is_loop(rounds: usize, steps: usize) -> bool {
    rounds >= 10 || (rounds >= 3 && steps >= 200)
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

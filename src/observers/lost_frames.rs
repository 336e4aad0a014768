//! Frames that are drawn but never shown: a window that gets no draws, and one that is never swapped.

use crate::context::Context;
use crate::dispatch::findings::{self, Culprit};
use crate::dispatch::{Call, Completion, Observer, ProcessEvent, Typed, UNLISTED};
use crate::driver::WindowSystem;
use crate::facts::{Cached, Live};
use crate::probe::{self, draw_framebuffer};
use crate::report::{self, Details, Doubts, Occasion, Site, Suspects};
use crate::state::slots::Slot;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Command, Footprint, ObjectKind};
use glvet_core::rules::Violation;
use glvet_core::rules::context::NameFacts;
use glvet_core::rules::empty_draw::frames::{NeverSwapped, WindowUnused};
use glvet_core::rules::empty_draw::{Role, Setter, role, usual_role};
use glvet_core::rules::framebuffer::{FramebufferFacts, Side};
use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

/// The process has swapped, or has shown that it may have no need to. It is not told which window is whose.
static NEEDS_NO_SWAP: AtomicBool = AtomicBool::new(false);
static HAS_SWAPPED: AtomicBool = AtomicBool::new(false);
static UNSWAPPED: OnceLock<Suspects<()>> = OnceLock::new();

pub struct LostFrames {
    window: Arc<Window>,
    frame: Cell<Frame>,
    /// The last choice of a framebuffer to draw to.
    last_bind: Cell<Option<Footprint>>,
}

/// The share group's part.
#[derive(Default)]
struct Window {
    unused: Suspects<()>,
    /// Something has been drawn to it.
    has_shown: AtomicBool,
    /// The swaps since then that showed nothing of what was drawn.
    lost_swaps: AtomicU32,
}

impl Slot for Window {
    fn end(&self) {
        self.unused.convict();
    }
}

/// Where the draws since the last swap went.
#[derive(Clone, Copy, Default)]
enum Frame {
    #[default]
    Empty,
    /// The last of them, and its framebuffer.
    OffScreen(Footprint, u32),
    /// Some went to the window, or were read.
    Used,
}

impl Observer for LostFrames {
    fn start(context: &Context) -> Option<Self> {
        probe::is_wanted(context).then(|| Self {
            window: context.group.slots.get(),
            frame: Cell::default(),
            last_bind: Cell::default(),
        })
    }

    fn wants(&self, command: Command, _: &dyn Typed) -> bool {
        use Role::*;
        matches!(
            usual_role(command),
            Draw | Begin | Render | Blit | Read | CallList | Restore | Set(Setter::Framebuffer)
        )
    }

    fn before(&self, context: &Context, call: Call, _: &dyn Typed) -> Option<Violation> {
        let is_awaited = !NEEDS_NO_SWAP.load(Relaxed) && UNSWAPPED.get().is_none() && !context.has_mode();
        if is_awaited && matches!(role(call.command, call.words), Role::Draw | Role::Begin) {
            await_swap(context, call);
        }
        None
    }

    fn after(&self, context: &Context, call: Call, _: &dyn Typed, completion: &mut Completion) {
        match role(call.command, call.words) {
            // A display list may draw anything anywhere.
            Role::CallList => {
                self.last_bind.take();
                self.mark_used();
            }
            // Its own finding says why the window stays empty.
            Role::Draw | Role::Blit if completion.has_failed && draw_framebuffer(context) == Some(0) => {
                self.mark_used()
            }
            _ if completion.has_failed || context.is_only_compiling() || !context.is_checked() => {}
            Role::Set(_) => self.last_bind.set(Some(call.footprint(context))),
            Role::Restore => self.last_bind.set(None),
            Role::Read => self.read(context, call),
            Role::Draw | Role::Begin | Role::Render | Role::Blit => self.write(context, call),
            _ => {}
        }
    }

    fn at_swap(&self, context: &Context, function: &'static str) {
        /// A program that has shown something may rest for a few frames, while it fills its textures.
        const PATIENCE: u32 = 30;
        let Frame::OffScreen(last_draw, framebuffer) = self.frame.take() else { return };
        let lost = self.window.lost_swaps.fetch_add(1, Relaxed) + 1;
        let due = if self.window.has_shown.load(Relaxed) { PATIENCE } else { 1 };
        if lost != due || context.has_mode() {
            return;
        }
        let object = ObjectKind::Framebuffer.named(framebuffer);
        let Some(framebuffer) = context.inspect(|| Live::of(context).describe(object)) else { return };
        let bind = self.last_bind.get().and_then(report::recall_call);
        let notes = [
            report::recall_call(last_draw).map(|call| format!("the last draw was {call}")),
            bind.map(|call| format!("the last choice of a framebuffer was {call}")),
        ];
        let violation = Violation::from(WindowUnused { framebuffer }).with_notes(notes.into_iter().flatten());
        let details = || Details { frame: Some(context.swaps.get() + 1), ..Details::default() };
        let occasion = Occasion::without_arguments(function, Site::current());
        self.window.unused.suspect((), &violation, Doubts::default(), &occasion, details);
    }

    fn in_process(event: ProcessEvent) {
        match event {
            // GLFW swaps once while it makes a window.
            ProcessEvent::Swap if UNSWAPPED.get().is_none() && !HAS_SWAPPED.swap(true, Relaxed) => {}
            ProcessEvent::Swap | ProcessEvent::OffScreenSurface => needs_no_swap(),
            ProcessEvent::Exit => _ = UNSWAPPED.get().filter(|_| !NEEDS_NO_SWAP.load(Relaxed)).map(Suspects::convict),
        }
    }
}

impl LostFrames {
    fn read(&self, context: &Context, call: Call) {
        needs_no_swap();
        let is_of_framebuffer = matches!(call.command.canonical(), Command::glReadPixels | Command::glReadnPixels);
        if !is_of_framebuffer || Cached::of(context).bound_framebuffer(Side::Read) != Some(0) {
            self.mark_used();
        }
    }

    fn write(&self, context: &Context, call: Call) {
        let is_named = call.command == Command::glBlitNamedFramebuffer;
        let framebuffer = if is_named { Some(call.argument(1)) } else { draw_framebuffer(context) };
        match (framebuffer, self.frame.get()) {
            (Some(1..), Frame::Used) => {}
            (Some(name @ 1..), _) => self.frame.set(Frame::OffScreen(call.footprint(context), name)),
            _ => self.mark_used(),
        }
    }

    fn mark_used(&self) {
        if !matches!(self.frame.replace(Frame::Used), Frame::Used) || self.window.lost_swaps.load(Relaxed) > 0 {
            self.window.has_shown.store(true, Relaxed);
            self.window.lost_swaps.store(0, Relaxed);
            self.window.unused.drop_charge(());
        }
    }
}

fn needs_no_swap() {
    if !NEEDS_NO_SWAP.load(Relaxed) {
        NEEDS_NO_SWAP.store(true, Relaxed);
        UNSWAPPED.get().inspect(|suspects| suspects.clear(()));
    }
}

/// Before a draw, until the first swap.
fn await_swap(context: &Context, call: Call) {
    if draw_framebuffer(context) == Some(0) && context.inspect(|| draws_to_back_buffer(context)).flatten() == Some(true)
    {
        let (culprit, violation) = (Culprit::from(call), NeverSwapped {}.into());
        let details = || findings::details(context, &culprit, &violation, None, GL_NO_ERROR, UNLISTED);
        UNSWAPPED.get_or_init(Suspects::default).suspect(
            (),
            &violation,
            Doubts::default(),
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

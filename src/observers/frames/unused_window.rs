//! A window that is swapped while all draws go to framebuffer objects that nothing reads.

use crate::context::Context;
use crate::dispatch::ProcessEvent;
use crate::facts::Live;
use crate::report::{self, Details, Doubts, Occasion, Site, Suspects};
use crate::state::slots::Slot;
use glvet_core::gl::{Footprint, ObjectKind};
use glvet_core::rules::Violation;
use glvet_core::rules::context::NameFacts;
use glvet_core::rules::empty_draw::frames::WindowUnused;
use glvet_core::rules::frame::Frame;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

/// The process has a pbuffer or a pixmap, whose swaps are not meant to show anything.
static MAY_BE_HEADLESS: AtomicBool = AtomicBool::new(false);

/// It belongs to the share group, since one context may show what another has drawn.
#[derive(Default)]
pub struct UnusedWindow {
    charge: Suspects<()>,
    has_delivered: AtomicBool,
    /// The swaps since then that showed nothing of what was drawn.
    lost_swaps: AtomicU32,
}

impl Slot for UnusedWindow {
    fn end(&self) {
        self.charge.convict();
    }
}

pub fn in_process(event: ProcessEvent) {
    if event == ProcessEvent::OffScreenSurface {
        MAY_BE_HEADLESS.store(true, Relaxed);
    }
}

impl UnusedWindow {
    /// Whether the context's next frame must be watched, since it may refute the charge.
    pub fn is_open(&self, context: &Context) -> bool {
        let may_show_for_another = context.group.is_shared.load(Relaxed) && !self.has_delivered.load(Relaxed);
        self.lost_swaps.load(Relaxed) > 0 || may_show_for_another
    }

    pub fn refute(&self) {
        self.has_delivered.store(true, Relaxed);
        if self.lost_swaps.swap(0, Relaxed) > 0 {
            self.charge.drop_charge(());
        }
    }

    /// `last_bind` is the last choice of a framebuffer to draw to.
    pub fn at_swap(
        &self,
        context: &Context,
        frame: &Frame,
        function: &'static str,
        last_bind: Option<Footprint>,
        looks_closely: bool,
    ) {
        let (Some(last_draw), Some(due)) = (frame.undelivered(), self.swaps_needed(context, looks_closely)) else {
            return;
        };
        if self.lost_swaps.fetch_add(1, Relaxed) + 1 != due || context.has_mode() {
            return;
        }
        let object = ObjectKind::Framebuffer.named(last_draw.framebuffer);
        let Some(framebuffer) = context.inspect(|| Live::of(context).describe(object)) else { return };
        let notes = [
            report::recall_call(last_draw.call).map(|call| format!("the last draw was {call}")),
            last_bind.and_then(report::recall_call).map(|call| format!("the last choice of a framebuffer was {call}")),
        ];
        let violation = Violation::from(WindowUnused { framebuffer }).with_notes(notes.into_iter().flatten());
        let details = || Details { frame: Some(context.swaps.get() + 1), ..Details::default() };
        let occasion = Occasion::without_arguments(function, Site::current());
        self.charge.suspect((), &violation, Doubts::default(), &occasion, details);
    }

    /// `None` where no number of them would be sure.
    fn swaps_needed(&self, context: &Context, looks_closely: bool) -> Option<u32> {
        match (self.has_delivered.load(Relaxed), looks_closely) {
            (false, true) => Some(1),
            (false, false) => (!MAY_BE_HEADLESS.load(Relaxed)).then_some(10),
            // It may rest for a while to fill its textures, and other contexts are no longer watched in every frame.
            (true, true) => (!context.group.is_shared.load(Relaxed)).then_some(30),
            (true, false) => None,
        }
    }
}

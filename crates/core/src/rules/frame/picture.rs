//! What was written where between two swaps, and what may have read it.

use super::grain::Grain;
use crate::gl::{Area, Footprint, Pixels};
use crate::rules::Violation;
use crate::rules::transform::Perspective;

#[derive(Default)]
pub struct Frame {
    pub steps: Vec<Step>,
}

pub struct Step {
    /// The one that it writes to. The window is 0.
    pub framebuffer: u32,
    pub act: Act,
    /// Where it can write.
    pub area: Area,
    pub call: Footprint,
}

pub enum Act {
    /// `wipes` says that it replaces every colour of the framebuffer.
    Clear {
        color: bool,
        depth: bool,
        wipes: bool,
    },
    Draw(Drawing),
    /// Of colours, from this framebuffer.
    Blit {
        source: u32,
    },
    /// It may read any image, or change which images a framebuffer has.
    Barrier(Barrier),
    /// It may also write anything anywhere, as a display list does.
    Unknown,
}

/// What else is known of an [`Act::Barrier`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Barrier {
    Plain,
    /// A draw or a blit to a framebuffer object, whose state was not read.
    Picture,
    /// It gives the program, or another API, what was drawn elsewhere than to the window.
    Export,
}

#[derive(Default)]
pub struct Drawing {
    pub viewport: Area,
    pub tests_depth: bool,
    pub has_depth_buffer: bool,
    pub is_blended: bool,
    /// It has no more vertices than a rectangle.
    pub is_flat: bool,
    /// Only a frame's first draws are searched for it.
    pub perspective: Option<Perspective>,
    /// The same draws are searched for this.
    pub grain: Option<Grain>,
    /// It was made again with a depth test, and that gave another picture.
    pub needs_depth_test: Option<bool>,
}

/// The window as it is about to be shown.
#[derive(Default)]
pub struct Window {
    pub area: Area,
    /// Some of its rows, if a compositor shows what is behind it.
    pub translucent_rows: Vec<Pixels>,
    pub depth_rows: Vec<Pixels>,
    pub depth_bits: i32,
}

/// What is wrong with one frame. It counts only if the next ones have it too.
pub struct Fault {
    pub violation: Violation,
    pub call: Footprint,
    /// Another call that took part, with what it did.
    pub related: Option<(&'static str, Footprint)>,
}

impl Step {
    /// Stands for all of a framebuffer of any size.
    pub const EVERYWHERE: Area = Area { x: 0, y: 0, width: 1 << 16, height: 1 << 16 };

    pub fn drawing(&self) -> Option<&Drawing> {
        if let Act::Draw(drawing) = &self.act { Some(drawing) } else { None }
    }

    /// Whether it puts a picture there, as a clear does not.
    pub fn is_picture(&self) -> bool {
        matches!(self.act, Act::Draw(_) | Act::Blit { .. })
    }

    pub fn may_paint_window(&self) -> bool {
        match self.act {
            Act::Unknown => true,
            Act::Barrier(_) | Act::Clear { color: false, .. } => false,
            _ => self.framebuffer == 0,
        }
    }

    /// Whether someone may get to see what the program draws, by the window or otherwise.
    pub fn may_deliver(&self) -> bool {
        matches!(self.act, Act::Unknown | Act::Barrier(Barrier::Export)) || (self.framebuffer == 0 && self.is_picture())
    }

    pub(super) fn fault(&self, violation: impl Into<Violation>) -> Fault {
        Fault { violation: violation.into(), call: self.call, related: None }
    }
}

impl Frame {
    pub fn has_unknown(&self) -> bool {
        self.steps.iter().any(|step| matches!(step.act, Act::Unknown))
    }

    pub fn draws(&self) -> impl Iterator<Item = (&Step, &Drawing)> {
        self.steps.iter().filter_map(|step| Some((step, step.drawing()?)))
    }

    pub fn pictures_in_window(&self) -> impl DoubleEndedIterator<Item = &Step> {
        self.steps.iter().filter(|step| step.framebuffer == 0 && step.is_picture())
    }

    /// The last picture, if all went to framebuffer objects and stayed there.
    pub fn undelivered(&self) -> Option<&Step> {
        let is_picture = |step: &&Step| step.is_picture() || matches!(step.act, Act::Barrier(Barrier::Picture));
        self.steps.iter().rfind(is_picture).filter(|_| !self.steps.iter().any(Step::may_deliver))
    }

    /// How often the window's colours were cleared, and then drawn to by this call.
    pub fn rounds(&self, draw: Footprint) -> usize {
        let clears_window = |step: &Step| step.framebuffer == 0 && matches!(step.act, Act::Clear { color: true, .. });
        let is_it = |step: &Step| step.framebuffer == 0 && step.call == draw;
        self.steps.split(clears_window).skip(1).filter(|round| round.iter().any(is_it)).count()
    }

    pub fn depth_clear(&self, framebuffer: u32) -> Option<&Step> {
        let clears_depth = |step: &&Step| matches!(step.act, Act::Clear { depth: true, .. });
        self.steps.iter().filter(|step| step.framebuffer == framebuffer).find(clears_depth)
    }
}

pub(super) fn name_of(framebuffer: u32) -> String {
    if framebuffer == 0 { "the window".into() } else { format!("framebuffer {framebuffer}") }
}

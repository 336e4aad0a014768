//! What a context keeps for the search for empty draws.

use crate::dispatch::Recording;
use crate::report::{Site, Suspects};
use crate::state::objects::Map;
use crate::state::slots::Slot;
use glvet_core::gl::{Footprint, Pixels};
use glvet_core::record::{Severity, Weight};
use glvet_core::rules::Violation;
use glvet_core::rules::empty_draw::{DrawState, Setter};
use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::time::Instant;

/// The draws of one site, with one program or pipeline. Draws of no vertices are judged apart from the others.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Charge {
    pub site: u64,
    pub program: u32,
    pub has_vertices: bool,
}

impl Slot for Suspects<Charge> {
    fn end(&self) {
        self.convict();
    }
}

#[derive(Default)]
pub struct EmptyDraws {
    /// The share group's.
    pub suspects: Arc<Suspects<Charge>>,
    /// Of the running call.
    pub probe: Cell<Option<Box<Probe>>>,
    /// The suspect that the running call has become.
    pub charged: Cell<Option<Charge>>,
    /// The sites that are known to need no more probing.
    pub cleared: RefCell<Map<Charge, ()>>,
    /// The call that set each last.
    pub setters: RefCell<Map<Setter, Setting>>,
    /// The last framebuffer that the suspects were told has got something.
    pub marked: Cell<Option<u32>>,
    pub explained: Cell<Explained>,
    pub primitive: RefCell<Option<Primitive>>,
    /// The one whose query is open.
    pub batch: RefCell<Option<Batch>>,
    /// Those whose results have not been read.
    pub awaited: RefCell<Vec<Batch>>,
}

#[derive(Clone, Copy)]
pub struct Setting {
    pub call: Footprint,
    /// What a clear has written.
    pub value: Option<[f32; 4]>,
    /// The context's swaps before it.
    pub frame: u64,
}

/// How much the findings of the running call already say about a draw that is not seen.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Explained {
    #[default]
    Nothing,
    Colour,
    Everything,
}

impl Explained {
    pub fn by(violation: &Violation) -> Self {
        // A draw that reads past a buffer is not made a second time either.
        let is_about_input = matches!(violation.rule().family(), "vertex-input" | "draw-setup" | "block" | "transform");
        match violation.rule().family() {
            _ if violation.weight() == Weight::Maybe => Self::Nothing,
            _ if is_about_input || violation.severity() == Severity::Error || violation.would_crash() => {
                Self::Everything
            }
            "portability" => Self::Nothing,
            _ => Self::Colour,
        }
    }
}

/// A draw that is being probed.
pub struct Probe {
    pub charge: Charge,
    pub state: DrawState,
    pub gauge: Gauge,
    /// Only for a site that is a suspect already.
    pub started: Option<Instant>,
}

/// What shows whether a draw has changed anything.
pub enum Gauge {
    /// The state says that it cannot.
    Needless,
    /// What it can write, as that was before, with the draw buffer of each colour image.
    Images(Vec<(Option<u32>, Pixels)>),
    /// An occlusion query.
    Count(u32),
}

/// One occlusion query for a run of draws from an old suspect.
pub struct Batch {
    pub query: u32,
    pub charge: Charge,
    pub framebuffer: Option<u32>,
    /// Those after the first.
    pub draws: u64,
}

/// A probe from `glBegin` to `glEnd`.
pub struct Primitive {
    pub probe: Box<Probe>,
    pub site: Site,
    pub recording: Recording,
}

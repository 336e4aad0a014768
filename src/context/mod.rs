//! What is known of each context, and the course of a call: check, forward, record.

mod bindings;
mod call;
mod debug_output;
mod dispatch;
mod draw;
mod explain;
mod facts;
mod findings;
mod hook;
mod hooks;
mod leaks;
mod legacy;
pub mod lifecycle;
mod objects;
mod profile;
mod program;
mod share_group;
mod texture;
pub mod thread;

pub use call::Word;
pub use dispatch::{Handler, enter, guard};
pub use findings::UNKNOWN_COMMANDS_IN_USE;
pub use hooks::handler;

use crate::driver::{Driver, Function, GetError};
use crate::report;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Command, Device, Version};
use glvet_core::rules::SampleCounts;
use glvet_core::rules::texture_region::Precedent;
use objects::Objects;
use share_group::ShareGroup;
use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

type Map<K, V> = std::collections::HashMap<K, V, foldhash::fast::FixedState>;

/// The reasons for which a call cannot take the fast path, one bit each.
mod detour {
    /// A call is in the driver, so another can only come from the program's debug callback.
    pub const FORWARDING: u8 = 1;
    /// A call from the callback took the outer call's error from the driver.
    pub const OUTER_ERROR: u8 = 1 << 1;
    /// Between `glBegin` and `glEnd`, where glvet may make no call of its own.
    pub const PRIMITIVE: u8 = 1 << 2;
    /// A display list was called that may have begun or ended a primitive.
    pub const MAYBE_PRIMITIVE: u8 = 1 << 3;
    /// A display list is being compiled, so most calls are not executed now.
    pub const COMPILING: u8 = 1 << 4;
    /// No rules apply. The driver's errors are still reported.
    pub const UNCHECKED: u8 = 1 << 5;
    pub const LOST: u8 = 1 << 6;
}

/// The families that cost something even when they find nothing, and whether each is on.
struct Checks {
    completeness: bool,
    feedback: bool,
    /// Either of those two.
    sampling: bool,
    shaders: bool,
}

impl Checks {
    fn from_settings() -> Self {
        let [completeness, feedback, shaders] = ["texture-incomplete", "feedback-loop", "shader-failed"]
            .map(|family| report::settings().checks_family(family));
        Self { completeness, feedback, sampling: completeness || feedback, shaders }
    }
}

/// One GL context. No borrow of its parts is held while the driver runs, since the driver may call back.
// C layout keeps the fields of the fast path in one cache line.
#[repr(C)]
pub struct Context {
    detours: Cell<u8>,
    /// The error flag as the program sees it.
    error: Cell<u32>,
    /// The driver's `glGetError`, or a stand-in that finds nothing if polling is off.
    poll: GetError,
    outer_error: Cell<u32>,
    driver: Driver,
    polls: bool,
    checks: Checks,
    /// A draw of this pass has raised a provisional finding.
    has_provisional: Cell<bool>,
    /// The driver cannot be left to judge an invalid call, so even a tolerated one is refused.
    is_strict: bool,
    /// As the program sees it.
    device: Device,
    profile: Option<Box<profile::Profile>>,
    group: Arc<ShareGroup>,
    bindings: bindings::Bindings,
    textures: Objects<texture::Texture>,
    renderbuffers: Objects<()>,
    buffers: Objects<bindings::Buffer>,
    samplers: Objects<texture::Sampler>,
    programs: Objects<program::Program>,
    sample_counts: RefCell<Map<(u32, u32), SampleCounts>>,
    last_upload: Cell<Option<Precedent>>,
    legacy: legacy::State,
    debug: debug_output::State,
    /// The driver's function for each command that this context offers and has been called with.
    functions: [Cell<Option<Function>>; Command::COUNT],
}

// SAFETY: a context is used only by the thread that it is current on, and the window system, which
// allows one such thread at a time, orders the hand-over.
unsafe impl Send for Context {}
// SAFETY: as above.
unsafe impl Sync for Context {}

impl Context {
    /// `checked` is false for a context whose creation glvet did not see.
    fn new(driver: Driver, device: Device, group: Arc<ShareGroup>, checked: bool) -> Arc<Self> {
        extern "C" fn no_error() -> u32 {
            GL_NO_ERROR
        }
        let poll = driver.error_function().filter(|_| report::settings().checks_family("driver"));
        let has_rules = checked && device.version >= Version(2, 0);
        group.is_partly_seen.fetch_or(!has_rules, Relaxed);
        let is_strict = driver.skips_validation(&device);
        let (device, profile) = if has_rules { profile::Profile::apply(device) } else { (device, None) };
        Arc::new(Self {
            detours: Cell::new(if has_rules { 0 } else { detour::UNCHECKED }),
            error: Cell::new(GL_NO_ERROR),
            poll: poll.unwrap_or(no_error),
            outer_error: Cell::new(GL_NO_ERROR),
            is_strict,
            profile,
            driver,
            polls: poll.is_some(),
            device,
            bindings: bindings::Bindings::new(),
            textures: Objects::new(&group.textures),
            renderbuffers: Objects::new(&group.renderbuffers),
            buffers: Objects::new(&group.buffers),
            samplers: Objects::new(&group.samplers),
            programs: Objects::new(&group.programs),
            has_provisional: Cell::new(false),
            checks: Checks::from_settings(),
            group,
            sample_counts: RefCell::default(),
            last_upload: Cell::new(None),
            legacy: legacy::State::default(),
            debug: debug_output::State::default(),
            functions: [const { Cell::new(None) }; _],
        })
    }

    /// The device that answers glvet's own queries, whatever the profile.
    fn native(&self) -> &Device {
        self.profile.as_ref().map_or(&self.device, |profile| &profile.native)
    }

    pub fn is_checked(&self) -> bool {
        !self.is(detour::UNCHECKED | detour::LOST)
    }

    /// Whether any of `detours` holds.
    #[inline]
    fn is(&self, detours: u8) -> bool {
        self.detours.get() & detours != 0
    }

    #[inline]
    fn set(&self, detours: u8) {
        self.detours.set(self.detours.get() | detours);
    }

    #[inline]
    fn clear(&self, detours: u8) {
        self.detours.set(self.detours.get() & !detours);
    }

    #[inline]
    fn poll(&self) -> u32 {
        // SAFETY: `glGetError` takes nothing, and this context is current.
        unsafe { (self.poll)() }
    }

    /// The first error is the one kept, whoever raised it.
    fn record(&self, error: u32) {
        if self.error.get() == GL_NO_ERROR {
            self.error.set(error);
        }
        if error == GL_CONTEXT_LOST {
            self.set(detour::LOST);
        }
    }

    /// Moves the driver's error, if it has one, into the flag, and returns it.
    fn collect_error(&self) -> u32 {
        let error = self.driver.take_error();
        self.record(error);
        error
    }

    /// Runs queries of glvet's own. Should the driver object to one, the program does not see the
    /// error, and the answer is not trusted.
    fn inspect<T>(&self, queries: impl FnOnce() -> T) -> Option<T> {
        self.collect_error();
        let answer = (!self.is(detour::LOST)).then(queries)?;
        match self.driver.take_error() {
            GL_NO_ERROR => return Some(answer),
            GL_CONTEXT_LOST => self.record(GL_CONTEXT_LOST),
            _ => {}
        }
        None
    }
}

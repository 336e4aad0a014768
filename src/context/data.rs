//! One context.

use super::profile::Profile;
use super::request::Request;
use super::{familiarity, mode};
use crate::driver::{Driver, Function, GetError, Scope, Tools};
use crate::report;
use crate::state::bindings::{Bindings, Stale};
use crate::state::buffer::Buffer;
use crate::state::debug::DebugOutput;
use crate::state::history::{Owner, Tenure};
use crate::state::legacy::Legacy;
use crate::state::objects::{Held, Objects};
use crate::state::own_draws::OwnDraws;
use crate::state::program::Program;
use crate::state::query::{Feedback, Query};
use crate::state::share_group::ShareGroup;
use crate::state::texture::{Sampler, Texture};
use crate::state::unknown::UnknownCalls;
use crate::state::vertex_array::VertexArray;
use crate::system::stack::with_room;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Command, Device, ObjectKind, Version};
use glvet_core::rules::Level;
use glvet_core::rules::context::driver::InvalidOperation;
use glvet_core::rules::draw::sampler_use;
use glvet_core::rules::draw::{feedback_loop, texture_incomplete};
use glvet_core::rules::program::shader_failed;
use glvet_core::rules::texture::SampleCounts;
use glvet_core::rules::{self, Rule};
use std::any::Any;
use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// The families that cost something even when they find nothing, and whether each is on.
pub struct Checks {
    pub feedback: bool,
    /// That, the completeness of textures, or the types of samplers.
    pub sampling: bool,
    pub shaders: bool,
    /// Some rule about draws that only `thorough` has is on.
    pub review: bool,
}

impl Checks {
    fn from_settings() -> Self {
        let is_on = |rule: &Rule| rule.level == Level::Thorough && report::settings().checks(rule);
        let review = rules::all().any(is_on);
        let [completeness, feedback, types, shaders] =
            [&texture_incomplete::NoStorage, &feedback_loop::SameLevel, &sampler_use::WrongType, &shader_failed::Link]
                .map(|rule| report::settings().checks(rule));
        Self { feedback, sampling: completeness || feedback || types, shaders, review }
    }
}

/// One GL context. No borrow of its parts is held while a call of the program's is forwarded, since the
/// driver may call back.
// C layout keeps the fields of the fast path in one cache line.
#[repr(C)]
pub struct Context {
    pub modes: Cell<u8>,
    /// The error flag as the program sees it.
    pub error: Cell<u32>,
    /// The driver's `glGetError`, or a stand-in that finds nothing if polling is off.
    poll: GetError,
    /// No level, profile or KHR_no_error calls for more than the cache's facts before the driver.
    pub trusts_cache: bool,
    pub is_inspecting: Cell<bool>,
    /// See [`mode::OUTER_ERROR`].
    pub outer_error: Cell<u32>,
    pub driver: Driver,
    pub polls: bool,
    pub checks: Checks,
    /// A draw of this pass has raised a provisional finding.
    pub has_provisional: Cell<bool>,
    /// A KHR_no_error context, whose driver cannot be left to judge an invalid call.
    pub is_strict: bool,
    pub is_thorough: bool,
    /// Reads past a buffer are safe.
    pub is_robust: bool,
    /// As the program sees it.
    pub device: Device,
    pub profile: Option<Box<Profile>>,
    pub request: Option<Request>,
    /// Counts the errors of calls, which the flag does not.
    pub errors: Cell<u32>,
    pub group: Arc<ShareGroup>,
    /// Their type is known to `dispatch`, which lies above.
    pub observers: OnceCell<Box<dyn Any>>,
    tools: OnceCell<Box<Tools>>,
    /// Its `GL_CONTEXT_FLAGS`.
    flags: u32,
    pub bindings: Bindings,
    pub textures: Objects<Texture>,
    pub renderbuffers: Objects<()>,
    pub buffers: Objects<Buffer>,
    pub samplers: Objects<Sampler>,
    pub programs: Objects<Program>,
    owner: Tenure,
    pub vertex_arrays: Objects<VertexArray>,
    pub queries: Objects<Query>,
    pub feedbacks: Objects<Feedback>,
    pub framebuffers: Objects<()>,
    pub pipelines: Objects<()>,
    /// By target and format. A program uses a handful.
    pub sample_counts: RefCell<Vec<((u32, u32), SampleCounts)>>,
    pub legacy: Legacy,
    pub own_draws: OwnDraws,
    pub debug: DebugOutput,
    pub unknown: UnknownCalls,
    pub swaps: Cell<u64>,
    /// At `thorough`, those of the commands that make up every frame.
    pub routine_calls: Cell<u32>,
    /// The driver's function for each command that this context offers and has been called with, and that no observer wants.
    pub functions: [Cell<Option<Function>>; Command::COUNT],
}

// SAFETY: a context is used only by the thread that it is current on, and the window system, which
// allows one such thread at a time, orders the hand-over.
unsafe impl Send for Context {}
// SAFETY: as above.
unsafe impl Sync for Context {}

impl Context {
    /// `checked` is false for a context whose creation glvet did not see.
    pub fn new(
        driver: Driver,
        device: Device,
        group: Arc<ShareGroup>,
        checked: bool,
        request: Option<Request>,
    ) -> Arc<Self> {
        extern "C" fn no_error() -> u32 {
            GL_NO_ERROR
        }
        let poll = driver.error_function().filter(|_| report::settings().checks(&InvalidOperation));
        let has_rules = checked && device.version >= Version(2, 0) && !driver.can_gain_extensions(&device);
        if !has_rules {
            group.lose_sight();
        }
        let flags = driver.context_flags(&device);
        let (is_strict, is_thorough) =
            (flags & GL_CONTEXT_FLAG_NO_ERROR_BIT != 0, report::settings().level >= Level::Thorough);
        let (device, profile) = if has_rules { Profile::apply(device) } else { (device, None) };
        let has_other_device = has_rules && (report::settings().measures_needs || report::settings().profile.is_some());
        let checks = Checks::from_settings();
        Arc::new(Self {
            modes: Cell::new(if has_rules { 0 } else { mode::UNCHECKED }),
            error: Cell::new(GL_NO_ERROR),
            poll: poll.unwrap_or(no_error),
            is_inspecting: Cell::new(false),
            outer_error: Cell::new(GL_NO_ERROR),
            trusts_cache: !(is_strict || is_thorough || checks.review || has_other_device),
            is_strict,
            is_thorough: is_thorough || checks.review,
            is_robust: has_rules && driver.is_robust(&device),
            checks,
            profile,
            request,
            errors: Cell::new(0),
            driver,
            polls: poll.is_some(),
            device,
            bindings: Bindings::new(),
            textures: Objects::new(&group.textures),
            renderbuffers: Objects::new(&group.renderbuffers),
            buffers: Objects::new(&group.buffers),
            samplers: Objects::new(&group.samplers),
            programs: Objects::new(&group.programs),
            owner: Tenure::default(),
            vertex_arrays: Objects::new(&Arc::default()),
            queries: Objects::new(&Arc::default()),
            feedbacks: Objects::new(&Arc::default()),
            framebuffers: Objects::new(&Arc::default()),
            pipelines: Objects::new(&Arc::default()),
            has_provisional: Cell::new(false),
            group,
            observers: OnceCell::new(),
            tools: OnceCell::new(),
            flags,
            sample_counts: RefCell::default(),
            legacy: Legacy::default(),
            own_draws: OwnDraws::default(),
            debug: DebugOutput::default(),
            unknown: UnknownCalls::default(),
            swaps: Cell::new(0),
            routine_calls: Cell::new(0),
            functions: [const { Cell::new(None) }; _],
        })
    }

    /// The device that answers glvet's own queries, whatever the profile.
    pub fn native(&self) -> &Device {
        self.profile.as_ref().map_or(&self.device, |profile| &profile.native)
    }

    pub fn is_checked(&self) -> bool {
        !self.is(mode::UNCHECKED | mode::LOST)
    }

    #[inline]
    pub fn owner_of(&self, kind: ObjectKind) -> Owner {
        if kind.is_shared() { self.group.owner.0 } else { self.owner.0 }
    }

    /// An object that this context has used before, and that certainly still exists.
    #[inline(always)]
    pub fn known<T: Default>(&self, objects: &Objects<T>, name: u32) -> Option<Held<T>> {
        objects.cached(name).filter(|held| held.exists() && !self.group.is_partly_seen())
    }

    #[inline]
    pub fn epoch(&self) -> u32 {
        self.group.epoch.load(Relaxed)
    }

    /// Drops cached state that something which glvet cannot follow may have changed.
    pub fn forget(&self, stale: Stale) {
        self.bindings.forget(stale);
        if stale >= Stale::Objects {
            self.group.epoch.fetch_add(1, Relaxed);
            self.group.count_change();
        }
    }

    /// For after a call whose effects glvet cannot follow at all.
    pub fn lose_track(&self) {
        self.group.lose_sight();
        self.forget(Stale::Everything);
    }

    /// Whether calls go into a display list, and are not executed too.
    pub fn is_only_compiling(&self) -> bool {
        self.is(mode::COMPILING) && self.legacy.compiles_only.get()
    }

    #[inline]
    pub fn has_mode(&self) -> bool {
        self.modes.get() != 0
    }

    /// Whether any of `modes` holds.
    #[inline]
    pub fn is(&self, modes: u8) -> bool {
        self.modes.get() & modes != 0
    }

    #[inline]
    pub fn set(&self, modes: u8) {
        self.modes.set(self.modes.get() | modes);
    }

    #[inline]
    pub fn clear(&self, modes: u8) {
        self.modes.set(self.modes.get() & !modes);
    }

    #[inline]
    pub fn poll(&self) -> u32 {
        // SAFETY: `glGetError` takes nothing, and this context is current.
        unsafe { (self.poll)() }
    }

    /// The first error is the one kept, whoever raised it.
    pub fn record(&self, error: u32) {
        self.errors.update(|errors| errors.wrapping_add((error != GL_NO_ERROR).into()));
        if self.error.get() == GL_NO_ERROR {
            self.error.set(error);
        }
        if error == GL_CONTEXT_LOST {
            self.set(mode::LOST);
        }
    }

    /// Moves the driver's error, if it has one, into the flag, and returns it.
    pub fn collect_error(&self) -> u32 {
        let error = self.driver.take_error();
        self.record(error);
        error
    }

    /// As [`Self::inspect`], for work that changes state and makes objects. Nothing of it is left behind.
    /// It is not done in state that glvet does not understand.
    pub fn with_tools<T>(&self, work: impl FnOnce(&Scope) -> Option<T>) -> Option<T> {
        familiarity::allows_tools(self.flags, &self.group).then(|| self.finish_with_tools(work))?
    }

    /// Whether that would run. Asking first spares the user its note, for work that they have not asked for.
    pub fn is_familiar(&self) -> bool {
        familiarity::unfamiliar_state(self.flags, &self.group).is_none()
    }

    /// [`Self::with_tools`] in any state, for ending a measurement that glvet has begun.
    pub fn finish_with_tools<T>(&self, work: impl FnOnce(&Scope) -> Option<T>) -> Option<T> {
        let (driver, device) = (&self.driver, self.native());
        self.inspect(|| {
            let tools = self.tools.get_or_init(|| Box::new(Tools::load(driver, device)));
            driver.quietly(|| work(&tools.scope(driver, device)?))
        })?
    }

    /// Runs queries of glvet's own. Should the driver object to one, the program does not see the
    /// error, and the answer is not trusted.
    pub fn inspect<T>(&self, queries: impl FnOnce() -> T) -> Option<T> {
        if self.is_inspecting.get() {
            // An error now would be glvet's own, which is for the outer call to take.
            return Some(queries());
        }
        self.collect_error();
        if self.is(mode::LOST) {
            return None;
        }
        self.is_inspecting.set(true);
        let answer = with_room(queries);
        self.is_inspecting.set(false);
        match self.driver.take_error() {
            GL_NO_ERROR => return Some(answer),
            GL_CONTEXT_LOST => self.record(GL_CONTEXT_LOST),
            _ => {}
        }
        None
    }
}

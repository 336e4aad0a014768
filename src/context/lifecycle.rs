//! Following contexts as the window system creates them, makes them current and destroys them.

use super::request::Request;
use super::{Context, thread};
use crate::driver::{self, Driver, Module, WindowSystem};
use crate::report;
use crate::state::share_group::ShareGroup;
use glvet_core::gl::Command;
use glvet_core::gl::enums::*;
use glvet_core::record::Record;
use glvet_core::rules::context::no_context::Absence;
use parking_lot::Mutex;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The window system's name for a context. Names are used again after a context is destroyed.
pub type Handle = (WindowSystem, usize);

struct Known {
    display: usize,
    group: Arc<ShareGroup>,
    saw_creation: bool,
    request: Option<Request>,
    /// Made when it is first current, since only then can the driver be asked about it.
    context: Option<Arc<Context>>,
    /// How often its display may have been terminated since it was last made current.
    terminations: u32,
}

/// Nothing is dropped while this is locked, since the end of a share group may be reported.
static CONTEXTS: Mutex<BTreeMap<Handle, Known>> = Mutex::new(BTreeMap::new());

/// For each EGL display, its `eglInitialize` calls less its `eglTerminate` calls.
static INITIALIZATIONS: Mutex<BTreeMap<usize, u64>> = Mutex::new(BTreeMap::new());

static HAS_DESTROYED: AtomicBool = AtomicBool::new(false);

/// Whether any context of the process may have been destroyed.
pub fn has_destroyed() -> bool {
    HAS_DESTROYED.load(Relaxed)
}

/// Why this thread has no context.
pub fn absence() -> Absence {
    let contexts = CONTEXTS.lock();
    match thread::former() {
        Some(handle) if contexts.contains_key(&handle) => Absence::Released,
        Some(_) => Absence::Destroyed,
        None if contexts.is_empty() && !has_destroyed() => Absence::NoneCreated,
        None => Absence::NeverCurrent,
    }
}

pub fn initialized(display: usize) {
    *INITIALIZATIONS.lock().entry(display).or_default() += 1;
}

fn unseen(display: usize) -> Known {
    Known { display, group: ShareGroup::new(true), saw_creation: false, request: None, context: None, terminations: 0 }
}

pub fn created(handle: Handle, display: usize, shares_with: usize, request: Option<Request>) {
    let mut contexts = CONTEXTS.lock();
    let group = match shares_with {
        0 => ShareGroup::new(false),
        other => contexts.entry((handle.0, other)).or_insert_with(|| unseen(display)).group.clone(),
    };
    group.is_shared.fetch_or(shares_with != 0, Relaxed);
    let stale =
        contexts.insert(handle, Known { display, group, saw_creation: true, request, context: None, terminations: 0 });
    drop(contexts);
    drop(stale);
}

/// A null handle releases the thread's context. `start` gets one that was never current before.
pub fn made_current(handle: Handle, display: usize, start: fn(&Context)) {
    match (handle, thread::handle()) {
        // It may have been destroyed meanwhile, and live on only because it is current.
        (_, Some(current)) if current == handle && !is_reused(handle) => {}
        ((system, 0), Some((current_system, _))) if system != current_system => {}
        ((_, 0), _) => thread::replace(handle, None),
        _ => {
            let context = context_for(handle, display, start);
            let is_understood = context.is_some();
            thread::replace(handle, context);
            if !is_understood {
                thread::pass_through();
            }
        }
    }
}

/// Whether the handle of this thread's context now stands for a newer one.
fn is_reused(handle: Handle) -> bool {
    let is_current =
        |context: &Arc<Context>| thread::current().is_some_and(|current| std::ptr::eq(current, &**context));
    CONTEXTS.lock().get(&handle).is_some_and(|known| !known.context.as_ref().is_some_and(is_current))
}

fn context_for(handle: Handle, display: usize, start: fn(&Context)) -> Option<Arc<Context>> {
    let (group, saw_creation, request) = match CONTEXTS.lock().entry(handle).or_insert_with(|| unseen(display)) {
        Known { context: Some(context), terminations, .. } => {
            *terminations = 0;
            return Some(context.clone());
        }
        known => (known.group.clone(), known.saw_creation, known.request.take()),
    };
    if is_made_current_by_the_gl_itself() {
        return None;
    }
    let (driver, device) = thread::suspended(|| Driver::connect(handle.0))?;
    let string = |query| driver.string(query).unwrap_or_default();
    let level = Some(report::settings().level.to_string());
    report::context_seen(|| Record::Context { gl_version: string(GL_VERSION), renderer: string(GL_RENDERER), level });
    let context = Context::new(driver, device, group, saw_creation, request);
    start(&context);
    if let Some(known) = CONTEXTS.lock().get_mut(&handle) {
        known.context = Some(context.clone());
    }
    Some(context)
}

/// A GL that is built on another, as gl4es is on OpenGL ES, makes contexts of its own, even before it has started up.
/// Asking about one of those would call back into it.
fn is_made_current_by_the_gl_itself() -> bool {
    let caller = report::program_frames(1).pop().and_then(|caller| Module::of_code(caller.address));
    let gl = driver::after_glvet(Command::glGetString.c_name()).next();
    caller.zip(gl).is_some_and(|(caller, (gl, _))| caller.bias == gl.bias)
}

/// At exit, the share groups that are left end too.
pub fn end_groups() {
    // Another thread may have been stopped while it held the lock.
    let Some(contexts) = CONTEXTS.try_lock_for(std::time::Duration::from_millis(100)) else { return };
    let groups: Vec<_> = contexts.values().map(|known| known.group.clone()).collect();
    drop(contexts);
    groups.iter().chain(thread::current().map(|context| &context.group)).for_each(|group| group.slots.end());
}

/// Contexts that are about to be destroyed. They are forgotten beforehand, because another thread
/// can be given the same handle as soon as the driver is done. One that is current lives on with its thread.
pub struct Doomed(BTreeMap<Handle, Known>);

impl Doomed {
    pub fn context(handle: Handle) -> Self {
        HAS_DESTROYED.store(true, Relaxed);
        Self(CONTEXTS.lock().remove_entry(&handle).into_iter().collect())
    }

    /// With EGL_KHR_display_reference, a display lasts until it has been terminated as often as it was
    /// initialized. Asking whether this one does would show in the program's EGL debug callback. So
    /// its contexts are kept for a while in any case: one that has died cannot be made current.
    pub fn display(system: WindowSystem, display: usize) -> Self {
        const PATIENCE: u32 = 64;
        HAS_DESTROYED.store(true, Relaxed);
        let remaining = INITIALIZATIONS.lock().get_mut(&display).map_or(0, |count| {
            *count = count.saturating_sub(1);
            *count
        });
        let is_doomed = |handle: &Handle, known: &mut Known| {
            let is_on_display = handle.0 == system && known.display == display;
            known.terminations += u32::from(is_on_display);
            is_on_display && (remaining == 0 || known.terminations > PATIENCE)
        };
        Self(CONTEXTS.lock().extract_if(.., is_doomed).collect())
    }

    /// For when the driver did not destroy them after all.
    pub fn spare(mut self) {
        CONTEXTS.lock().append(&mut self.0);
    }
}

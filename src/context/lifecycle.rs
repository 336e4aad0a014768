//! Following contexts as the window system creates them, makes them current and destroys them.

use super::{Context, Group, thread};
use crate::driver::{Driver, WindowSystem};
use crate::report;
use glvet_core::gl::enums::*;
use glvet_core::record::Record;
use parking_lot::Mutex;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The window system's name for a context. Names are used again after a context is destroyed.
pub type Handle = (WindowSystem, usize);

struct Known {
    display: usize,
    group: Group,
    saw_creation: bool,
    /// Made when it is first current, since only then can the driver be asked about it.
    context: Option<Arc<Context>>,
}

/// Nothing is dropped while this is locked, since the end of a share group may be reported.
static CONTEXTS: Mutex<BTreeMap<Handle, Known>> = Mutex::new(BTreeMap::new());

fn unseen(display: usize) -> Known {
    Known { display, group: Group::new(true), saw_creation: false, context: None }
}

pub fn created(handle: Handle, display: usize, shares_with: usize) {
    let mut contexts = CONTEXTS.lock();
    let group = match shares_with {
        0 => Group::new(false),
        other => contexts.entry((handle.0, other)).or_insert_with(|| unseen(display)).group.clone(),
    };
    let stale = contexts.insert(handle, Known { display, group, saw_creation: true, context: None });
    drop(contexts);
    drop(stale);
}

/// A null handle releases the thread's context.
pub fn made_current(handle: Handle, display: usize) {
    match (handle, thread::handle()) {
        // It may have been destroyed meanwhile, and live on only because it is current.
        (_, Some(current)) if current == handle => {}
        ((system, 0), Some((current_system, _))) if system != current_system => {}
        ((_, 0), _) => thread::replace(handle, None),
        _ => {
            let context = context_for(handle, display);
            let is_understood = context.is_some();
            thread::replace(handle, context);
            if !is_understood {
                thread::pass_through();
            }
        }
    }
}

fn context_for(handle: Handle, display: usize) -> Option<Arc<Context>> {
    let (group, saw_creation) = match CONTEXTS.lock().entry(handle).or_insert_with(|| unseen(display)) {
        Known { context: Some(context), .. } => return Some(context.clone()),
        known => (known.group.clone(), known.saw_creation),
    };
    let (driver, device) = thread::suspended(Driver::connect)?;
    let string = |query| driver.string(query).unwrap_or_default();
    report::context_seen(|| Record::Context { gl_version: string(GL_VERSION), renderer: string(GL_RENDERER) });
    let context = Context::new(driver, device, group, saw_creation);
    if let Some(known) = CONTEXTS.lock().get_mut(&handle) {
        known.context = Some(context.clone());
    }
    Some(context)
}

/// At exit, the share groups that are left end too.
pub fn report_leaks() {
    // Another thread may have been stopped while it held the lock.
    let Some(contexts) = CONTEXTS.try_lock_for(std::time::Duration::from_millis(100)) else { return };
    let known = contexts.values().map(|known| &known.group.leaks);
    let accounts: Vec<_> = known.chain(thread::current().map(|context| &context.leaks)).flatten().cloned().collect();
    drop(contexts);
    accounts.iter().for_each(|leaks| leaks.report());
}

/// Contexts that are about to be destroyed. They are forgotten beforehand, because another thread
/// can be given the same handle as soon as the driver is done. One that is current lives on with its thread.
pub struct Doomed(BTreeMap<Handle, Known>);

impl Doomed {
    pub fn context(handle: Handle) -> Self {
        Self(CONTEXTS.lock().remove_entry(&handle).into_iter().collect())
    }

    pub fn display(system: WindowSystem, display: usize) -> Self {
        Self(CONTEXTS.lock().extract_if(.., |handle, known| handle.0 == system && known.display == display).collect())
    }

    /// For when the driver did not destroy them after all.
    pub fn spare(mut self) {
        CONTEXTS.lock().append(&mut self.0);
    }
}

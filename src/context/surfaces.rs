//! What has become of the window system's displays, surfaces and contexts: who has each current, and who destroyed it.

use super::thread;
use crate::driver::WindowSystem;
use crate::report::{self, Place, Site};
use glvet_core::rules::window_system::failures::{Display, Standing};
use glvet_core::text;
use parking_lot::Mutex;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Display,
    Context,
    Surface,
}

pub type Name = (WindowSystem, Kind, usize);

/// What an EGL display is on.
#[derive(Clone, Copy, Default)]
pub enum Platform {
    /// With Xlib's display.
    X11(usize),
    Wayland,
    #[default]
    Other,
}

#[derive(Clone, Default)]
struct Entry {
    /// The function that destroyed it, and its caller.
    ending: Option<(&'static str, Arc<Place>)>,
    holder: Option<Holder>,
    platform: Platform,
    is_uninitialised: bool,
    /// A compositor blends it with what is behind. In GLX, that goes with the context's config.
    is_translucent: bool,
    /// For a surface, the last context that drew to it.
    context: usize,
    /// Something may be drawn to it that this context does not see.
    is_shared: bool,
    /// The swaps since it was last current.
    idle_swaps: u32,
}

#[derive(Clone, Copy)]
struct Holder {
    /// As in [`thread::turn`]. A forked child keeps it.
    thread: usize,
    id: i32,
    /// For a surface, whether it is drawn to and not only read.
    is_drawn_to: bool,
}

/// The surface that this thread draws to.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Drawable {
    pub handle: usize,
    pub is_shared: bool,
    pub is_translucent: bool,
}

static ENTRIES: Mutex<BTreeMap<Name, Entry>> = Mutex::new(BTreeMap::new());

/// A forked child may find the lock taken for good.
fn with_entries<T>(work: impl FnOnce(&mut BTreeMap<Name, Entry>) -> T) -> Option<T> {
    ENTRIES.try_lock_for(Duration::from_millis(20)).map(|mut entries| work(&mut entries))
}

fn change(name: Name, work: impl FnOnce(&mut Entry)) {
    const MAX_ENTRIES: usize = 1024;
    with_entries(|entries| {
        if entries.len() >= MAX_ENTRIES {
            entries.retain(|(_, kind, _), entry| entry.holder.is_some() || *kind == Kind::Display);
        }
        work(entries.entry(name).or_default());
    });
}

fn entry(name: Name) -> Option<Entry> {
    with_entries(|entries| entries.get(&name).cloned())?
}

/// EGL gives the same handle for the same display each time.
pub fn found_display(handle: usize, platform: Platform) {
    let new = Entry { platform, is_uninitialised: true, ..Entry::default() };
    with_entries(|entries| _ = entries.entry((WindowSystem::Egl, Kind::Display, handle)).or_insert(new));
}

pub fn initialized(display: usize) {
    change((WindowSystem::Egl, Kind::Display, display), |entry| (entry.is_uninitialised, entry.ending) = (false, None));
}

pub fn platform(display: usize) -> Platform {
    entry((WindowSystem::Egl, Kind::Display, display)).unwrap_or_default().platform
}

pub fn created(name: Name, is_translucent: bool) {
    change(name, |entry| *entry = Entry { is_translucent, ..Entry::default() });
}

/// For a window that has a second handle, by which it may be current.
pub fn share(name: Name) {
    change(name, |entry| entry.is_shared = true);
}

/// Before the running call destroys it, since the handle may be given out again at once.
pub fn destroying(name: Name, function: &'static str) {
    let place = Site::current().place(function);
    change(name, |entry| _ = entry.ending.get_or_insert((function, place)));
}

pub fn made_current(system: WindowSystem, context: usize, [draw, read]: [usize; 2]) {
    // SAFETY: it only returns a number.
    let (thread, id) = (thread::turn().0, unsafe { libc::gettid() });
    with_entries(|entries| {
        for (_, entry) in entries.iter_mut().filter(|(name, _)| name.0 == system) {
            entry.holder.take_if(|holder| holder.thread == thread);
        }
    });
    let held = [(Kind::Context, context, false), (Kind::Surface, read, false), (Kind::Surface, draw, true)];
    for (kind, handle, is_drawn_to) in held.into_iter().filter(|(_, handle, _)| *handle != 0 && context != 0) {
        change((system, kind, handle), |entry| {
            // If it was destroyed, then the handle is now that of one which glvet did not see made.
            (entry.holder, entry.ending, entry.idle_swaps) = (Some(Holder { thread, id, is_drawn_to }), None, 0);
            entry.is_shared |= is_drawn_to && ![0, context].contains(&entry.context);
            entry.context = if is_drawn_to { context } else { entry.context };
        });
    }
}

pub fn drawable() -> Option<Drawable> {
    let (thread, (system, context)) = (thread::turn().0, thread::handle()?);
    let is_it = |entry: &Entry| entry.holder.is_some_and(|holder| holder.thread == thread && holder.is_drawn_to);
    with_entries(|entries| {
        let ((.., handle), surface) = entries.iter().find(|(name, entry)| name.0 == system && is_it(entry))?;
        let by_config = entries.get(&(system, Kind::Context, context)).is_some_and(|context| context.is_translucent);
        let is_translucent = surface.is_translucent || by_config;
        Some(Drawable { handle: *handle, is_shared: surface.is_shared, is_translucent })
    })?
}

/// Counts a swap. Gives how many in a row have followed another with no time of being current between them.
pub fn swapping(name: Name) -> u32 {
    let mut swaps = 0;
    change(name, |entry| {
        if entry.holder.is_none() && !entry.is_shared {
            swaps = entry.idle_swaps;
            entry.idle_swaps = swaps.saturating_add(1);
        }
    });
    swaps
}

fn in_words((function, place): (&'static str, Arc<Place>)) -> String {
    report::recall_place(function, &place)
}

pub fn display(system: WindowSystem, handle: usize) -> Display {
    match entry((system, Kind::Display, handle)) {
        _ if system == WindowSystem::Egl && handle == 0 => Display::Null,
        Some(Entry { ending: Some(ending), .. }) => Display::Terminated(in_words(ending)),
        Some(Entry { is_uninitialised: true, .. }) => Display::Uninitialised,
        _ => Display::Usable,
    }
}

pub fn standing(name: Name) -> Standing {
    let Entry { ending, holder, .. } = entry(name).unwrap_or_default();
    let is_here = |holder: Holder| holder.thread == thread::turn().0;
    Standing {
        is_null: name.2 == 0,
        destroyed_by: ending.map(in_words),
        held_by: holder.filter(|holder| !is_here(*holder)).map(|holder| thread_name(holder.id)),
        is_current_here: holder.is_some_and(is_here),
    }
}

fn thread_name(id: i32) -> String {
    match std::fs::read(format!("/proc/self/task/{id}/comm")) {
        _ if id as u32 == std::process::id() => "the main thread".into(),
        Ok(name) => format!("thread {id} \"{}\"", text::from_bytes(name.trim_ascii_end())),
        Err(_) => format!("thread {id}, which has ended without releasing it"),
    }
}

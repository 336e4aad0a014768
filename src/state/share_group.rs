//! What the contexts of a share group have in common.

use super::buffer::Buffer;
use super::contents::Barriers;
use super::history::Tenure;
use super::objects::{Map, Table};
use super::program::Program;
use super::slots::Slots;
use super::switches::Switches;
use super::texture::{Sampler, Texture};
use parking_lot::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

#[derive(Default)]
pub struct ShareGroup {
    pub owner: Tenure,
    pub textures: Arc<Table<Texture>>,
    pub renderbuffers: Arc<Table<()>>,
    pub buffers: Arc<Table<Buffer>>,
    pub samplers: Arc<Table<Sampler>>,
    pub programs: Arc<Table<Program>>,
    /// Goes up when any object may have changed unseen. What was cached in an earlier one is void.
    pub epoch: AtomicU32,
    /// Goes up when something that draws read has changed, which voids each context's verdict on them.
    pub changes: AtomicU32,
    /// Objects may have been made or deleted unseen, so the tables cannot vouch for a name.
    is_partly_seen: AtomicBool,
    /// The most that calling one of the group's display lists can make `Stale`; zero for nothing.
    pub lists_change: AtomicU8,
    /// Some display list has a `glBegin` without its `glEnd`, or the reverse.
    pub has_unbalanced_list: AtomicBool,
    /// Display lists or an extension's commands may have written contents or uniforms unseen.
    pub has_unseen_writes: AtomicBool,
    /// Some display list begins a query, conditional rendering or transform feedback.
    pub has_counting_list: AtomicBool,
    /// It has had more than one context.
    pub is_shared: AtomicBool,
    /// The programs that glvet keeps for itself. To the program, those names stand for nothing.
    pub own_programs: Mutex<Map<u32, ()>>,
    pub barriers: Barriers,
    pub switches: Switches,
    pub slots: Slots,
    /// The first command that was called after which glvet's own draws and reads might do harm.
    pub unfamiliar_command: OnceLock<&'static str>,
}

impl ShareGroup {
    pub fn is_own_program(&self, name: u32) -> bool {
        self.own_programs.lock().contains_key(&name)
    }

    /// Of two threads that do this at once, one may go uncounted, which can only hide a warning.
    #[inline]
    pub fn count_change(&self) {
        self.changes.store(self.changes.load(Relaxed).wrapping_add(1), Relaxed);
    }

    #[inline]
    pub fn is_partly_seen(&self) -> bool {
        self.is_partly_seen.load(Relaxed)
    }

    /// Whether every write to a buffer or a texture has been seen.
    #[inline]
    pub fn has_seen_all_writes(&self) -> bool {
        !self.has_unseen_writes.load(Relaxed) && !self.is_partly_seen()
    }

    /// Voids what lets a bind or a uniform go unpolled, so that those need not read the flag.
    pub fn lose_sight(&self) {
        if !self.is_partly_seen.swap(true, Relaxed) {
            self.textures.void_answers();
            self.programs.for_each(|program| program.accepted.clear());
        }
    }

    pub fn new(is_partly_seen: bool) -> Arc<Self> {
        Arc::new(Self { is_partly_seen: is_partly_seen.into(), ..Self::default() })
    }
}

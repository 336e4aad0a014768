//! The last call that made or deleted each name, in any context of the process.
//!
//! It only words findings, so it is a table of fixed size in which names may push each other out.

use glvet_core::gl::{Footprint, Object};
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

const SLOTS: usize = 4096;
const OWNER_BITS: u32 = 15;

/// Each is the object with its event, and the footprint.
static EVENTS: [[AtomicU64; 2]; SLOTS] = [const { [const { AtomicU64::new(0) }; 2] }; SLOTS];

/// The last compile or link of each shader or program, in the same form.
static BUILDS: [[AtomicU64; 2]; SLOTS] = [const { [const { AtomicU64::new(0) }; 2] }; SLOTS];
/// A bit for each owner that has been destroyed.
static ENDED: [AtomicU64; 1 << (OWNER_BITS - 6)] = [const { AtomicU64::new(0) }; _];

/// A context or a share group.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Owner(u64);

impl Owner {
    fn bit(self) -> (&'static AtomicU64, u64) {
        (&ENDED[self.0 as usize / 64], 1 << (self.0 % 64))
    }

    pub fn has_ended(self) -> bool {
        let (word, bit) = self.bit();
        word.load(Relaxed) & bit != 0
    }
}

/// An owner, which ends when this is dropped.
pub struct Tenure(pub Owner);

impl Default for Tenure {
    fn default() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        let owner = Owner((NEXT.fetch_add(1, Relaxed) % (1 << OWNER_BITS)).into());
        let (word, bit) = owner.bit();
        word.fetch_and(!bit, Relaxed);
        Self(owner)
    }
}

impl Drop for Tenure {
    fn drop(&mut self) {
        let (word, bit) = self.0.bit();
        word.fetch_or(bit, Relaxed);
    }
}

pub struct Event {
    pub owner: Owner,
    pub is_deletion: bool,
    pub call: Footprint,
}

#[inline]
fn key_and_slot(Object { kind, name }: Object) -> (u64, &'static [AtomicU64; 2]) {
    (u64::from(name) << 16 | kind as u64, &EVENTS[(name as usize + kind as usize * 373) % SLOTS])
}

#[inline]
pub fn note(object: Object, event: Event) {
    let (key, [what, call]) = key_and_slot(object);
    what.store(key << 16 | u64::from(event.is_deletion) << OWNER_BITS | event.owner.0, Relaxed);
    call.store(event.call.0, Relaxed);
}

pub fn last(object: Object) -> Option<Event> {
    let (key, [what, call]) = key_and_slot(object);
    let what = Some(what.load(Relaxed)).filter(|what| what >> 16 == key)?;
    let owner = Owner(what % (1 << OWNER_BITS));
    Some(Event { owner, is_deletion: what >> OWNER_BITS & 1 != 0, call: Footprint(call.load(Relaxed)) })
}

pub fn note_build(owner: Owner, name: u32, call: Footprint) {
    let [what, by] = &BUILDS[name as usize % SLOTS];
    what.store(u64::from(name) << 16 | owner.0, Relaxed);
    by.store(call.0, Relaxed);
}

pub fn last_build(owner: Owner, name: u32) -> Option<Footprint> {
    let [what, by] = &BUILDS[name as usize % SLOTS];
    (what.load(Relaxed) == u64::from(name) << 16 | owner.0).then(|| Footprint(by.load(Relaxed))).filter(|by| by.0 != 0)
}

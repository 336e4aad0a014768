//! The last call that made or deleted each name, in any context of the process.
//!
//! It only words findings, so it is a table of fixed size in which names may push each other out.

use glvet_core::gl::{Footprint, Object};
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

const SLOTS: usize = 4096;
const OWNER_BITS: u32 = 15;

/// Each is the object with its event, and the footprint.
static EVENTS: [[AtomicU64; 2]; SLOTS] = [const { [const { AtomicU64::new(0) }; 2] }; SLOTS];

/// A context or a share group.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Owner(u64);

impl Default for Owner {
    fn default() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Self((NEXT.fetch_add(1, Relaxed) % (1 << OWNER_BITS)).into())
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

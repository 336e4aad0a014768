//! Whether a buffer or a texture holds anything, and whether a shader's stores to it can be seen yet.
//! It is kept only for the rules of `thorough`, and for the object as a whole.

use glvet_core::gl::Footprint;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed};

#[derive(Default)]
pub struct Contents {
    /// The call since which it holds nothing, or zero.
    emptied_by: AtomicU64,
    is_invalidated: AtomicBool,
    /// It can be written with no call that names it, as through a persistent mapping.
    is_released: AtomicBool,
    /// The last draw or dispatch that stored to it, or zero, and the time of that on the [`Barriers`] clock.
    stored_by: AtomicU64,
    stored_at: AtomicU64,
    /// The last call that wrote to it, or zero.
    written_by: AtomicU64,
    /// Goes up with each write.
    version: AtomicU32,
}

impl Contents {
    pub fn empty(&self, by: Footprint, is_invalidated: bool) {
        self.emptied_by.store(by.0, Relaxed);
        self.is_invalidated.store(is_invalidated, Relaxed);
        self.stored_by.store(0, Relaxed);
        self.count_write();
    }

    #[inline]
    pub fn fill(&self) {
        self.emptied_by.store(0, Relaxed);
        self.count_write();
    }

    #[inline]
    pub fn write(&self, by: Footprint) {
        self.fill();
        self.written_by.store(by.0, Relaxed);
    }

    pub fn written_by(&self) -> Option<Footprint> {
        Some(self.written_by.load(Relaxed)).filter(|&by| by != 0).map(Footprint)
    }

    pub fn replace(&self, by: Footprint) {
        self.write(by);
        self.stored_by.store(0, Relaxed);
    }

    #[inline]
    fn count_write(&self) {
        self.version.store(self.version.load(Relaxed).wrapping_add(1), Relaxed);
    }

    /// While it stays the same, so do the contents. `None` if they can change unseen.
    pub fn version(&self) -> Option<u32> {
        (!self.is_released.load(Relaxed)).then(|| self.version.load(Relaxed))
    }

    /// Reading it cannot be a mistake.
    #[inline]
    pub fn is_settled(&self) -> bool {
        self.emptied_by.load(Relaxed) == 0 && self.stored_by.load(Relaxed) == 0
    }

    pub fn release(&self) {
        self.is_released.store(true, Relaxed);
    }

    pub fn store(&self, by: Footprint, barriers: &Barriers) {
        self.write(by);
        self.stored_by.store(by.0, Relaxed);
        self.stored_at.store(barriers.now.load(Relaxed), Relaxed);
    }

    /// The call that left it with nothing, and whether that invalidated it.
    pub fn emptied_by(&self) -> Option<(Footprint, bool)> {
        let by = self.emptied_by.load(Relaxed);
        (by != 0 && !self.is_released.load(Relaxed)).then(|| (Footprint(by), self.is_invalidated.load(Relaxed)))
    }

    /// The call whose shader last stored to it, and the bits of the barriers since.
    pub fn stored_by(&self, barriers: &Barriers) -> Option<(Footprint, u32)> {
        let by = self.stored_by.load(Relaxed);
        (by != 0).then(|| (Footprint(by), barriers.since(self.stored_at.load(Relaxed))))
    }
}

/// When each bit was last given to `glMemoryBarrier`, on a clock that those calls advance.
#[derive(Default)]
pub struct Barriers {
    now: AtomicU64,
    given_at: [AtomicU64; 16],
}

impl Barriers {
    pub fn give(&self, bits: u32) {
        let now = self.now.fetch_add(1, Relaxed) + 1;
        for (bit, given_at) in self.given_at.iter().enumerate() {
            if bits >> bit & 1 != 0 {
                given_at.store(now, Relaxed);
            }
        }
    }

    fn since(&self, time: u64) -> u32 {
        let given = self.given_at.iter().enumerate().filter(|(_, given_at)| given_at.load(Relaxed) > time);
        given.fold(0, |bits, (bit, _)| bits | 1 << bit)
    }
}

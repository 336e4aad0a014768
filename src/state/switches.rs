//! The capabilities and parameters of extensions that a program has set. Some rules hold only until it does.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The values from which Khronos assigns to extensions.
const FIRST: u32 = 0x8000;
const COUNT: usize = 0x2000;

/// One bit for each value.
pub struct Switches([AtomicU64; COUNT / 64]);

impl Default for Switches {
    fn default() -> Self {
        Self([const { AtomicU64::new(0) }; _])
    }
}

impl Switches {
    #[inline]
    pub fn insert(&self, value: u32) {
        // Reading first keeps the line of the cache shared between threads.
        if let Some((word, bit)) = self.place(value).filter(|_| !self.contains(value)) {
            word.fetch_or(bit, Relaxed);
        }
    }

    #[inline]
    pub fn contains(&self, value: u32) -> bool {
        self.place(value).is_some_and(|(word, bit)| word.load(Relaxed) & bit != 0)
    }

    pub fn iter(&self) -> impl Iterator<Item = u32> {
        let words = self.0.iter().map(|word| word.load(Relaxed)).zip((FIRST..).step_by(64));
        let used = words.filter(|(word, _)| *word != 0);
        used.flat_map(|(word, first)| (0..64).filter(move |bit| word >> bit & 1 != 0).map(move |bit| first + bit))
    }

    #[inline]
    fn place(&self, value: u32) -> Option<(&AtomicU64, u64)> {
        let index = value.wrapping_sub(FIRST) as usize;
        Some((self.0.get(index / 64)?, 1 << (index % 64)))
    }
}

//! Earlier verdicts on what draws read, for when a program comes back to a vertex array and a program.

use glvet_core::rules::draw::Capacity;
use std::cell::{Cell, OnceCell};

const SLOTS: usize = 1024;

/// All that a verdict rests on, but for the buffers of blocks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Basis {
    pub vertex_array: u32,
    pub program: u32,
    /// The counts of changes: to that vertex array, in the share group, and of any other kind in the context.
    pub changes: [u32; 3],
}

type Slot = Cell<Option<(Basis, Capacity)>>;

/// Pairs may push each other out.
#[derive(Default)]
pub struct Verdicts(OnceCell<Box<[Slot]>>);

impl Basis {
    #[inline]
    fn slot(self) -> usize {
        (self.vertex_array as usize).wrapping_add(self.program as usize * 131) % SLOTS
    }
}

impl Verdicts {
    #[inline]
    pub fn get(&self, basis: Basis) -> Option<Capacity> {
        self.0.get()?[basis.slot()].get().filter(|(own, _)| *own == basis).map(|(_, capacity)| capacity)
    }

    pub fn set(&self, basis: Basis, capacity: Capacity) {
        self.0.get_or_init(|| vec![Cell::new(None); SLOTS].into())[basis.slot()].set(Some((basis, capacity)));
    }
}

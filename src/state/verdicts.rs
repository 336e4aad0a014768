//! Earlier verdicts on what draws read from one vertex array, for when the program comes back to it.

use crate::system::cpu;
use glvet_core::rules::draw::Capacity;

const MAX_PROGRAMS: usize = 16;

/// All that a verdict rests on, but for the buffers of blocks.
#[derive(Clone, Copy)]
pub struct Basis {
    pub program: u32,
    /// The counts of changes: to the vertex array, in the share group, and of any other kind in the context.
    pub changes: [u32; 3],
}

#[derive(Default)]
pub struct Verdicts {
    changes: [u32; 3],
    /// The latest comes last.
    by_program: Vec<(u32, Capacity)>,
}

impl Verdicts {
    #[inline]
    pub fn get(&self, basis: Basis) -> Option<Capacity> {
        (self.changes == basis.changes).then_some(())?;
        self.by_program.iter().find(|(program, _)| *program == basis.program).map(|(_, capacity)| *capacity)
    }

    /// Starts to bring the first few into the processor's cache, which the driver's work between draws has emptied.
    #[inline(always)]
    pub fn prefetch(&self) {
        for index in [0, 2] {
            cpu::prefetch(self.by_program.as_ptr().wrapping_add(index));
        }
    }

    pub fn set(&mut self, basis: Basis, capacity: Capacity) {
        let is_current = std::mem::replace(&mut self.changes, basis.changes) == basis.changes;
        self.by_program.retain(|(program, _)| is_current && *program != basis.program);
        if self.by_program.len() == MAX_PROGRAMS {
            self.by_program.remove(0);
        }
        self.by_program.push((basis.program, capacity));
    }
}

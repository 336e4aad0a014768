//! Arguments that many commands have in common.

use glvet_core::gl::{Extent, Region};
use glvet_core::rules::buffer::object::Span;

#[inline(always)]
pub fn extent<const N: usize>(size: [i32; N]) -> Extent {
    Extent(std::array::from_fn(|axis| size.get(axis).copied().unwrap_or(1)))
}

#[inline(always)]
pub fn region(offset: [i32; 3], size: [i32; 3]) -> Option<Region> {
    Some(Region { offset, size: Extent(size) })
}

#[inline(always)]
pub fn span(offset: i64, size: i64) -> Option<Span> {
    Some(Span { offset, size })
}

/// An array argument that GL reads or writes `count` elements of.
#[derive(Clone, Copy)]
pub struct Array {
    pub count: i32,
    pub address: usize,
}

impl Array {
    /// The elements may be of any type that has the size of GL's.
    #[inline]
    pub fn iter<T: Copy>(self) -> impl Iterator<Item = T> {
        let count = if self.address == 0 { 0 } else { self.count.max(0) as usize };
        // SAFETY: the program passed the array to GL, for the call in progress.
        (0..count).map(move |index| unsafe { (self.address as *const T).add(index).read_unaligned() })
    }
}

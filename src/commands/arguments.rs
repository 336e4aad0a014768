//! Arguments that many commands have in common.

use glvet_core::gl::{Extent, Region};
use glvet_core::rules::buffer::object::Span;
use glvet_core::rules::texture::texture_parameter::Given;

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

#[inline(always)]
pub fn one<T: Into<f64>>(value: T) -> Given {
    Given::One(value.into())
}

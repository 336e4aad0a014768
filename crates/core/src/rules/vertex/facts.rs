//! What a rule may ask about vertex arrays.

use crate::gl::enums::*;
use crate::gl::{Binding, Enum, Footprint};
use crate::rules::buffer::BufferFacts;
use std::fmt;

/// All but the first two are about the bound vertex array.
pub trait VertexFacts: BufferFacts {
    /// Whether the process runs Python or Java, which have no `sizeof` to get wrong.
    fn has_interpreter(&self) -> bool;
    fn bound_vertex_array(&self) -> Option<u32>;
    /// A bit for each [`Slot`].
    fn enabled_arrays(&self) -> Option<u64>;
    fn array(&self, slot: Slot) -> Option<Array>;
    fn index_buffer(&self) -> Option<Binding<BoundBuffer>>;
}

/// A generic attribute, or one of the arrays of fixed-function OpenGL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(pub u8);

impl Slot {
    pub const GENERIC: u8 = 32;
    pub const POSITION: Self = Self(Self::GENERIC);
    pub const FIRST_COORDINATES: Self = Self(Self::GENERIC + 5);
    pub const COORDINATE_SETS: u8 = 8;
    const FIXED: [u32; 6] = [
        GL_VERTEX_ARRAY,
        GL_NORMAL_ARRAY,
        GL_COLOR_ARRAY,
        GL_SECONDARY_COLOR_ARRAY,
        GL_FOG_COORD_ARRAY,
        GL_TEXTURE_COORD_ARRAY,
    ];

    #[inline]
    pub fn generic(index: u32) -> Option<Self> {
        (index < Self::GENERIC.into()).then_some(Self(index as u8))
    }

    /// `set` is the one that `glClientActiveTexture` has chosen.
    pub fn fixed(array: u32, set: u8) -> Option<Self> {
        let slot = Self(Self::GENERIC + Self::FIXED.iter().position(|&known| known == array)? as u8);
        if slot == Self::FIRST_COORDINATES {
            (set < Self::COORDINATE_SETS).then_some(Self(slot.0 + set))
        } else {
            Some(slot)
        }
    }

    /// What `glEnableClientState` calls it, and its set of coordinates.
    pub fn as_fixed(self) -> Option<(u32, u8)> {
        let set = self.0.saturating_sub(Self::FIRST_COORDINATES.0);
        Some((Self::FIXED[usize::from(self.0.checked_sub(Self::GENERIC)? - set)], set))
    }

    #[inline]
    pub fn bit(self) -> u64 {
        1 << self.0
    }

    #[inline]
    pub fn each_of(mut bits: u64) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let slot = (bits != 0).then(|| Self(bits.trailing_zeros() as u8))?;
            bits &= bits - 1;
            Some(slot)
        })
    }
}

/// Linux maps nothing below this, so a smaller number was meant as an offset.
pub const LOWEST_ADDRESS: u64 = 0x1_0000;

impl fmt::Display for Slot {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.as_fixed() {
            None => write!(f, "attribute {}", self.0),
            Some((GL_TEXTURE_COORD_ARRAY, set)) => write!(f, "GL_TEXTURE_COORD_ARRAY of GL_TEXTURE{set}"),
            Some((array, _)) => Enum(array).fmt(f),
        }
    }
}

/// What the shader gets, which depends on the command that described the array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Float,
    Integer,
    Double,
}

/// One vertex's value in an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Element {
    /// The number of components, or `GL_BGRA`.
    pub size: i32,
    pub kind: u32,
    pub class: Class,
}

impl Element {
    pub const INITIAL: Self = Self { size: 4, kind: GL_FLOAT, class: Class::Float };

    #[inline]
    pub fn is_packed(self) -> bool {
        matches!(self.kind, GL_INT_2_10_10_10_REV | GL_UNSIGNED_INT_2_10_10_10_REV | GL_UNSIGNED_INT_10F_11F_11F_REV)
    }

    #[inline]
    pub fn component_bytes(self) -> u64 {
        match self.kind {
            GL_BYTE | GL_UNSIGNED_BYTE => 1,
            GL_SHORT | GL_UNSIGNED_SHORT | GL_HALF_FLOAT | GL_HALF_FLOAT_OES => 2,
            GL_DOUBLE | GL_INT64_ARB | GL_UNSIGNED_INT64_ARB => 8,
            _ => 4,
        }
    }

    /// What the stride of `glVertexAttribPointer` comes to.
    #[inline]
    pub fn stride(self, given: u32) -> u32 {
        if given == 0 { self.bytes() as u32 } else { given }
    }

    #[inline]
    pub fn bytes(self) -> u64 {
        let is_one_word =
            self.is_packed() || matches!(self.kind, GL_INT_10_10_10_2_OES | GL_UNSIGNED_INT_10_10_10_2_OES);
        if is_one_word { 4 } else { self.component_bytes() * self.size.clamp(1, 4) as u64 }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Array {
    pub element: Element,
    /// Zero only if all vertices read the same element.
    pub stride: u64,
    /// Without a buffer, an address.
    pub offset: u64,
    pub divisor: u32,
    pub buffer: Option<BoundBuffer>,
    /// The buffer that it lost by its deletion, or zero.
    pub deleted: u32,
    pub described_by: Footprint,
    /// That call gave the whole offset, as `glVertexAttribPointer` does.
    pub is_pointer: bool,
}

/// A buffer that a draw reads.
#[derive(Clone, Copy, Debug)]
pub struct BoundBuffer {
    pub name: u32,
    pub size: Option<u64>,
    /// A persistent mapping does not count.
    pub is_mapped: bool,
    pub allocated_by: Footprint,
}

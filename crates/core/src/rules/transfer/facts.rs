//! What a rule may ask about where pixels come from.

use crate::gl::{Binding, Target, Unpack};
use crate::rules::buffer::BufferFacts;
use crate::rules::framebuffer::FramebufferFacts;

pub trait TransferFacts: FramebufferFacts + BufferFacts {
    fn unpack(&self) -> Option<Unpack>;
    /// The same for the `GL_PACK_*` state.
    fn pack(&self) -> Option<Unpack>;
    fn unpack_buffer(&self) -> Option<Binding<UnpackBuffer>>;
    /// `None` too if the read framebuffer is the default one.
    fn read_source(&self) -> Option<ReadSource>;
    /// What [`Self::set_precedent`] was last given, if it was kept.
    fn precedent(&self) -> Option<Precedent>;
    fn set_precedent(&self, precedent: Option<Precedent>);
}

/// The buffer bound to `GL_PIXEL_UNPACK_BUFFER`.
#[derive(Clone, Copy, Debug)]
pub struct UnpackBuffer {
    pub name: u32,
    pub size: u64,
    /// A persistent mapping does not count.
    pub is_mapped: bool,
}

/// What the read framebuffer object offers a copy: the format of each buffer, or zero.
#[derive(Clone, Copy, Debug)]
pub struct ReadSource {
    pub status: u32,
    pub samples: i32,
    pub color: u32,
    pub depth: u32,
    pub stencil: u32,
}

/// A valid upload from the program's memory: all that its verdict rests on, apart from the region.
#[derive(Clone, Copy)]
pub struct Precedent {
    /// The dimensions, target, level, format and type. An array would be compared through memory, which stalls.
    pub(super) arguments: (u32, u32, i32, u32, u32),
    pub target: Target,
    pub(super) internal_format: u32,
    /// On OpenGL ES, an image of an unsized format also keeps the type of its first pixels, which the cache does not.
    pub is_conclusive: bool,
}

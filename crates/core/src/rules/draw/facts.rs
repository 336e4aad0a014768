//! What a rule may ask about a draw.

use crate::gl::Binding;
use crate::rules::framebuffer::FramebufferFacts;
use crate::rules::program::interface::{Interface, SamplerUniform};
use crate::rules::query::QueryFacts;
use crate::rules::vertex::{BoundBuffer, VertexFacts};

pub trait DrawFacts: FramebufferFacts + VertexFacts + QueryFacts {
    /// Visits the programs that do this work: the one in use, or else those of the bound pipeline. With each
    /// come those of its samplers whose units are known.
    fn for_each_interface(&self, work: Work, visit: impl FnMut(u32, &Interface, &[SamplerUniform])) -> Option<()>;
    /// What is bound to an indexed binding point of `GL_UNIFORM_BUFFER` or `GL_SHADER_STORAGE_BUFFER`.
    fn block_range(&self, target: u32, index: u32) -> Option<Binding<BlockRange>>;
    /// Whether the viewport is empty because the program has never set it.
    fn lacks_viewport(&self) -> Option<bool>;
    /// Whether the context makes reads past a buffer safe, so that a program may mean them.
    fn is_robust(&self) -> bool;
    /// Bytes of a buffer, if they can be read without a trace.
    fn contents(&self, buffer: u32, offset: u64, length: u64) -> Option<Vec<u8>>;
    /// The least and the greatest of a draw's indices that restart no primitive. `None` too if there is none.
    fn index_range(&self, kind: u32, start: i64, count: i32) -> Option<(u32, u32)>;
    /// Whether a generic attribute has never been enabled in this vertex array, and its value is still (0, 0, 0, 1).
    fn is_untouched(&self, attribute: u8) -> Option<bool>;
    /// What [`Self::set_capacity`] was last given, if nothing that it rests on has changed since.
    fn capacity(&self) -> Option<Capacity>;
    fn set_capacity(&self, capacity: Capacity);
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Work {
    Draw,
    Dispatch,
}

/// The verdict that nothing is wrong with what draws read, as long as they stay within this.
#[derive(Clone, Copy, Debug)]
pub struct Capacity {
    pub indices: Indices,
    pub vertices: u64,
    /// Counted from the first of all, so that a greater divisor only leaves room to spare.
    pub instances: u64,
}

#[derive(Clone, Copy, Debug)]
pub struct BlockRange {
    pub buffer: BoundBuffer,
    pub offset: u64,
    /// `None` for all of the buffer.
    pub size: Option<u64>,
}

impl BlockRange {
    #[inline]
    pub fn bytes(of_buffer: u64, offset: u64, size: Option<u64>) -> u64 {
        of_buffer.saturating_sub(offset).min(size.unwrap_or(u64::MAX))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Indices {
    /// Of this many bytes.
    Buffer(u64),
    Memory,
    /// A draw with indices needs a closer look.
    Unusable,
}

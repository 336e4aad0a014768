//! What a rule may ask about a draw.

use crate::rules::framebuffer::FramebufferFacts;
use crate::rules::program::interface::{Interface, SamplerUniform};
use crate::rules::query::QueryFacts;
use crate::rules::vertex::VertexFacts;

pub trait DrawFacts: FramebufferFacts + VertexFacts + QueryFacts {
    /// Visits the programs that do this work: the one in use, or else those of the bound pipeline. With each
    /// come those of its samplers whose units are known.
    fn for_each_interface(&self, work: Work, visit: impl FnMut(u32, &Interface, &[SamplerUniform])) -> Option<()>;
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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Indices {
    /// Of this many bytes.
    Buffer(u64),
    Memory,
    /// A draw with indices needs a closer look.
    Unusable,
}

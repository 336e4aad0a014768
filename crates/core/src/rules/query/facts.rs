//! What a rule may ask about queries, sync objects and transform feedback.

use crate::gl::Binding;
use crate::rules::buffer::BufferFacts;
use crate::rules::program::ProgramFacts;

pub trait QueryFacts: BufferFacts + ProgramFacts {
    /// Zero if there is none. The context has the target, and the target has the stream.
    fn active_query(&self, target: u32, stream: u32) -> Option<u32>;
    /// What it counts, from its first use on.
    fn query_target(&self, name: u32) -> Option<u32>;
    fn is_sync(&self, handle: usize) -> Option<bool>;
    /// The latest of a transform feedback object, or of the bound one.
    fn capture(&self, name: Option<u32>) -> Option<Binding<Capture>>;
}

/// What `glBeginTransformFeedback` began.
#[derive(Clone, Copy, Debug)]
pub struct Capture {
    pub mode: u32,
    pub has_ended: bool,
}

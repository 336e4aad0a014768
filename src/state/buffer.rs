//! What is cached of a buffer.

use super::contents::Contents;
use super::objects::Held;
use glvet_core::gl::enums::*;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// The element array and transform feedback bindings belong to other objects.
pub const BUFFER_TARGETS: [u32; 12] = [
    GL_ARRAY_BUFFER,
    GL_UNIFORM_BUFFER,
    GL_SHADER_STORAGE_BUFFER,
    GL_PIXEL_PACK_BUFFER,
    GL_COPY_READ_BUFFER,
    GL_COPY_WRITE_BUFFER,
    GL_TEXTURE_BUFFER,
    GL_DRAW_INDIRECT_BUFFER,
    GL_DISPATCH_INDIRECT_BUFFER,
    GL_ATOMIC_COUNTER_BUFFER,
    GL_QUERY_BUFFER,
    GL_PARAMETER_BUFFER,
];

#[derive(Default)]
pub struct Buffer {
    /// One more than the size; zero is unknown.
    size: AtomicU64,
    /// A persistent mapping does not count.
    pub is_mapped: AtomicBool,
    /// A [`glvet_core::gl::Footprint`].
    pub allocated_by: AtomicU64,
    pub contents: Contents,
}

/// What an indexed binding point holds.
#[derive(Clone)]
pub struct Range {
    pub buffer: Held<Buffer>,
    pub offset: u64,
    /// `None` for all of the buffer.
    pub size: Option<u64>,
}

impl Buffer {
    #[inline]
    pub fn size(&self) -> Option<u64> {
        self.size.load(Relaxed).checked_sub(1)
    }

    pub fn set_size(&self, size: Option<u64>) {
        self.size.store(size.map_or(0, |size| size.wrapping_add(1)), Relaxed);
    }
}

//! What is cached of a buffer.

use super::contents::Contents;
use super::objects::{Held, Map};
use glvet_core::gl::enums::*;
use parking_lot::Mutex;
use std::sync::OnceLock;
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
    /// Only `thorough` reads them.
    pub index_ranges: OnceLock<Box<Mutex<IndexRanges>>>,
}

type Runs = Map<(u32, u64, usize), Option<(u32, u32)>>;

/// The least and the greatest of runs of indices, by their type, offset and count, in one version of the contents.
#[derive(Default)]
pub struct IndexRanges {
    version: u32,
    runs: Runs,
}

impl IndexRanges {
    pub fn of_version(&mut self, version: u32) -> &mut Runs {
        const MAX_RUNS: usize = 4096;
        if std::mem::replace(&mut self.version, version) != version || self.runs.len() >= MAX_RUNS {
            self.runs.clear();
        }
        &mut self.runs
    }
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

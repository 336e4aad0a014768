//! Facts about buffers.

use super::{Live, Lookup};
use crate::state::buffer::{self, BUFFER_TARGETS};
use crate::state::objects::Held;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Command, Footprint, ObjectKind};
use glvet_core::rules::buffer::{Buffer, BufferArgument, BufferFacts, Mapping, binding_query};
use glvet_core::rules::vertex::BoundBuffer;
use std::sync::atomic::Ordering::Relaxed;

impl<const LIVE: bool> BufferFacts for Lookup<'_, LIVE> {
    #[inline]
    fn bound_buffer(&self, target: u32) -> Option<u32> {
        let query =
            || self.context.native().defines(target).then(|| self.context.driver.unsigned(binding_query(target)?))?;
        match BUFFER_TARGETS.iter().position(|&known| known == target) {
            Some(slot) => self.cell(&self.context.bindings.buffers[slot], query),
            None => self.uncached(query),
        }
    }

    #[inline]
    fn buffer(&self, buffer: BufferArgument) -> Option<Buffer> {
        self.uncached(|| Live::of(self.context).query_buffer(buffer))
    }
}

impl<const LIVE: bool> Lookup<'_, LIVE> {
    /// One that is still bound somewhere may have been deleted, and then only the cache knows of it.
    #[inline]
    pub(super) fn bound_view(&self, held: &Held<buffer::Buffer>) -> BoundBuffer {
        if !held.is_deleted() {
            self.fact(held.state.size(), || {
                let live = Live::of(self.context).query_buffer(BufferArgument::Named(held.name))?;
                held.state.set_size(Some(live.size as u64));
                held.state.is_mapped.store(live.exclusive_mapping().is_some(), Relaxed);
                held.state.size()
            });
        }
        let (is_mapped, allocated_by) =
            (held.state.is_mapped.load(Relaxed), Footprint(held.state.allocated_by.load(Relaxed)));
        BoundBuffer { name: held.name, size: held.state.size(), is_mapped, allocated_by }
    }

    /// The entry for a name that the driver says is bound, where the cache had `cached`.
    pub(super) fn hold_buffer(&self, name: u32, cached: Option<Held<buffer::Buffer>>) -> Option<Held<buffer::Buffer>> {
        (name != 0)
            .then(|| cached.filter(|held| held.name == name).unwrap_or_else(|| self.context.buffers.get_or_add(name)))
    }
}

impl Live<'_> {
    pub(super) fn read_contents(&self, name: u32, offset: u64, length: u64) -> Option<Vec<u8>> {
        let (driver, buffer) = (&self.context.driver, self.query_buffer(BufferArgument::Named(name))?);
        let can_be_read = match driver.can_copy_data() {
            true => buffer.exclusive_mapping().is_none(),
            // Another thread's call would fail while the buffer is mapped.
            false if self.context.group.is_shared.load(Relaxed) => false,
            false => buffer.mapping.is_none() && buffer.storage.is_none_or(|flags| flags & GL_MAP_READ_BIT != 0),
        };
        let is_within = length > 0 && offset.checked_add(length)? <= buffer.size as u64;
        if !can_be_read || !is_within {
            return None;
        }
        let (offset, length) = (offset as isize, length as usize);
        let read_bound = || driver.buffer_data(GL_ARRAY_BUFFER, offset, length);
        // Drivers tell the debug callback of such a read, since it is slow.
        driver.quietly(|| match driver.can_name_buffers() {
            true => driver.named_buffer_data(name, offset, length),
            false => {
                driver.with_bound(ObjectKind::Buffer.named(name), GL_ARRAY_BUFFER, GL_ARRAY_BUFFER_BINDING, read_bound)
            }
        })
    }

    fn query_buffer(&self, buffer: BufferArgument) -> Option<Buffer> {
        let driver = &self.context.driver;
        let name = match buffer {
            BufferArgument::Bound(target) => self.bound_buffer(target).filter(|&name| name != 0)?,
            BufferArgument::Named(name) | BufferArgument::NamedOrNew(name) if driver.can_name_buffers() => {
                driver.exists(ObjectKind::Buffer.named(name))?.then_some(name)?
            }
            BufferArgument::Named(name) | BufferArgument::NamedOrNew(name) => {
                let query = || self.read_buffer_object(name, BufferArgument::Bound(GL_ARRAY_BUFFER));
                return driver.with_bound(
                    ObjectKind::Buffer.named(name),
                    GL_ARRAY_BUFFER,
                    GL_ARRAY_BUFFER_BINDING,
                    query,
                );
            }
        };
        self.read_buffer_object(name, buffer)
    }

    fn read_buffer_object(&self, name: u32, buffer: BufferArgument) -> Option<Buffer> {
        let get = |parameter| match self.context.native().defines(parameter) {
            true => self.context.driver.buffer_parameter(buffer, parameter),
            false => Some(0),
        };
        let size = get(GL_BUFFER_SIZE)?;
        let storage =
            if get(GL_BUFFER_IMMUTABLE_STORAGE)? != 0 { Some(get(GL_BUFFER_STORAGE_FLAGS)? as u32) } else { None };
        let mut mapping = None;
        if get(GL_BUFFER_MAPPED)? != 0 {
            let (offset, length) = (get(GL_BUFFER_MAP_OFFSET)?, get(GL_BUFFER_MAP_LENGTH)?);
            let range = if length == 0 { 0..size } else { offset..offset + length };
            let device = self.context.native();
            let is_exact = device.defines(GL_BUFFER_ACCESS_FLAGS) || !Command::glMapBufferRange.is_served_by(device);
            let access = if is_exact { get(GL_BUFFER_ACCESS_FLAGS)? as u32 } else { storage.unwrap_or(0) };
            mapping = Some(Mapping { range, access, is_exact });
        }
        Some(Buffer { name, size, storage, mapping })
    }
}

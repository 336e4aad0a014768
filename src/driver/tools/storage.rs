//! Buffers of glvet's own at the points that shaders store to.

use super::Scope;
use glvet_core::gl::ObjectKind;
use glvet_core::gl::enums::*;
use glvet_core::rules::buffer::BufferArgument;
use glvet_core::rules::draw::BlockRange;

const MAX_BYTES: u64 = 256 << 20;

/// The queries for the buffer, the start and the size at an indexed point of `target`.
fn queries(target: u32) -> [u32; 3] {
    match target {
        GL_ATOMIC_COUNTER_BUFFER => {
            [GL_ATOMIC_COUNTER_BUFFER_BINDING, GL_ATOMIC_COUNTER_BUFFER_START, GL_ATOMIC_COUNTER_BUFFER_SIZE]
        }
        GL_TRANSFORM_FEEDBACK_BUFFER => [
            GL_TRANSFORM_FEEDBACK_BUFFER_BINDING,
            GL_TRANSFORM_FEEDBACK_BUFFER_START,
            GL_TRANSFORM_FEEDBACK_BUFFER_SIZE,
        ],
        _ => [GL_SHADER_STORAGE_BUFFER_BINDING, GL_SHADER_STORAGE_BUFFER_START, GL_SHADER_STORAGE_BUFFER_SIZE],
    }
}

impl Scope<'_> {
    /// Puts a new buffer at an indexed point, and leaves it bound to `target`. Without `data`, it has no contents yet.
    pub fn bind_new_buffer(&self, target: u32, index: u32, bytes: usize, data: Option<&[u8]>) -> Option<()> {
        let [before, start, size] = queries(target).map(|query| self.driver.indexed(query, index));
        let (before, start, size) = (before? as u32, start?, size?);
        (before == 0 || self.driver.exists(ObjectKind::Buffer.named(before))?).then_some(())?;
        let (generic, mut name) = (self.rebindable(queries(target)[0], ObjectKind::Buffer)?, 0);
        afterwards!(self, bind_buffer, target, generic);
        call!(self.tools.make_buffers, 1, &raw mut name);
        afterwards!(self, delete_buffers, 1, &raw const name);
        match size {
            ..=0 => afterwards!(self, bind_buffer_base, target, index, before),
            _ => afterwards!(self, bind_buffer_range, target, index, before, start as isize, size as isize),
        }
        call!(self.tools.bind_buffer, target, name);
        let data = data.filter(|data| data.len() == bytes).map_or(std::ptr::null(), <[u8]>::as_ptr);
        call!(self.tools.buffer_data, target, bytes as isize, data, GL_STREAM_READ);
        call!(self.tools.bind_buffer_base, target, index, name);
        Some(())
    }

    /// Puts a copy of what is at an indexed point in its place, so that stores leave the program's buffer alone.
    pub fn shield_buffer(&self, target: u32, index: u32) -> Option<()> {
        let [name, start, size] = queries(target).map(|query| self.driver.indexed(query, index));
        let (name, start, size) = (name? as u32, start? as u64, Some(size? as u64).filter(|&size| size != 0));
        if name == 0 {
            return Some(());
        }
        self.driver.exists(ObjectKind::Buffer.named(name))?.then_some(())?;
        self.bind_buffer(GL_COPY_READ_BUFFER, GL_COPY_READ_BUFFER_BINDING, name)?;
        let whole = self.driver.buffer_parameter(BufferArgument::Bound(GL_COPY_READ_BUFFER), GL_BUFFER_SIZE)?;
        let bytes =
            Some(BlockRange::bytes(whole as u64, start, size)).filter(|bytes| (1..=MAX_BYTES).contains(bytes))?;
        self.bind_new_buffer(target, index, bytes as usize, None)?;
        self.await_stores(GL_BUFFER_UPDATE_BARRIER_BIT)?;
        call!(self.tools.copy_buffer, GL_COPY_READ_BUFFER, target, start as isize, 0, bytes as isize);
        Some(())
    }

    /// `bits` are those of `glMemoryBarrier`.
    pub fn await_stores(&self, bits: u32) -> Option<()> {
        call!(self.tools.memory_barrier, bits);
        Some(())
    }
}

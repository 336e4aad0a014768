//! Buffers, as far as uploads depend on them: their size, and whether they are mapped.

use crate::context::Context;
use crate::course::{Call, Effect, checked, tracked};
use crate::report::Leaks;
use crate::state::buffer::{self, BUFFER_TARGETS};
use crate::state::objects::Held;
use Buffer::{Bound, Named};
use glvet_core::gl::ObjectKind;
use glvet_core::gl::enums::*;
use glvet_core::rules::buffer::BufferArgument;
use glvet_core::rules::buffer::data::SubData;
use std::sync::atomic::Ordering::Relaxed;

commands! {
    glBindBuffer (target, name) => tracked(Bind { target, name });
    glBindBufferBase (target, _, name) => tracked(Bind { target, name });
    glBindBufferRange (target, _, name, _, _) => tracked(Bind { target, name });

    glBufferData | glBufferStorage | glBufferStorageMemEXT (target, size, _, _)
        => tracked(Allocate(Bound(target), size));
    glNamedBufferData | glNamedBufferDataEXT | glNamedBufferStorage
        | glNamedBufferStorageMemEXT (name, size, _, _) => tracked(Allocate(Named(name), size));
    glBufferSubData (target, offset, size, _) => checked(SubData { buffer: BufferArgument::Bound(target), offset, size });
    glNamedBufferSubData (name, offset, size, _) => checked(SubData { buffer: BufferArgument::Named(name), offset, size });
    // With EXT_direct_state_access, any use of a name creates its object.
    glNamedBufferSubDataEXT (..) => checked(());

    glMapBuffer (target, _) => tracked(Map(Bound(target), Some(0)));
    glMapBufferRange (target, _, _, access) => tracked(Map(Bound(target), Some(access)));
    glUnmapBuffer (target) => tracked(Map(Bound(target), None));
    glMapNamedBuffer | glMapNamedBufferEXT (name, _) => tracked(Map(Named(name), Some(0)));
    glMapNamedBufferRange | glMapNamedBufferRangeEXT (name, _, _, access) => tracked(Map(Named(name), Some(access)));
    glUnmapNamedBuffer | glUnmapNamedBufferEXT (name) => tracked(Map(Named(name), None));
}

#[derive(Clone, Copy)]
enum Buffer {
    Bound(u32),
    Named(u32),
}

#[inline]
fn slot(target: u32) -> Option<usize> {
    BUFFER_TARGETS.iter().position(|&known| known == target)
}

impl Buffer {
    /// `None` where the cache does not know it, which leaves a stale size for the driver to correct.
    #[inline]
    fn find(self, context: &Context) -> Option<Held<buffer::Buffer>> {
        let name = match self {
            Bound(GL_PIXEL_UNPACK_BUFFER) => return context.bindings.unpack_buffer.borrow().clone().flatten(),
            Bound(target) => context.bindings.buffers[slot(target)?].get()?,
            Named(name) => name,
        };
        (name != 0).then(|| context.buffers.get_or_add(name))
    }
}

struct Bind {
    target: u32,
    name: u32,
}

impl Effect for Bind {
    #[inline]
    fn track(&self, context: &Context, _: Call, _: u64) {
        if self.target == GL_PIXEL_UNPACK_BUFFER {
            context.bindings.unpack_buffer.replace(Some(Named(self.name).find(context)));
        } else if let Some(slot) = slot(self.target) {
            context.bindings.buffers[slot].set(Some(self.name));
        }
    }
}

struct Allocate(Buffer, i64);

impl Effect for Allocate {
    #[inline]
    fn track(&self, context: &Context, call: Call, _: u64) {
        if let Some(buffer) = self.0.find(context) {
            buffer.state.set_size(self.1.try_into().ok());
            buffer.state.is_mapped.store(false, Relaxed);
        }
        if let Some(leaks) = &context.leaks {
            self.account(context, call, leaks);
        }
    }
}

impl Allocate {
    fn account(&self, context: &Context, call: Call, leaks: &Leaks) {
        let query = |binding| context.inspect(|| context.driver.unsigned(binding)).flatten();
        let name = match self.0 {
            Bound(GL_ELEMENT_ARRAY_BUFFER) => query(GL_ELEMENT_ARRAY_BUFFER_BINDING),
            Bound(GL_TRANSFORM_FEEDBACK_BUFFER) => query(GL_TRANSFORM_FEEDBACK_BUFFER_BINDING),
            Bound(GL_ARRAY_BUFFER) => query(GL_ARRAY_BUFFER_BINDING),
            other => other.find(context).map(|buffer| buffer.name),
        };
        if let Some(name @ 1..) = name {
            leaks.set(ObjectKind::Buffer.named(name), 0, self.1.max(0) as u64, call.command, call.site());
        }
    }
}

/// The access bits, or `None` to unmap.
struct Map(Buffer, Option<u32>);

impl Effect for Map {
    #[inline]
    fn track(&self, context: &Context, _: Call, _: u64) {
        let is_mapped = self.1.is_some_and(|access| access & GL_MAP_PERSISTENT_BIT == 0);
        self.0.find(context).inspect(|buffer| buffer.state.is_mapped.store(is_mapped, Relaxed));
    }
}

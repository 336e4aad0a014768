//! Buffers. Their bindings, their sizes and whether they are mapped are cached.

use super::arguments::span;
use super::contents::{Holder, Touch, is_written_at};
use super::held::{changed_buffer, use_buffer};
use crate::context::Context;
use crate::dispatch::{Call, Effect, Lifetime, both, checked, tracked};
use crate::facts::Cached;
use crate::state::buffer::{BUFFER_TARGETS, Buffer, Range};
use crate::state::objects::Held;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Elements, Footprint, Limit, Object, ObjectKind};
use glvet_core::rules::buffer::BufferArgument::{self, Bound, Named, NamedOrNew};
use glvet_core::rules::buffer::binding::{Bind, BindIndexed, BindSeveral};
use glvet_core::rules::buffer::data::Access::{Invalidate, Read, Write};
use glvet_core::rules::buffer::data::{Clear, Copy, SubData};
use glvet_core::rules::buffer::mapping::{Map, UseMapping};
use glvet_core::rules::buffer::object::{GetParameter, Span};
use glvet_core::rules::buffer::storage::Allocate;
use glvet_core::rules::buffer::storage::Storage::{Immutable, Mutable};
use std::sync::atomic::Ordering::Relaxed;

commands! {
    glBindBuffer (target, name) => both(Bind { target, name });
    glBindBufferBase (target, index, name) => both(BindIndexed { target, index, name, span: None });
    glBindBufferRange (target, index, name, offset, size) => both(BindIndexed { target, index, name, span: span(offset, size) });
    glBindBuffersBase (target, first, count, names[count])
        => both(BindSeveral { target, first, count, names, offsets: Elements::NULL, sizes: Elements::NULL });
    glBindBuffersRange (target, first, count, names[count], offsets[count], sizes[count])
        => both(BindSeveral { target, first, count, names, offsets, sizes });

    glBufferData (target, size, _, usage) => both(Allocate { buffer: Bound(target), size, storage: Mutable(usage) });
    glNamedBufferData (name, size, _, usage) => both(Allocate { buffer: Named(name), size, storage: Mutable(usage) });
    glNamedBufferDataEXT (name, size, _, usage) => both(Allocate { buffer: NamedOrNew(name), size, storage: Mutable(usage) });
    glBufferStorage (target, size, _, flags) => both(Allocate { buffer: Bound(target), size, storage: Immutable(flags) });
    glNamedBufferStorage (name, size, _, flags) => both(Allocate { buffer: Named(name), size, storage: Immutable(flags) });
    glNamedBufferStorageEXT (name, size, _, flags) => both(Allocate { buffer: NamedOrNew(name), size, storage: Immutable(flags) });
    glBufferStorageMemEXT (target, size, _, _) => tracked(Allocate { buffer: Bound(target), size, storage: Immutable(0) });
    glBufferStorageExternalEXT (target, _, size, _, flags)
        => tracked(External(Allocate { buffer: Bound(target), size, storage: Immutable(flags) }));
    glNamedBufferStorageExternalEXT (name, _, size, _, flags)
        => tracked(External(Allocate { buffer: Named(name), size, storage: Immutable(flags) }));
    glNamedBufferStorageMemEXT (name, size, _, _) => tracked(Allocate { buffer: Named(name), size, storage: Immutable(0) });

    glBufferSubData (target, offset, size, _) => both(SubData { buffer: Bound(target), span: span(offset, size), access: Write });
    glNamedBufferSubData (name, offset, size, _) => both(SubData { buffer: Named(name), span: span(offset, size), access: Write });
    glNamedBufferSubDataEXT (name, offset, size, _)
        => both(SubData { buffer: NamedOrNew(name), span: span(offset, size), access: Write });
    glGetBufferSubData (target, offset, size, _) => both(SubData { buffer: Bound(target), span: span(offset, size), access: Read });
    glGetNamedBufferSubData (name, offset, size, _) => both(SubData { buffer: Named(name), span: span(offset, size), access: Read });
    glInvalidateBufferData (name) => both(SubData { buffer: Named(name), span: None, access: Invalidate });
    glInvalidateBufferSubData (name, offset, size)
        => both(SubData { buffer: Named(name), span: span(offset, size), access: Invalidate });
    glCopyBufferSubData (read, write, from, to, size) => both(Copy { buffers: [read, write].map(Bound), offsets: [from, to], size });
    glCopyNamedBufferSubData (read, write, from, to, size)
        => both(Copy { buffers: [read, write].map(Named), offsets: [from, to], size });
    glClearBufferData (target, internal, format, kind, _) => both(Clear { buffer: Bound(target), span: None, internal, format, kind });
    glClearNamedBufferData (name, internal, format, kind, _) => both(Clear { buffer: Named(name), span: None, internal, format, kind });
    glClearBufferSubData (target, internal, offset, size, format, kind, _)
        => both(Clear { buffer: Bound(target), span: span(offset, size), internal, format, kind });
    glClearNamedBufferSubData (name, internal, offset, size, format, kind, _)
        => both(Clear { buffer: Named(name), span: span(offset, size), internal, format, kind });

    glMapBuffer (target, access) => both(Map { buffer: Bound(target), span: None, access });
    glMapNamedBuffer (name, access) => both(Map { buffer: Named(name), span: None, access });
    glMapNamedBufferEXT (name, access) => both(Map { buffer: NamedOrNew(name), span: None, access });
    glMapBufferRange (target, offset, size, access) => both(Map { buffer: Bound(target), span: span(offset, size), access });
    glMapNamedBufferRange (name, offset, size, access) => both(Map { buffer: Named(name), span: span(offset, size), access });
    glMapNamedBufferRangeEXT (name, offset, size, access) => both(Map { buffer: NamedOrNew(name), span: span(offset, size), access });
    glUnmapBuffer (target) => both(UseMapping { buffer: Bound(target), flushed: None });
    glUnmapNamedBuffer (name) => both(UseMapping { buffer: Named(name), flushed: None });
    glUnmapNamedBufferEXT (name) => both(UseMapping { buffer: NamedOrNew(name), flushed: None });
    glFlushMappedBufferRange (target, offset, size) => checked(UseMapping { buffer: Bound(target), flushed: span(offset, size) });
    glFlushMappedNamedBufferRange (name, offset, size) => checked(UseMapping { buffer: Named(name), flushed: span(offset, size) });
    // It has a parameter of the buffer in place of the access bit.
    glFlushMappedBufferRangeAPPLE (..) => checked(());

    glGetBufferParameteriv | glGetBufferParameteri64v (target, parameter, _)
        => checked(GetParameter { buffer: Bound(target), parameter, is_pointer: false });
    glGetNamedBufferParameteriv | glGetNamedBufferParameteri64v (name, parameter, _)
        => checked(GetParameter { buffer: Named(name), parameter, is_pointer: false });
    glGetBufferPointerv (target, parameter, _) => checked(GetParameter { buffer: Bound(target), parameter, is_pointer: true });
    glGetNamedBufferPointerv (name, parameter, _) => checked(GetParameter { buffer: Named(name), parameter, is_pointer: true });
}

#[inline(always)]
fn bind(context: &Context, target: u32, name: u32) {
    let (bindings, buffer) = (&context.bindings, use_buffer(context, name));
    if context.checks.review && is_written_at(target) {
        buffer.iter().for_each(|buffer| buffer.state.contents.release());
    }
    match target {
        GL_PIXEL_UNPACK_BUFFER => drop(bindings.unpack_buffer.replace(Some(buffer.into()))),
        GL_ELEMENT_ARRAY_BUFFER => {
            Cached::of(context).with_arrays(|arrays| {
                arrays.count_change();
                arrays.index_buffer.replace(buffer.into())
            });
            bindings.drop_current_verdict();
        }
        _ => note_name(context, target, name),
    }
}

#[inline(always)]
fn note_name(context: &Context, target: u32, name: u32) {
    if let Some(slot) = BUFFER_TARGETS.iter().position(|&known| known == target) {
        context.bindings.buffers[slot].set(Some(name));
    }
}

impl Effect for Bind {
    #[inline(always)]
    fn track_if_certain(&self, context: &Context) -> bool {
        let is_certain = matches!(self.target, GL_ARRAY_BUFFER | GL_ELEMENT_ARRAY_BUFFER)
            && (self.name == 0 || context.known(&context.buffers, self.name).is_some());
        if is_certain {
            bind(context, self.target, self.name);
        }
        is_certain
    }

    #[inline(always)]
    fn track(&self, context: &Context, _: Call, _: u64) {
        bind(context, self.target, self.name);
    }
}

impl Effect for BindIndexed {
    /// Programs step through one large uniform buffer, with a range for each draw.
    #[inline(always)]
    fn track_if_certain(&self, context: &Context) -> bool {
        let (GL_UNIFORM_BUFFER, Some(Span { offset, size })) = (self.target, self.span) else { return false };
        let alignment = context.device.limit(Limit::UniformAlignment) as u32;
        let is_certain = context.trusts_cache
            && !context.group.is_partly_seen()
            && alignment.is_power_of_two()
            && offset & i64::from(alignment - 1) == 0
            && context.bindings.slide_range(self.target, self.index, self.name, offset as u64, size as u64).is_some();
        if is_certain {
            note_name(context, GL_UNIFORM_BUFFER, self.name);
        }
        is_certain
    }

    #[inline(always)]
    fn track(&self, context: &Context, _: Call, _: u64) {
        bind(context, self.target, self.name);
        if matches!(self.target, GL_UNIFORM_BUFFER | GL_SHADER_STORAGE_BUFFER) {
            let (offset, size) = self.span.map_or((0, None), |span| (span.offset as u64, Some(span.size as u64)));
            let range = use_buffer(context, self.name).map(|buffer| Range { buffer, offset, size });
            context.bindings.set_range(self.target, self.index, range.into());
            context.bindings.drop_current_verdict();
        }
    }
}

impl Effect for BindSeveral {
    /// Even a call that fails may bind some.
    fn prepare(&self, context: &Context) {
        context.bindings.forget_ranges();
    }

    fn track(&self, context: &Context, call: Call, _: u64) {
        if is_written_at(self.target) {
            Touch::Anything.track(context, call, 0);
        }
    }
}

impl Effect for SubData {
    #[inline(always)]
    fn track(&self, context: &Context, call: Call, _: u64) {
        let buffer = Holder::Buffer(self.buffer);
        let touch = match self.access {
            Write => return write(context, call, self.buffer, self.span),
            Read => Touch::Read(buffer),
            Invalidate if self.span.is_none() => Touch::Invalidate(buffer),
            Invalidate => Touch::Nothing,
        };
        touch.track(context, call, 0);
    }
}

impl Effect for Copy {
    fn track(&self, context: &Context, call: Call, _: u64) {
        Touch::CopyFrom(Holder::Buffer(self.buffers[0])).track(context, call, 0);
        write(context, call, self.buffers[1], Some(Span { offset: self.offsets[1], size: self.size }));
    }
}

impl Effect for Clear {
    fn track(&self, context: &Context, call: Call, _: u64) {
        write(context, call, self.buffer, self.span);
    }
}

/// `span` is `None` for all of the buffer.
#[inline(always)]
fn write(context: &Context, call: Call, buffer: BufferArgument, span: Option<Span>) {
    if context.checks.review {
        let size = changed_buffer(context, buffer).and_then(|buffer| buffer.state.size());
        let is_whole = span.is_none_or(|span| Some(span.size as u64) == size);
        let touch = if is_whole { Touch::Replace } else { Touch::Write };
        touch(Holder::Buffer(buffer)).track(context, call, 0);
    }
}

impl Effect for Allocate {
    fn track(&self, context: &Context, call: Call, _: u64) {
        let Some(buffer) = changed_buffer(context, self.buffer) else { return };
        let size = self.size.try_into().ok();
        if buffer.state.size() != size {
            buffer.state.set_size(size);
            context.group.count_change();
        }
        set_mapped(context, &buffer, false);
        buffer.state.allocated_by.store(call.footprint(context).0, Relaxed);
        // The data are the third argument, where memory objects have their name.
        let is_empty = context.checks.review && call.argument::<usize>(2) == 0;
        buffer.state.contents.empty(if is_empty { call.footprint(context) } else { Footprint(0) }, false);
    }

    fn lifetime(&self) -> Option<Lifetime> {
        Some(Lifetime::Allocates)
    }

    fn allocated(&self, context: &Context) -> Option<(Object, u64)> {
        Some((ObjectKind::Buffer.named(changed_buffer(context, self.buffer)?.name), self.size.try_into().unwrap_or(0)))
    }
}

/// Storage that another API owns, and writes.
struct External(Allocate);

impl Effect for External {
    fn track(&self, context: &Context, call: Call, result: u64) {
        self.0.track(context, call, result);
        Touch::Release(Holder::Buffer(self.0.buffer)).track(context, call, result);
    }

    fn lifetime(&self) -> Option<Lifetime> {
        Some(Lifetime::Allocates)
    }

    fn allocated(&self, context: &Context) -> Option<(Object, u64)> {
        self.0.allocated(context)
    }
}

pub fn set_mapped(context: &Context, buffer: &Held<Buffer>, is_mapped: bool) {
    if buffer.state.is_mapped.load(Relaxed) != is_mapped {
        buffer.state.is_mapped.store(is_mapped, Relaxed);
        context.group.count_change();
    }
}

impl Effect for Map {
    fn track(&self, context: &Context, call: Call, address: u64) {
        if let Some(buffer) = changed_buffer(context, self.buffer).filter(|_| address != 0) {
            let touch = match self.bits() {
                bits if bits & GL_MAP_PERSISTENT_BIT != 0 => Touch::Release,
                bits if bits & GL_MAP_WRITE_BIT != 0 => Touch::Write,
                _ => Touch::Read,
            };
            touch(Holder::Buffer(self.buffer)).track(context, call, 0);
            set_mapped(context, &buffer, self.bits() & GL_MAP_PERSISTENT_BIT == 0);
        }
    }
}

impl Effect for UseMapping {
    fn track(&self, context: &Context, _: Call, _: u64) {
        changed_buffer(context, self.buffer).inspect(|buffer| set_mapped(context, buffer, false));
    }
}

//! `glBufferSubData` and `glNamedBufferSubData`.

use super::{Buffer, BufferArgument, BufferFacts, TARGETS};
use crate::gl::enums::*;
use crate::gl::{Device, Enum, Object, ObjectKind};
use crate::rules::context::Name;
use crate::rules::context::unsupported::defines;
use crate::rules::{Check, Checked, Violation, ensure, known};
use crate::text::either;

rules! {
    "buffer" for "glBufferSubData", "glNamedBufferSubData";

    BadTarget { given: Enum, accepted: String } => "bad-target", Error GL_INVALID_ENUM, "6.1";
        says "{given} is not a buffer target; this context has {accepted}";
        why "The first argument says which bound buffer is meant. It is not the buffer's name.";
        fix "pass the target that the buffer is bound to";

    NoneBound { target: Enum } => "none-bound", Error GL_INVALID_OPERATION, "6.1", Absolute;
        says "no buffer is bound to {target}";
        why "The call works on the buffer that is bound to its target, and there is no default one. The element \
             array binding belongs to the vertex array, and changes with it.";
        fix "call glBindBuffer with this target first";

    Missing { name: u32, state: Name } => "no-such-buffer", Error GL_INVALID_OPERATION, "6.1", Absolute;
        says "there is no buffer {name}: {state}";
        why "The call needs an existing buffer. A name from glGenBuffers is not one until it has been bound.";
        fix "make the buffer with glCreateBuffers, or bind it once, and keep it alive";

    Negative { what: &'static str, given: i64 } => "negative", Error GL_INVALID_VALUE, "6.2", Absolute;
        says "{what} is {given}, but cannot be negative";
        why "Offsets and sizes in a buffer count bytes from its start.";
        fix "look for a size that overflowed a 32-bit integer, or for a failed read that gave -1";

    OutOfRange { start: i64, end: i128, size: i64 } => "out-of-range", Error GL_INVALID_VALUE, "6.2", Absolute;
        says "the range goes from byte {start} to {end}, but the buffer has {size} bytes";
        why "Only glBufferData and glBufferStorage give a buffer its size. No other call makes it grow.";
        fix "allocate enough with glBufferData first; offsets and sizes are in bytes, not in elements";

    Mapped { start: i64, end: i64 } => "mapped", Error GL_INVALID_OPERATION, "6.3.2";
        says "the buffer is still mapped, from byte {start} to {end}";
        why "GL cannot use a buffer while the program has it mapped, unless the mapping is persistent.";
        fix "call glUnmapBuffer first";

    NotDynamic {} => "not-dynamic", Error GL_INVALID_OPERATION, "6.2", Absolute;
        says "the buffer's storage is immutable, and was made without GL_DYNAMIC_STORAGE_BIT";
        why "The flags of glBufferStorage say for good how the contents may be changed.";
        fix "add GL_DYNAMIC_STORAGE_BIT to the flags of glBufferStorage, or copy from a staging buffer";
}

pub struct SubData {
    pub buffer: BufferArgument,
    pub offset: i64,
    pub size: i64,
}

impl<F: BufferFacts> Check<F> for SubData {
    #[inline]
    fn check(&self, gl: &F) -> Checked {
        let Self { offset, size, .. } = *self;
        is_target(gl, self.buffer)?;
        ensure(offset >= 0, || Negative { what: "offset", given: offset })?;
        ensure(size >= 0, || Negative { what: "size", given: size })?;
        let buffer = existing(gl, self.buffer)?;
        let end = i128::from(offset) + i128::from(size);
        ensure(end <= buffer.size.into(), || OutOfRange { start: offset, end, size: buffer.size })?;
        if let Some(mapping) = buffer.exclusive_mapping() {
            let (start, end) = (mapping.range.start, mapping.range.end);
            ensure(offset + size <= start || offset >= end, || {
                Violation::from(Mapped { start, end }).doubtful_if(size == 0)
            })?;
        }
        ensure(buffer.storage.is_none_or(|flags| flags & GL_DYNAMIC_STORAGE_BIT != 0), || NotDynamic {})
    }

    fn subject(&self, gl: &F) -> Option<Object> {
        Some(ObjectKind::Buffer.named(match self.buffer {
            BufferArgument::Bound(target) => gl.bound_buffer(target)?,
            BufferArgument::Named(name) => name,
        }))
    }
}

#[inline]
fn is_target(gl: &impl BufferFacts, buffer: BufferArgument) -> Checked {
    let BufferArgument::Bound(target) = buffer else { return Ok(()) };
    ensure(TARGETS.iter().any(|(known, _)| *known == target), || bad_target(gl.device(), target))?;
    defines(gl, target)
}

#[cold]
fn bad_target(device: &Device, given: u32) -> Violation {
    let accepted =
        either(TARGETS.into_iter().filter(|(target, _)| device.defines(*target)).map(|(target, _)| Enum(target)));
    Violation::from(BadTarget { given: Enum(given), accepted }).unless_extension(given)
}

#[inline]
fn existing(gl: &impl BufferFacts, buffer: BufferArgument) -> Checked<Buffer> {
    match buffer {
        BufferArgument::Bound(target) => {
            ensure(known(gl.bound_buffer(target))? != 0, || NoneBound { target: Enum(target) })?
        }
        BufferArgument::Named(name) => {
            let state = known(gl.name(ObjectKind::Buffer.named(name)))?;
            ensure(state == Name::Object, || Missing { name, state })?;
        }
    }
    known(gl.buffer(buffer))
}

//! Which buffer a call means, and whether a range of it can be used.

use super::{Buffer, BufferArgument, BufferFacts, TARGETS};
use crate::gl::{Enum, Object, ObjectKind};
use crate::rules::context::argument::{not_negative, one_of, usually_one_of};
use crate::rules::context::{Name, name};
use crate::rules::{Check, Checked, Choices, Violation, ensure, known};

rules! {
    "buffer" for "gl*Buffer*Data", "gl*BufferStorage", "gl*ap*Buffer", "glMap*BufferRange", "glFlushMapped*BufferRange",
        "glGet*BufferP*v", "glTex*Buffer", "glTex*BufferRange", "gl*Indirect", "gl*IndirectCount", "glGetQueryBufferObject*",
        "glGetQueryObject*", "gl*NamedBuffer*EXT";

    NoneBound { target: Enum } => "none-bound", Error GL_INVALID_OPERATION, "6.1", Absolute;
        says "no buffer is bound to {target}";
        why "The call works on the buffer that is bound to its target, and there is no default one. The element \
             array binding belongs to the vertex array, and changes with it.";
        fix "call glBindBuffer with this target first";

    OutOfRange { start: i64, end: i128, name: u32, size: i64 } => "out-of-range", Error GL_INVALID_VALUE, "6.2", Absolute;
        says "the range goes from byte {start} to {end}, but buffer {name} has {size} bytes";
        why "Only glBufferData and glBufferStorage give a buffer its size. No other call makes it grow.";
        fix "allocate enough with glBufferData first; offsets and sizes are in bytes, not in elements";

    Mapped { name: u32, start: i64, end: i64 } => "mapped", Error GL_INVALID_OPERATION, "6.3.2";
        says "buffer {name} is still mapped, from byte {start} to {end}";
        why "GL cannot use a buffer while the program has it mapped, unless the mapping is persistent.";
        fix "call glUnmapBuffer first";
}

impl BufferArgument {
    #[inline]
    pub fn has_target(self, gl: &impl BufferFacts) -> Checked {
        self.has_target_as(gl, "target")
    }

    #[inline]
    pub fn has_target_as(self, gl: &impl BufferFacts, parameter: &'static str) -> Checked {
        if let Self::Bound(target) = self { one_of(gl, parameter, target, TARGETS) } else { Ok(()) }
    }

    #[inline]
    pub fn existing(self, gl: &impl BufferFacts) -> Checked<Buffer> {
        match self {
            Self::Bound(target) => ensure(known(gl.bound_buffer(target))? != 0, || NoneBound { target: Enum(target) })?,
            Self::Named(name) | Self::NamedOrNew(name @ 0) => name::exists(gl, ObjectKind::Buffer.named(name))?,
            Self::NamedOrNew(name) => {
                known(gl.name(ObjectKind::Buffer.named(name)).filter(|state| *state == Name::Object))?;
            }
        }
        known(gl.buffer(self))
    }

    pub fn subject(self, gl: &impl BufferFacts) -> Option<Object> {
        Some(ObjectKind::Buffer.named(match self {
            Self::Bound(target) => gl.bound_buffer(target)?,
            Self::Named(name) | Self::NamedOrNew(name) => name,
        }))
    }
}

/// Bytes of a buffer.
#[derive(Clone, Copy)]
pub struct Span {
    pub offset: i64,
    pub size: i64,
}

impl Span {
    #[inline]
    pub fn is_forward(self, size_parameter: &'static str) -> Checked {
        not_negative("offset", self.offset)?;
        not_negative(size_parameter, self.size)
    }

    pub fn end(self) -> i128 {
        i128::from(self.offset) + i128::from(self.size)
    }
}

impl Buffer {
    pub fn whole(&self) -> Span {
        Span { offset: 0, size: self.size }
    }

    pub fn holds(&self, span: Span) -> Checked {
        let (name, size) = (self.name, self.size);
        ensure(span.end() <= size.into(), || OutOfRange { start: span.offset, end: span.end(), name, size })
    }

    pub fn is_unmapped(&self, span: Span) -> Checked {
        let Some(mapping) = self.exclusive_mapping() else { return Ok(()) };
        let (start, end) = (mapping.range.start, mapping.range.end);
        ensure(span.end() <= start.into() || span.offset >= end, || {
            Violation::from(Mapped { name: self.name, start, end }).doubtful_if(span.size == 0 || !mapping.is_exact)
        })
    }
}

const PARAMETERS: Choices = choices!(GL_BUFFER_SIZE GL_BUFFER_USAGE GL_BUFFER_MAPPED GL_BUFFER_ACCESS
    GL_BUFFER_ACCESS_FLAGS GL_BUFFER_MAP_OFFSET GL_BUFFER_MAP_LENGTH GL_BUFFER_IMMUTABLE_STORAGE GL_BUFFER_STORAGE_FLAGS);

/// `glGetBufferParameter*` and `glGetBufferPointerv`.
pub struct GetParameter {
    pub buffer: BufferArgument,
    pub parameter: u32,
    pub is_pointer: bool,
}

impl<F: BufferFacts> Check<F> for GetParameter {
    fn check(&self, gl: &F) -> Checked {
        self.buffer.has_target(gl)?;
        let parameters = if self.is_pointer { choices!(GL_BUFFER_MAP_POINTER) } else { PARAMETERS };
        usually_one_of(gl, "pname", self.parameter, parameters)?;
        self.buffer.existing(gl).map(drop)
    }
}

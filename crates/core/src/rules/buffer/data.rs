//! Writing, reading, copying, clearing and invalidating the contents of buffers.

use super::object::Span;
use super::{BufferArgument, BufferFacts};
use crate::gl::enums::*;
use crate::gl::{Enum, Format, Layout, Numbers, Object, PixelClass, PixelFormat, PixelType};
use crate::rules::context::argument::{multiple_of, not_negative};
use crate::rules::{Amend, Check, Checked, Facts, Violation, by_elimination, early, ensure, known};

rules! {
    "buffer" for "gl*BufferSubData", "glClear*BufferData", "glTex*Buffer", "glTex*BufferRange";

    NotDynamic {} => "not-dynamic", Error GL_INVALID_OPERATION, "6.2", Absolute;
        says "the buffer's storage is immutable, and was made without GL_DYNAMIC_STORAGE_BIT";
        why "The flags of glBufferStorage say for good how the contents may be changed.";
        fix "add GL_DYNAMIC_STORAGE_BIT to the flags of glBufferStorage, or copy from a staging buffer";

    Overlap { name: u32, from: i64, to: i64, size: i64 } => "overlap", Error GL_INVALID_VALUE, "6.6", Absolute;
        says "both sides are buffer {name}, and the {size} bytes at {from} overlap those at {to}";
        why "A copy within one buffer is not like memmove.";
        fix "copy by way of another buffer";

    BadFormat { given: Enum } => "bad-format", Error GL_INVALID_ENUM, "8.9";
        says "a buffer's texels cannot be {given}";
        why "They have one, two or four components of 8, 16 or 32 bits, or three of 32, and are neither sRGB nor \
             signed normalised.";
        fix "use a sized format such as GL_R8, GL_RGBA8, GL_R32UI or GL_RGBA32F";

    BadClearValue { format: Enum, kind: Enum, internal: Enum } => "bad-clear-value", Error GL_INVALID_VALUE, "6.2.1";
        says "the format {format} and the type {kind} do not describe a colour that {internal} can hold";
        why "The value is one pixel, which is converted as an upload's are: integer formats take only *_INTEGER pixels.";
        fix "pass the format and type of one texel, such as GL_RED_INTEGER and GL_UNSIGNED_INT for GL_R32UI";
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Write,
    Read,
    Invalidate,
}

pub struct SubData {
    pub buffer: BufferArgument,
    /// `None` for all of it.
    pub span: Option<Span>,
    pub access: Access,
}

impl<F: BufferFacts> Check<F> for SubData {
    #[inline]
    fn check(&self, gl: &F) -> Checked {
        self.buffer.has_target(gl)?;
        let error = if self.access == Access::Invalidate { GL_INVALID_VALUE } else { GL_INVALID_OPERATION };
        let buffer = early(self.buffer.existing(gl).amend(|violation| violation.raising(error)))?;
        self.span.map_or(Ok(()), |span| span.is_forward("size"))?;
        let buffer = buffer?;
        let span = self.span.unwrap_or(buffer.whole());
        buffer.holds(span)?;
        buffer.is_unmapped(span)?;
        let is_writable = buffer.storage.is_none_or(|flags| flags & GL_DYNAMIC_STORAGE_BIT != 0);
        ensure(self.access != Access::Write || is_writable, || NotDynamic {})?;
        // Older versions let no part of a mapped buffer be used.
        buffer.is_unmapped(buffer.whole()).only_explains()
    }

    fn subject(&self, gl: &F) -> Option<Object> {
        self.buffer.subject(gl)
    }
}

pub struct Copy {
    /// The source and the destination, here and in `offsets`.
    pub buffers: [BufferArgument; 2],
    pub offsets: [i64; 2],
    pub size: i64,
}

impl<F: BufferFacts> Check<F> for Copy {
    fn check(&self, gl: &F) -> Checked {
        let ([from, to], size) = (self.offsets, self.size);
        self.buffers[0].has_target_as(gl, "readTarget")?;
        self.buffers[1].has_target_as(gl, "writeTarget")?;
        let (source, destination) = (early(self.buffers[0].existing(gl))?, early(self.buffers[1].existing(gl))?);
        not_negative("readOffset", from)?;
        not_negative("writeOffset", to)?;
        not_negative("size", size)?;
        let (source, destination) = (source?, destination?);
        source.is_unmapped(source.whole())?;
        destination.is_unmapped(destination.whole())?;
        source.holds(Span { offset: from, size })?;
        destination.holds(Span { offset: to, size })?;
        ensure(source.name != destination.name || from.abs_diff(to) >= size as u64, || Overlap {
            name: source.name,
            from,
            to,
            size,
        })
    }
}

pub struct Clear {
    pub buffer: BufferArgument,
    pub span: Option<Span>,
    pub internal: u32,
    pub format: u32,
    pub kind: u32,
}

impl<F: BufferFacts> Check<F> for Clear {
    fn check(&self, gl: &F) -> Checked {
        self.buffer.has_target(gl)?;
        self.span.map_or(Ok(()), |span| span.is_forward("size"))?;
        let buffer = early(self.buffer.existing(gl).or_code(gl, GL_INVALID_VALUE))?;
        let internal = texel_format(gl, self.internal)?;
        let bad_value = || {
            Violation::from(BadClearValue {
                format: Enum(self.format),
                kind: Enum(self.kind),
                internal: Enum(self.internal),
            })
        };
        let class = if internal.is_integer() { PixelClass::Integer } else { PixelClass::Color };
        let fits = PixelFormat::of(self.format).is_some_and(|format| format.class == class);
        ensure(fits && PixelType::of(self.kind).is_some(), bad_value)
            .or_code(gl, GL_INVALID_OPERATION)
            .only_explains()?;
        let buffer = buffer?;
        let (span, texel) = (self.span.unwrap_or(buffer.whole()), i64::from(known(internal.texel_bits())? / 8));
        buffer.holds(span)?;
        buffer.is_unmapped(span)?;
        multiple_of("offset", span.offset, texel)?;
        multiple_of(if self.span.is_some() { "size" } else { "the buffer's size" }, span.size, texel)?;
        by_elimination(gl, GL_INVALID_VALUE, bad_value)
    }

    fn subject(&self, gl: &F) -> Option<Object> {
        self.buffer.subject(gl)
    }
}

/// A format that a buffer's contents can be seen as.
pub fn texel_format(gl: &impl Facts, value: u32) -> Checked<&'static Format> {
    let bad = || Violation::from(BadFormat { given: Enum(value) });
    let format = Format::of(value).ok_or_else(|| bad().unless_extension(gl.device(), value))?;
    let has_whole_bytes = match format.layout {
        Layout::Bits([32, ..]) => true,
        Layout::Bits([8 | 16, ..]) => format.base != GL_RGB,
        _ => false,
    };
    let is_plain = format.is_color() && !matches!(format.numbers, Numbers::Srgb | Numbers::Snorm);
    ensure(has_whole_bytes && is_plain && value != GL_BGRA8_EXT, bad)?;
    ensure(gl.device().meets(format.texture), bad).only_explains()?;
    Ok(format)
}

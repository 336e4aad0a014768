//! Where pixels that are read go: the buffer bound to `GL_PIXEL_PACK_BUFFER`, or memory of a given size.

use super::pixel_format::Pixels;
use super::unpack_buffer::layout_note;
use super::{TransferFacts, pointer};
use crate::gl::enums::*;
use crate::gl::{Enum, Extent, Feature};
use crate::rules::buffer::BufferArgument;
use crate::rules::{Amend, Checked, Violation, ensure, known, unsure_unless};

rules! {
    "pack-buffer" for "glRead*Pixels", "glGet*Tex*Image";

    TooSmall { needed: u128, offset: usize, buffer: u32, size: i64, hint: &'static str } => "too-small",
        Error GL_INVALID_OPERATION, "18.2.9";
        says "the call writes {needed} bytes at offset {offset}, but buffer {buffer}, bound to GL_PIXEL_PACK_BUFFER, has \
              {size}{hint}";
        why "While a pack buffer is bound, pixels go there, with the padding and skips that glPixelStore sets, and the \
             pointer is an offset.";
        fix "enlarge the buffer, or call glBindBuffer(GL_PIXEL_PACK_BUFFER, 0) to read into memory";

    NoRoom { needed: u128, room: i32 } => "no-room", Error GL_INVALID_OPERATION, "18.2.9";
        says "the call writes {needed} bytes, but bufSize is {room}";
        why "Rows are padded to GL_PACK_ALIGNMENT, which starts as 4.";
        fix "make room for the padding, or set GL_PACK_ALIGNMENT to 1";

    Misaligned { offset: usize, kind: Enum, bytes: usize } => "misaligned", Error GL_INVALID_OPERATION, "18.2.9";
        says "offset {offset} into the pack buffer is not a multiple of {bytes}, the size of {kind}";
        why "Pixels in a buffer must start at a multiple of the size of their type.";
        fix "round the offset up";

    Mapped { buffer: u32 } => "mapped", Error GL_INVALID_OPERATION, "6.3.2", Absolute;
        says "buffer {buffer}, bound to GL_PIXEL_PACK_BUFFER, is still mapped";
        why "GL cannot write to a buffer while the program has it mapped, unless the mapping is persistent.";
        fix "call glUnmapBuffer first";
}

#[derive(Clone, Copy)]
pub struct Destination {
    pub pointer: usize,
    /// `bufSize`, for the commands that have it.
    pub room: Option<i32>,
}

impl Destination {
    pub(super) fn is_somewhere(self, gl: &impl TransferFacts, size: Extent, is_used: bool) -> Checked {
        let is_in_memory = !gl.device().has(Feature::PixelBuffer) || gl.bound_buffer(GL_PIXEL_PACK_BUFFER) == Some(0);
        if size.is_empty() || !is_in_memory || self.room.is_some_and(|room| room <= 0) {
            return Ok(());
        }
        // Programs read into NULL to make the driver finish, and Mesa ignores that.
        pointer::is_address(gl, self.pointer, GL_PIXEL_PACK_BUFFER, None, is_used)
    }

    pub(super) fn takes_pixels(
        self,
        gl: &impl TransferFacts,
        dimensions: usize,
        size: Extent,
        pixels: Pixels,
    ) -> Checked {
        unsure_unless(!pixels.kind.is_bitmap())?;
        let (pack, pixel_bytes) = (known(gl.pack())?, pixels.kind.pixel_bytes(pixels.format));
        let takes = self.takes_bytes(gl, pack.bytes_read(dimensions, size, pixel_bytes));
        let is_buffer =
            takes.amend(|violation| violation.with_notes(layout_note("GL_PACK", &pack, size, pixel_bytes)))?;
        let (offset, bytes) = (self.pointer, usize::from(pixels.kind.bytes.min(4)));
        ensure(!is_buffer || offset.is_multiple_of(bytes), || {
            Violation::from(Misaligned { offset, kind: Enum(pixels.kind.value), bytes }).doubtful_if(size.is_empty())
        })
    }

    /// Says whether it is a buffer that takes them.
    pub(super) fn takes_bytes(self, gl: &impl TransferFacts, needed: u128) -> Checked<bool> {
        if !gl.device().has(Feature::PixelBuffer) || known(gl.bound_buffer(GL_PIXEL_PACK_BUFFER))? == 0 {
            let room = self.room.unwrap_or(i32::MAX);
            return ensure(self.room.is_none() || needed <= room.max(0) as u128, || {
                Violation::from(NoRoom { needed, room }).doubtful_if(room < 0)
            })
            .map(|()| false);
        }
        let (buffer, offset) = (known(gl.buffer(BufferArgument::Bound(GL_PIXEL_PACK_BUFFER)))?, self.pointer);
        ensure(needed == 0 || offset as u128 + needed <= buffer.size as u128, || {
            let hint = if offset as u64 >> 16 > buffer.size as u64 { "; the offset looks like an address" } else { "" };
            TooSmall { needed, offset, buffer: buffer.name, size: buffer.size, hint }
        })?;
        ensure(buffer.exclusive_mapping().is_none(), || {
            Violation::from(Mapped { buffer: buffer.name }).doubtful_if(needed == 0)
        })?;
        Ok(true)
    }
}

//! Uploads that read from the buffer bound to `GL_PIXEL_UNPACK_BUFFER`.

use super::pixel_format::Pixels;
use super::{TransferFacts, UnpackBuffer};
use crate::gl::{Binding, Enum, Extent, Unpack};
use crate::rules::vertex::LOWEST_ADDRESS;
use crate::rules::{Checked, Violation, ensure, known};

rules! {
    "unpack-buffer" for "glTexImage?D", "glTex*SubImage?D", "glCompressedTex*Image?D", "glDrawPixels";

    PointerAsOffset { pointer: usize, buffer: u32, size: u64 } => "pointer-as-offset",
        Error GL_INVALID_OPERATION, "8.4.4.1", Absolute;
        says "a buffer is bound to GL_PIXEL_UNPACK_BUFFER, so this pointer is read as an offset: {pointer:#x} is \
              past the end of buffer {buffer} ({size} bytes)";
        why "While an unpack buffer is bound, every upload reads from it, and never from the program's memory.";
        fix "call glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0) first";

    TooSmall { buffer: u32, size: u64, offset: usize, needed: u128 } => "too-small",
        Error GL_INVALID_OPERATION, "8.4.4.1";
        says "the upload reads {needed} bytes from offset {offset}, but buffer {buffer}, bound to \
              GL_PIXEL_UNPACK_BUFFER, has {size}";
        why "The whole image must lie in the buffer, with the padding and skips that glPixelStore sets. While \
             a buffer is bound, NULL is offset zero and does not mean \"no data\".";
        fix "enlarge or unbind the buffer, or correct GL_UNPACK_ALIGNMENT, GL_UNPACK_ROW_LENGTH and the skips";

    Misaligned { offset: usize, kind: Enum, bytes: usize } => "misaligned", Error GL_INVALID_OPERATION, "8.4.4.1";
        says "offset {offset} into the unpack buffer is not a multiple of {bytes}, the size of {kind}";
        why "Pixels in a buffer must start at a multiple of the size of their type.";
        fix "round the offset up when you place the image in the buffer";

    Mapped { buffer: u32 } => "mapped", Error GL_INVALID_OPERATION, "6.3.2", Absolute;
        says "buffer {buffer}, bound to GL_PIXEL_UNPACK_BUFFER, is still mapped";
        why "GL cannot read a buffer while the program has it mapped, unless the mapping is persistent.";
        fix "call glUnmapBuffer before the upload";
}

#[inline]
pub(super) fn holds_pixels(
    gl: &impl TransferFacts,
    offset: usize,
    dimensions: usize,
    size: Extent,
    pixels: Pixels,
) -> Checked {
    let Binding::Holds(buffer) = known(gl.unpack_buffer())? else { return Ok(()) };
    if pixels.kind.is_bitmap() {
        return holds(buffer, offset, u128::from(!size.is_empty()), || None);
    }
    let (unpack, pixel_bytes) = (known(gl.unpack())?, pixels.kind.pixel_bytes(pixels.format));
    let needed = unpack.bytes_read(dimensions, size, pixel_bytes);
    holds(buffer, offset, needed, || layout_note("GL_UNPACK", &unpack, size, pixel_bytes))?;
    let bytes = usize::from(pixels.kind.bytes.min(4));
    ensure(offset.is_multiple_of(bytes), || Misaligned { offset, kind: Enum(pixels.kind.value), bytes })
}

#[inline]
pub(super) fn holds_bytes(gl: &impl TransferFacts, offset: usize, bytes: u128) -> Checked {
    known(gl.unpack_buffer())?.held().map_or(Ok(()), |buffer| holds(buffer, offset, bytes, || None))
}

fn holds(buffer: UnpackBuffer, offset: usize, needed: u128, note: impl FnOnce() -> Option<String>) -> Checked {
    let UnpackBuffer { name, size, is_mapped } = buffer;
    ensure(needed == 0 || offset as u128 + needed <= size.into(), || {
        if offset as u64 >= LOWEST_ADDRESS && offset as u64 / 2 > size {
            PointerAsOffset { pointer: offset, buffer: name, size }.into()
        } else {
            Violation::from(TooSmall { buffer: name, size, offset, needed }).with_notes(note())
        }
    })?;
    ensure(!is_mapped, || Mapped { buffer: name })
}

/// Why a transfer takes more bytes than its pixels have, if it does.
pub fn layout_note(prefix: &str, unpack: &Unpack, size: Extent, pixel_bytes: u8) -> Option<String> {
    let Unpack { alignment, row_length, image_height, skip } = *unpack;
    let (stride, tight) = (unpack.row_stride(size.0[0], pixel_bytes), size.0[0] as u128 * u128::from(pixel_bytes));
    (stride != tight || image_height != 0 || skip != [0; 3]).then(|| {
        format!(
            "rows of {tight} bytes lie {stride} bytes apart: {prefix}_ALIGNMENT is {alignment}, ROW_LENGTH \
             {row_length}, IMAGE_HEIGHT {image_height}, and the skipped pixels, rows and images are {skip:?}"
        )
    })
}

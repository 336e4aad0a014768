//! Images that are compressed in blocks.

use super::{TransferFacts, unpack_buffer};
use crate::gl::enums::*;
use crate::gl::{Block, Device, Enum, Extent, Format, Image, Layout, Region};
use crate::rules::texture::texture_format;
use crate::rules::{Amend, Checked, Violation, by_elimination, ensure};

rules! {
    "compressed-image" for "gl*TexImage?D", "gl*Tex*SubImage?D", "glGetCompressedTextureSubImage", "glCopyImageSubData*",
        "glClearTex*Image";

    NotCompressed { given: Enum } => "not-compressed", Error GL_INVALID_ENUM, "8.7";
        says "{given} is not a format with a fixed compressed encoding";
        why "Compressed data must name its exact encoding. Uncompressed formats, and generic ones such as \
             GL_COMPRESSED_RGBA, have none.";
        fix "name the data's own format, or upload plain pixels with glTexImage*";

    OnlyCompressed { given: Enum } => "only-compressed", Error GL_INVALID_VALUE, "8.7";
        says "OpenGL ES can make {given} images only from compressed data";
        why "OpenGL ES drivers do not compress images themselves.";
        fix "compress the image beforehand, and upload it with glCompressedTexImage*";

    NoEncoder { given: Enum } => "no-encoder", Error GL_INVALID_OPERATION, "8.7";
        says "this driver makes {given} images only from compressed data";
        why "Drivers need not compress ETC2 or ASTC themselves, and so cannot upload or copy plain pixels into them.";
        fix "compress the image beforehand, and upload it with glCompressedTex*Image*";

    CannotClear { format: Enum } => "cannot-clear", Error GL_INVALID_OPERATION, "8.21";
        says "the texture is {format}, and a compressed image cannot be cleared";
        why "A clear converts its value to one texel, and such a format has only whole blocks.";
        fix "upload blocks of the colour with glCompressedTexSubImage*";

    WrongSize { given: i32, expected: u128, size: Extent, format: Enum, block: Block } => "wrong-size",
        Error GL_INVALID_VALUE, "8.7";
        says "imageSize is {given}, but {size} in {format} takes {expected} bytes ({block})";
        why "The size must be exactly that of the image's blocks. A partly used block counts in full.";
        fix "use ceil(width / block width) * ceil(height / block height) * layers * bytes per block";

    FormatMismatch { given: Enum, actual: Enum } => "format-mismatch", Error GL_INVALID_OPERATION, "8.7";
        says "the data is {given}, but the image is {actual}";
        why "Compressed data is never converted, not even between the linear and sRGB forms of one encoding.";
        fix "pass the internal format that the texture was allocated with";

    Unaligned { what: &'static str, given: i32, block: u8 } => "unaligned", Error GL_INVALID_OPERATION, "8.7";
        says "{what} is {given}, which is not a multiple of the block's {block} texels";
        why "A compressed image is changed in whole blocks. Only a region that reaches the image's edge may \
             end within one.";
        fix "widen the region to block boundaries";
}

pub(super) fn specific_format(gl: &impl TransferFacts, value: u32) -> Checked<(&'static Format, Block)> {
    let format = texture_format::for_texture(gl, value, GL_INVALID_ENUM)?;
    Ok((format, format.block().ok_or(NotCompressed { given: Enum(value) })?))
}

/// For part of an image, a wrong format also differs from the image's, and desktop drivers report that.
pub(super) fn format_of_part(gl: &impl TransferFacts, value: u32) -> Checked<(&'static Format, Block)> {
    let is_generic = Format::of(value).is_some_and(|format| format.layout == Layout::AnyCompression);
    let error = if is_generic && !gl.device().is_es() { GL_INVALID_ENUM } else { GL_INVALID_OPERATION };
    specific_format(gl, value).amend(|violation| violation.raising(error))
}

pub(super) fn takes_plain_pixels(device: &Device, format: &Format, error: u32) -> Checked {
    let is_only_compressed = device.is_es() && format.block().is_some_and(|block| block.compression.is_of_es());
    ensure(!is_only_compressed, || Violation::from(OnlyCompressed { given: Enum(format.value) }).raising(error))
}

/// The last check of a call that makes `format` from plain pixels.
#[inline]
pub(super) fn has_encoder(gl: &impl TransferFacts, format: &Format) -> Checked {
    let Some(block) = format.block() else { return Ok(()) };
    let no_encoder = || NoEncoder { given: Enum(format.value) };
    if gl.device().is_es() {
        by_elimination(gl, GL_INVALID_VALUE, no_encoder)?;
    }
    if gl.device().is_es() || block.compression.is_of_es() {
        by_elimination(gl, GL_INVALID_OPERATION, no_encoder)
    } else {
        Ok(())
    }
}

pub(super) fn data_fits(
    gl: &impl TransferFacts,
    format: &Format,
    block: Block,
    size: Extent,
    given: i32,
    pointer: usize,
) -> Checked {
    let expected = block.image_bytes(size);
    ensure(u128::try_from(given) == Ok(expected), || WrongSize {
        given,
        expected,
        size,
        format: Enum(format.value),
        block,
    })?;
    unpack_buffer::holds_bytes(gl, pointer, expected)
}

pub(super) fn matches_image(format: &Format, image: Image) -> Checked {
    ensure(format.value == image.format, || {
        // Drivers may report ETC1 images as the ETC2 that contains it.
        let mismatch = FormatMismatch { given: Enum(format.value), actual: Enum(image.format) };
        Violation::from(mismatch).doubtful_if(format.value == GL_ETC1_RGB8_OES)
    })
}

/// The region lies within the image.
pub(super) fn is_aligned(block: Block, region: Region, image: Image) -> Checked {
    for (axis, (offset_name, block)) in [("xoffset", block.width), ("yoffset", block.height)].into_iter().enumerate() {
        let (offset, length) = (region.offset[axis], region.size.0[axis]);
        let is_whole = |texels: i32| texels % i32::from(block) == 0;
        ensure(is_whole(offset), || Unaligned { what: offset_name, given: offset, block })?;
        let reaches_edge = offset + length == image.size.0[axis];
        ensure(is_whole(length) || reaches_edge, || Unaligned { what: Extent::AXES[axis], given: length, block })?;
    }
    Ok(())
}

//! Copies from the read framebuffer into a texture.

use super::{ReadSource, TransferFacts, compressed, read_pixels};
use crate::gl::enums::*;
use crate::gl::{Enum, Feature, Format, Layout, Numbers};
use crate::rules::framebuffer::{FramebufferRef, Side, framebuffer_incomplete};
use crate::rules::texture::texture_format;
use crate::rules::{Amend, Checked, ensure, known, unsure_unless};

rules! {
    "texture-copy" for "glCopyTex*Image?D";

    Multisampled { samples: i32 } => "multisampled", Error GL_INVALID_OPERATION, "8.6";
        says "the read framebuffer is multisampled (GL_SAMPLES is {samples}), so it cannot be copied from";
        why "A copy does not resolve the samples of a framebuffer object.";
        fix "resolve with glBlitFramebuffer into a framebuffer that has the texture attached";

    NoSource { format: Enum, buffer: &'static str } => "no-source", Error GL_INVALID_OPERATION, "8.6";
        says "{format} is copied from the {buffer} buffer, but the read framebuffer has none";
        why "The texture's format selects the buffer that is read: depth, stencil, or the colour buffer that \
             glReadBuffer chose.";
        fix "bind the right framebuffer to GL_READ_FRAMEBUFFER, and select an attached image with glReadBuffer";

    Mismatch { from: Enum, to: Enum, because: &'static str } => "format-mismatch", Error GL_INVALID_OPERATION, "8.6";
        says "{from} cannot be copied to {to}: {because}";
        why "A copy does not convert between integer and other formats. OpenGL ES also converts no encodings, \
             adds no components, and copies no depth or stencil.";
        fix "give the texture the framebuffer's format, or draw into it with a shader";

    NoConversion { from: String, to: Enum, because: &'static str } => "es-conversion", Error GL_INVALID_OPERATION, "8.6";
        says "OpenGL ES cannot copy {from} to {to}: {because}";
        why "Its copies may drop components, but do not change those that they keep.";
        fix "give the texture the framebuffer's format, or use glBlitFramebuffer, which converts";
}

pub(super) fn internal_format(gl: &impl TransferFacts, value: u32) -> Checked<&'static Format> {
    // Only uploads take a count of components for a format.
    ensure(value > 4, || texture_format::Unknown { given: Enum(value) })?;
    texture_format::for_empty_texture(gl, value)
}

/// `is_part` is for the commands that change part of an image.
pub(super) fn can_read_as(gl: &impl TransferFacts, to: &Format, is_part: bool) -> Checked {
    // Of a format that the context lacks, the specification does not say what it is copied from.
    unsure_unless(gl.device().meets(to.texture))?;
    // No window has an integer colour buffer.
    ensure(!to.is_integer() || gl.bound_framebuffer(Side::Read) != Some(0), || Mismatch {
        from: Enum(GL_BACK),
        to: Enum(to.value),
        because: "a window's colours are not integers",
    })?;
    let (device, framebuffer) = (gl.device(), FramebufferRef::Bound(Side::Read));
    let Some(ReadSource { status, samples, color, depth, stencil }) = gl.read_source() else {
        framebuffer_incomplete::is_complete(gl, framebuffer)?;
        return window_can_be_read_as(gl, to);
    };
    framebuffer_incomplete::has_status(gl, framebuffer, status)?;
    ensure(samples == 0, || Multisampled { samples })?;
    let need = |is_needed: bool, format: u32, buffer| {
        ensure(!is_needed || format != 0, || NoSource { format: Enum(to.value), buffer })
    };
    need(to.has_depth(), depth, "depth")?;
    need(to.has_stencil(), stencil, "stencil")?;
    need(to.is_color(), color, "colour")?;

    let from = known(Format::of(if to.is_color() { color } else { depth.max(stencil) }))?;
    let require = |holds, because| ensure(holds, || Mismatch { from: Enum(from.value), to: Enum(to.value), because });
    require(from.is_integer() == to.is_integer(), "only one of them is an integer format")?;
    if !device.is_es() {
        return compressed::has_encoder(gl, to);
    }
    let is_srgb = |format: &Format| format.numbers == Numbers::Srgb;
    let converts = || {
        require(to.is_color(), "OpenGL ES copies only colour")?;
        require(components(to) & !components(from) == 0, "the framebuffer lacks a component")?;
        require(!to.is_integer() || from.numbers == to.numbers, "only one of them is signed")?;
        require(!device.has(Feature::Es3) || is_srgb(from) == is_srgb(to), "only one of them is sRGB")
    };
    converts().tolerated_if(gl, || is_part)?;
    es_converts(gl, from, to)
}

fn window_can_be_read_as(gl: &impl TransferFacts, to: &Format) -> Checked {
    unsure_unless(gl.has_raised(GL_INVALID_OPERATION))?;
    read_pixels::has_buffers(gl, Side::Read, if to.is_color() { to.value } else { to.base })?;
    compressed::has_encoder(gl, to)?;
    unsure_unless(gl.device().is_es())?;
    let has_alpha = known(gl.integer(GL_ALPHA_BITS))? > 0;
    let from = known(Format::of(if has_alpha { GL_RGBA } else { GL_RGB }))?;
    ensure(to.is_color() && components(to) & !components(from) == 0, || NoConversion {
        from: "the window".into(),
        to: Enum(to.value),
        because: "it copies only colour, and adds no components",
    })?;
    es_converts(gl, from, to)
}

/// Drivers differ in how much more than OpenGL ES 3 asks they convert, so this only explains.
fn es_converts(gl: &impl TransferFacts, from: &Format, to: &Format) -> Checked {
    if !gl.has_raised(GL_INVALID_OPERATION) && !gl.has_raised(GL_INVALID_ENUM) {
        return Ok(());
    }
    compressed::has_encoder(gl, to)?;
    let sizes_differ = match (from.layout, to.layout) {
        (Layout::Bits(from_bits), Layout::Bits(to_bits)) => {
            to_bits.iter().zip(from_bits).any(|(to, from)| *to != 0 && *to != from)
        }
        _ => false,
    };
    let because = match to.numbers {
        _ if to.value == GL_RGB9_E5 => "it makes no shared exponents",
        Numbers::Snorm if from.numbers != Numbers::Snorm => "it makes no signed normalised numbers",
        numbers if numbers != from.numbers => "it converts no kind of number to another",
        _ if sizes_differ => "a sized format must have the buffer's own bits in each component",
        _ if from.value == GL_RGB10_A2 && !to.is_sized() => "no unsized format stands for ten bits",
        _ => return Ok(()),
    };
    let from = if from.is_sized() { from.to_string() } else { "this buffer".into() };
    Err(NoConversion { from, to: Enum(to.value), because }.into()).or_code(gl, GL_INVALID_ENUM)
}

/// One bit each for red, green, blue and alpha. Luminance is read from red.
fn components(format: &Format) -> u8 {
    match format.base {
        GL_ALPHA => 0b1000,
        GL_LUMINANCE_ALPHA => 0b1001,
        GL_RG => 0b0011,
        GL_RGB => 0b0111,
        GL_RGBA => 0b1111,
        _ => 0b0001,
    }
}

//! `glReadPixels`, and the commands of the compatibility profile that draw and copy pixels.

use super::pack::Destination;
use super::pixel_format::{Pixels, describe_any};
use super::{TransferFacts, unpack_buffer};
use crate::gl::enums::*;
use crate::gl::{Enum, Extent, Feature, Format, Numbers, PixelClass};
use crate::rules::context::argument::{not_negative, usually_one_of};
use crate::rules::framebuffer::blit::may_resolve_itself;
use crate::rules::framebuffer::contents;
use crate::rules::framebuffer::framebuffer_incomplete::is_complete;
use crate::rules::framebuffer::{FramebufferRef, Side};
use crate::rules::{Amend, Check, Checked, by_elimination, ensure, known, unsure_unless};

rules! {
    "read-pixels" for "glRead*Pixels", "glDrawPixels", "glCopyPixels", "glCopyTex*Image?D";

    NoBuffer { format: Enum, side: &'static str, buffer: &'static str } => "no-such-buffer", Error GL_INVALID_OPERATION, "18.2.2";
        says "{format} needs a {buffer}, but the {side} framebuffer has none";
        why "The format selects the buffer: depth, stencil, or the colour buffer that glReadBuffer chose.";
        fix "bind the right framebuffer, and attach or select the buffer";

    Multisampled { samples: i32 } => "multisampled", Error GL_INVALID_OPERATION, "18.2.2";
        says "the read framebuffer is multisampled (GL_SAMPLES is {samples}), so it cannot be read";
        why "Reading does not resolve the samples of a framebuffer object.";
        fix "resolve with glBlitFramebuffer into a framebuffer without multisampling, and read that";

    Mismatch { format: Enum, problem: String } => "format-mismatch", Error GL_INVALID_OPERATION, "18.2.2";
        says "the format is {format}, but {problem}";
        why "Integers are not converted to other numbers, nor the reverse.";
        fix "use a format such as GL_RED_INTEGER exactly for buffers whose format ends in I or UI, and never with glDrawPixels";

    EsPair { format: Enum, kind: Enum, accepted: String } => "es-format", Error GL_INVALID_OPERATION, "18.2.2";
        says "OpenGL ES cannot read this buffer as {format} and {kind}; it takes {accepted}";
        why "It has one pair for each kind of colour buffer, and one more of the driver's choice. Only extensions read depth or stencil.";
        fix "read one of the listed pairs and convert, or query GL_IMPLEMENTATION_COLOR_READ_FORMAT and _TYPE";
}

const READ: FramebufferRef = FramebufferRef::Bound(Side::Read);
const DRAW: FramebufferRef = FramebufferRef::Bound(Side::Draw);

fn is_size(size: Extent) -> Checked {
    not_negative("width", size.0[0])?;
    not_negative("height", size.0[1])
}

pub struct ReadPixels {
    pub origin: [i32; 2],
    pub size: Extent,
    pub format: u32,
    pub kind: u32,
    pub destination: Destination,
}

impl<F: TransferFacts> Check<F> for ReadPixels {
    fn check(&self, gl: &F) -> Checked {
        is_size(self.size)?;
        let pixels = describe_any(gl, self.format, self.kind).or_code(gl, GL_INVALID_OPERATION)?;
        self.destination.is_somewhere(gl, self.size, self.origin == [0, 0])?;
        is_complete(gl, READ)?;
        let source = gl.read_source();
        let samples = source.map_or(0, |source| source.samples);
        ensure(samples == 0, || Multisampled { samples })
            .left_to_driver(gl)
            .amend(|violation| violation.doubtful_if(may_resolve_itself(gl.device())))?;
        has_buffers(gl, Side::Read, self.format).or_code(gl, GL_INVALID_ENUM)?;
        let color = source.and_then(|source| Format::of(source.color));
        let is_known = color.is_some() || gl.bound_framebuffer(Side::Read) == Some(0);
        if is_known && matches!(pixels.format.class, PixelClass::Color | PixelClass::Integer) {
            ensure((pixels.format.class == PixelClass::Integer) == color.is_some_and(Format::is_integer), || {
                let actual = color.map_or("a window's".into(), Format::to_string);
                let problem = format!("the colour buffer is {actual}, and only one of them holds integers");
                Mismatch { format: Enum(self.format), problem }
            })?;
        }
        self.destination.takes_pixels(gl, 2, self.size, pixels)?;
        if gl.device().is_es() && (gl.has_raised(GL_INVALID_OPERATION) || gl.has_raised(GL_INVALID_ENUM)) {
            return is_es_pair(gl, pixels, color).or_code(gl, GL_INVALID_ENUM);
        }
        if gl.reviews() { contents::read_is_inside(gl, self.origin, self.size) } else { Ok(()) }
    }
}

/// `format` may be one of `glCopyPixels` too.
pub(super) fn has_buffers(gl: &impl TransferFacts, side: Side, format: u32) -> Checked {
    let framebuffer = FramebufferRef::Bound(side);
    let is_window = known(gl.bound_framebuffer(side))? == 0;
    let has = |of_window, of_object, buffer| {
        let kind = known(gl.attachment_type(framebuffer, if is_window { of_window } else { of_object }))?;
        ensure(kind != GL_NONE, || NoBuffer {
            format: Enum(format),
            side: if side == Side::Read { "read" } else { "draw" },
            buffer,
        })
    };
    let (depth, stencil) = (
        || has(GL_DEPTH, GL_DEPTH_ATTACHMENT, "depth buffer"),
        || has(GL_STENCIL, GL_STENCIL_ATTACHMENT, "stencil buffer"),
    );
    match format {
        GL_DEPTH_COMPONENT | GL_DEPTH => depth(),
        GL_STENCIL_INDEX | GL_STENCIL => stencil(),
        GL_DEPTH_STENCIL => depth().and_then(|()| stencil()),
        _ if side == Side::Draw => Ok(()),
        _ => match known(gl.read_buffer())? {
            GL_NONE => {
                Err(NoBuffer { format: Enum(format), side: "read", buffer: "read buffer other than GL_NONE" }.into())
            }
            _ if is_window || !gl.device().has(Feature::FramebufferObject) => Ok(()),
            point => has(point, point, "colour buffer"),
        },
    }
}

fn is_es_pair(gl: &impl TransferFacts, pixels: Pixels, color: Option<&Format>) -> Checked {
    if !matches!(pixels.format.class, PixelClass::Color | PixelClass::Integer) {
        // Each of these has types of its own.
        let extensions = ["GL_NV_read_depth", "GL_NV_read_stencil", "GL_NV_read_depth_stencil"];
        unsure_unless(!extensions.iter().any(|name| gl.device().has_extension(name)))?;
    }
    let usual = match color.map(|color| color.numbers) {
        Some(Numbers::Int) => [GL_RGBA_INTEGER, GL_INT],
        Some(Numbers::Uint) => [GL_RGBA_INTEGER, GL_UNSIGNED_INT],
        Some(Numbers::Float) => [GL_RGBA, GL_FLOAT],
        Some(Numbers::Snorm) => [GL_RGBA, GL_BYTE],
        _ => [GL_RGBA, GL_UNSIGNED_BYTE],
    };
    let own = |query| gl.unsigned(query).filter(|_| gl.read_buffer() != Some(GL_NONE));
    let has_color = color.is_some() || gl.bound_framebuffer(Side::Read) == Some(0);
    let chosen = has_color
        .then(|| Some([own(GL_IMPLEMENTATION_COLOR_READ_FORMAT)?, own(GL_IMPLEMENTATION_COLOR_READ_TYPE)?]))
        .flatten();
    let (pairs, given) =
        ([Some(usual), chosen.filter(|pair| *pair != usual)], [pixels.format.value, pixels.kind.value]);
    ensure(pairs.contains(&Some(given)), || {
        let words: Vec<_> =
            pairs.iter().flatten().map(|[format, kind]| format!("{} with {}", Enum(*format), Enum(*kind))).collect();
        EsPair { format: Enum(given[0]), kind: Enum(given[1]), accepted: words.join(", or ") }
    })
}

pub enum PixelCall {
    Draw { size: Extent, format: u32, kind: u32, pointer: usize },
    Copy { size: Extent, buffer: u32 },
    Bitmap(Extent),
}

impl<F: TransferFacts> Check<F> for PixelCall {
    fn check(&self, gl: &F) -> Checked {
        let (Self::Draw { size, .. } | Self::Copy { size, .. } | Self::Bitmap(size)) = *self;
        is_size(size)?;
        match *self {
            Self::Bitmap(_) => is_complete(gl, DRAW),
            Self::Copy { buffer, .. } => {
                usually_one_of(gl, "type", buffer, choices!(GL_COLOR GL_DEPTH GL_STENCIL GL_DEPTH_STENCIL))?;
                is_complete(gl, READ)?;
                is_complete(gl, DRAW)?;
                let samples = gl.read_source().map_or(0, |source| source.samples);
                ensure(samples == 0, || Multisampled { samples }).only_explains()?;
                has_buffers(gl, Side::Read, buffer).and_then(|()| has_buffers(gl, Side::Draw, buffer)).only_explains()
            }
            Self::Draw { format, kind, pointer, .. } => {
                let pixels = describe_any(gl, format, kind).or_code(gl, GL_INVALID_OPERATION)?;
                is_complete(gl, DRAW)?;
                has_buffers(gl, Side::Draw, format).only_explains()?;
                unpack_buffer::holds_pixels(gl, pointer, 2, size, pixels).only_explains()?;
                unsure_unless(pixels.format.class == PixelClass::Integer)?;
                by_elimination(gl, GL_INVALID_OPERATION, || Mismatch {
                    format: Enum(format),
                    problem: "glDrawPixels takes no integers".into(),
                })
            }
        }
    }
}

//! Textures whose texels are in a buffer.

use super::{TextureArgument, TextureFacts};
use crate::gl::{Limit, Object, Target, TextureKind};
use crate::rules::buffer::data::texel_format;
use crate::rules::buffer::object::Span;
use crate::rules::buffer::{BufferArgument, BufferFacts};
use crate::rules::context::argument::{aligned, must_be};
use crate::rules::{Check, Checked, early};

pub struct AttachBuffer {
    pub texture: TextureArgument,
    pub format: u32,
    pub buffer: u32,
    /// `None` for all of it.
    pub span: Option<Span>,
}

impl<F: TextureFacts + BufferFacts> Check<F> for AttachBuffer {
    fn check(&self, gl: &F) -> Checked {
        self.texture.resolve(gl, |target: Target| target.kind == TextureKind::Buffer)?;
        if self.buffer == 0 {
            return texel_format(gl, self.format).map(drop);
        }
        let buffer = early(BufferArgument::Named(self.buffer).existing(gl))?;
        texel_format(gl, self.format)?;
        if let Some(span) = self.span {
            span.is_forward("size")?;
            must_be(span.size > 0, "size", 0.0, "at least 1")?;
            aligned(gl.device(), span.offset, Limit::TextureBufferAlignment)?;
        }
        let buffer = buffer?;
        self.span.map_or(Ok(()), |span| buffer.holds(span))
    }

    fn subject(&self, gl: &F) -> Option<Object> {
        self.texture.subject(gl)
    }
}

//! What a rule may ask about the context.

use crate::gl::enums::*;
use crate::gl::{Device, Format, TextureKind};
use crate::text::either;
use std::fmt;

/// Each answer is `None` where it cannot be had.
pub trait Facts {
    fn device(&self) -> &Device;

    /// The name bound to the active unit.
    fn bound_texture(&self, kind: TextureKind) -> Option<u32>;
    fn bound_renderbuffer(&self) -> Option<u32>;
    fn name(&self, object: Object) -> Option<Name>;
    fn texture_kind(&self, name: u32) -> Option<TextureKind>;
    fn is_immutable(&self, texture: TextureRef) -> Option<bool>;
    /// `target` is `GL_RENDERBUFFER` or a multisample texture target.
    fn sample_counts(&self, target: u32, format: &Format) -> Option<SampleCounts>;
}

/// A texture whose kind is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextureRef {
    pub kind: TextureKind,
    /// `None` is the one bound to the active unit, whose name may since have gone to another texture.
    pub name: Option<u32>,
}

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Name {
    /// Never generated, or deleted.
    Unused,
    /// Generated, but no object until it is first bound.
    Reserved,
    /// One of those two.
    NoObject,
    Object,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Object {
    pub kind: ObjectKind,
    pub name: u32,
}

/// The values are `glObjectLabel`'s identifiers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(u32)]
pub enum ObjectKind {
    Texture = GL_TEXTURE,
    Renderbuffer = GL_RENDERBUFFER,
    Framebuffer = GL_FRAMEBUFFER,
    Buffer = GL_BUFFER,
    Sampler = GL_SAMPLER,
    Shader = GL_SHADER,
    Program = GL_PROGRAM,
    Pipeline = GL_PROGRAM_PIPELINE,
    VertexArray = GL_VERTEX_ARRAY,
    Query = GL_QUERY,
    TransformFeedback = GL_TRANSFORM_FEEDBACK,
}

impl ObjectKind {
    #[inline]
    pub fn named(self, name: u32) -> Object {
        Object { kind: self, name }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Texture => "texture",
            Self::Renderbuffer => "renderbuffer",
            Self::Framebuffer => "framebuffer",
            Self::Buffer => "buffer",
            Self::Sampler => "sampler",
            Self::Shader => "shader",
            Self::Program => "program",
            Self::Pipeline => "pipeline",
            Self::VertexArray => "vertex array",
            Self::Query => "query",
            Self::TransformFeedback => "transform feedback",
        }
    }
}

impl fmt::Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {}", self.kind.noun(), self.name)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Unused => "it was deleted, or never generated",
            Self::Reserved => "its name was generated, but has never been bound",
            Self::NoObject => "it was deleted, or has never been bound",
            Self::Object => "it exists",
        })
    }
}

/// The sample counts that a format supports, as `GL_SAMPLES` lists them: highest first, then zeros.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SampleCounts(pub [i32; 16]);

impl SampleCounts {
    #[inline]
    pub fn highest(&self) -> i32 {
        self.0[0]
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = i32> {
        self.0.into_iter().filter(|&count| count > 0)
    }
}

impl fmt::Display for SampleCounts {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.highest() == 0 {
            return f.write_str("no multisampling");
        }
        let noun = if self.highest() == 1 { "sample" } else { "samples" };
        write!(f, "{} {noun}", either(self.iter().rev()))
    }
}

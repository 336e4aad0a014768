//! Names of GL objects.

use super::enums::*;
use std::fmt;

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

/// A call that the program made earlier, and from where. Only the layer can read it; zero is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Footprint(pub u64);

impl ObjectKind {
    pub const ALL: [Self; 11] = {
        use ObjectKind::*;
        [
            Buffer,
            Texture,
            VertexArray,
            Framebuffer,
            Renderbuffer,
            Program,
            Shader,
            Sampler,
            Pipeline,
            Query,
            TransformFeedback,
        ]
    };

    /// Whether the contexts of a share group have these in common.
    #[inline]
    pub fn is_shared(self) -> bool {
        matches!(self, Self::Texture | Self::Renderbuffer | Self::Buffer | Self::Sampler | Self::Shader | Self::Program)
    }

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

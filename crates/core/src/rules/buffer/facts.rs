//! What a rule may ask about buffers.

use crate::gl::enums::*;
use crate::rules::Choices;
use crate::rules::context::NameFacts;
use std::ops::Range;

pub trait BufferFacts: NameFacts {
    /// `target` is one that the context has.
    fn bound_buffer(&self, target: u32) -> Option<u32>;
    /// The buffer exists.
    fn buffer(&self, buffer: BufferArgument) -> Option<Buffer>;
}

/// How a call names its buffer.
#[derive(Clone, Copy, Debug)]
pub enum BufferArgument {
    /// The one bound to this target.
    Bound(u32),
    Named(u32),
    /// With EXT_direct_state_access, where any use of a name creates its object.
    NamedOrNew(u32),
}

#[derive(Clone, Debug)]
pub struct Buffer {
    pub name: u32,
    pub size: i64,
    /// The flags of `glBufferStorage`, if that is where the storage came from.
    pub storage: Option<u32>,
    pub mapping: Option<Mapping>,
}

#[derive(Clone, Debug)]
pub struct Mapping {
    pub range: Range<i64>,
    /// The bits of `glMapBufferRange`.
    pub access: u32,
    /// Before version 3, the extensions that map a range bring no query for it. Then the two above are the widest that
    /// they can be.
    pub is_exact: bool,
}

impl Buffer {
    /// The mapping, if it is one that keeps GL from using the buffer.
    pub fn exclusive_mapping(&self) -> Option<&Mapping> {
        self.mapping.as_ref().filter(|mapping| mapping.access & GL_MAP_PERSISTENT_BIT == 0)
    }
}

pub const TARGETS: Choices = choices!(GL_ARRAY_BUFFER GL_ELEMENT_ARRAY_BUFFER GL_UNIFORM_BUFFER GL_SHADER_STORAGE_BUFFER
    GL_PIXEL_PACK_BUFFER GL_PIXEL_UNPACK_BUFFER GL_COPY_READ_BUFFER GL_COPY_WRITE_BUFFER GL_TEXTURE_BUFFER
    GL_TRANSFORM_FEEDBACK_BUFFER GL_DRAW_INDIRECT_BUFFER GL_DISPATCH_INDIRECT_BUFFER GL_ATOMIC_COUNTER_BUFFER
    GL_QUERY_BUFFER GL_PARAMETER_BUFFER);

/// The query for what is bound to a target.
pub fn binding_query(target: u32) -> Option<u32> {
    Some(match target {
        GL_ARRAY_BUFFER => GL_ARRAY_BUFFER_BINDING,
        GL_ELEMENT_ARRAY_BUFFER => GL_ELEMENT_ARRAY_BUFFER_BINDING,
        GL_UNIFORM_BUFFER => GL_UNIFORM_BUFFER_BINDING,
        GL_SHADER_STORAGE_BUFFER => GL_SHADER_STORAGE_BUFFER_BINDING,
        GL_PIXEL_PACK_BUFFER => GL_PIXEL_PACK_BUFFER_BINDING,
        GL_PIXEL_UNPACK_BUFFER => GL_PIXEL_UNPACK_BUFFER_BINDING,
        GL_COPY_READ_BUFFER => GL_COPY_READ_BUFFER_BINDING,
        GL_COPY_WRITE_BUFFER => GL_COPY_WRITE_BUFFER_BINDING,
        GL_TEXTURE_BUFFER => GL_TEXTURE_BUFFER_BINDING,
        GL_TRANSFORM_FEEDBACK_BUFFER => GL_TRANSFORM_FEEDBACK_BUFFER_BINDING,
        GL_DRAW_INDIRECT_BUFFER => GL_DRAW_INDIRECT_BUFFER_BINDING,
        GL_DISPATCH_INDIRECT_BUFFER => GL_DISPATCH_INDIRECT_BUFFER_BINDING,
        GL_ATOMIC_COUNTER_BUFFER => GL_ATOMIC_COUNTER_BUFFER_BINDING,
        GL_QUERY_BUFFER => GL_QUERY_BUFFER_BINDING,
        GL_PARAMETER_BUFFER => GL_PARAMETER_BUFFER_BINDING,
        _ => return None,
    })
}

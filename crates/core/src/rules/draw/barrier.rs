//! What a shader has written, and is read before the barrier that makes it visible.

use crate::gl::Object;
use crate::gl::enums::*;
use crate::rules::Violation;

rules! {
    "barrier" for "gl*Draw*Arrays*", "gl*Draw*Elements*", "glDrawTransformFeedback*", "glDispatchCompute*", "glGet*BufferSubData", "glMap*", "glCopy*BufferSubData",
        "glGet*Tex*Image", "glRead*Pixels";

    Missing { object: Object, read_as: &'static str, writer: String, bit: String, given: String } => "missing",
        Warning GL_NO_ERROR, "7.13.2", Thorough;
        says "{object} is read {read_as}, but no glMemoryBarrier({bit}) has come since a shader wrote it, in {writer}{given}";
        why "A shader's stores are not in order with other commands. The bit of a barrier names how the data will be \
             read, and not how it was written.";
        fix "call glMemoryBarrier with this bit between the two";
}

/// A way to read, with the bit that must come between a shader's store and it.
#[derive(Clone, Copy)]
pub struct Read {
    pub words: &'static str,
    pub bit: u32,
    name: &'static str,
}

macro_rules! reads {
    ($($read:ident $bit:ident $words:literal;)*) => {
        $(pub const $read: Read = Read { words: $words, bit: $bit, name: stringify!($bit) };)*
        const ALL: &[Read] = &[$($read),*];
    };
}

reads! {
    VERTICES GL_VERTEX_ATTRIB_ARRAY_BARRIER_BIT "as vertices";
    INDICES GL_ELEMENT_ARRAY_BARRIER_BIT "as indices";
    COMMANDS GL_COMMAND_BARRIER_BIT "as indirect commands";
    UNIFORMS GL_UNIFORM_BARRIER_BIT "as a uniform block";
    STORAGE GL_SHADER_STORAGE_BARRIER_BIT "as a storage block";
    SAMPLER GL_TEXTURE_FETCH_BARRIER_BIT "by a sampler";
    IMAGE GL_SHADER_IMAGE_ACCESS_BARRIER_BIT "as an image";
    BUFFER_UPDATE GL_BUFFER_UPDATE_BARRIER_BIT "by this call";
    TEXTURE_UPDATE GL_TEXTURE_UPDATE_BARRIER_BIT "by this call";
    FRAMEBUFFER GL_FRAMEBUFFER_BARRIER_BIT "through a framebuffer";
}

impl Read {
    /// `given` has the bits of the barriers that have come since `writer`.
    pub fn without_barrier(self, object: Object, writer: String, given: u32) -> Violation {
        let others: Vec<_> = ALL.iter().filter(|read| given & read.bit != 0).map(|read| read.name).collect();
        let given = if others.is_empty() { String::new() } else { format!("; only {} has", others.join(" | ")) };
        Violation::from(Missing { object, read_as: self.words, writer, bit: self.name.into(), given }).about(object)
    }
}

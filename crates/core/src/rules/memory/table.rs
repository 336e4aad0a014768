//! Which of the program's memory each command reaches, as far as its arguments say.

use super::Access::{self, Read, Write};
use crate::any_of;
use crate::gl::enums::*;
use crate::gl::{Command, Enum, Extent, Kind, Values};
use crate::rules::draw::ranges;
use crate::rules::texture::TextureArgument;

/// A `usize` is the position of the pointer among the arguments.
#[derive(Clone, Copy)]
pub enum Reach {
    Bytes(usize, Access, u64),
    /// The driver stops at the end of the uniform, which may come sooner.
    Uniforms(usize, u64),
    /// This and the next two are offsets if a pixel buffer is bound.
    Pixels(usize, Access, Pixels),
    Compressed(usize, u64),
    Level {
        pointer: usize,
        texture: TextureArgument,
        level: i32,
        format: u32,
        kind: u32,
    },
    Draw {
        vertices: Vertices,
        count: u64,
        instances: u64,
        base_instance: u64,
    },
    /// Of arrays with an element for each draw. `index_bytes` is zero where the starts are first vertices.
    Draws {
        draws: u64,
        counts: usize,
        starts: usize,
        bases: Option<usize>,
        index_bytes: u64,
    },
}

#[derive(Clone, Copy)]
pub struct Pixels {
    pub dimensions: usize,
    pub size: Extent,
    pub format: u32,
    pub kind: u32,
}

#[derive(Clone, Copy)]
pub enum Vertices {
    From(u64),
    /// `start` is the address of the indices, or their offset in a buffer.
    Indexed {
        start: u64,
        index_bytes: u64,
        base: i64,
    },
}

/// Whether the command moves a buffer's data or pixels between GL and the program's memory.
pub fn moves_data(command: Command) -> bool {
    matches!(
        command.canonical(),
        any_of!(glBufferData glNamedBufferData glBufferStorage glNamedBufferStorage glBufferSubData glNamedBufferSubData
            glTexImage1D glTexImage2D glTexImage3D glTexSubImage1D glTexSubImage2D glTexSubImage3D glTextureSubImage1D
            glTextureSubImage2D glTextureSubImage3D glReadPixels glGetTexImage glGetBufferSubData)
    )
}

/// Whether [`reach`] can give anything for the command. Draws of arrays use memory that they do not name.
pub fn may_reach(command: Command) -> bool {
    command.parameters().iter().any(|parameter| matches!(parameter.kind, Kind::Pointer | Kind::String))
        || matches!(command.canonical(), any_of!(glDrawArrays glDrawArraysInstanced glDrawArraysInstancedBaseInstance))
}

/// `None` too for arguments with which the call fails, or does nothing.
pub fn reach(command: Command, words: &[u64]) -> Option<Reach> {
    let call = Arguments { command: command.canonical(), words };
    let last = words.len().checked_sub(1)?;
    let counted = |access, count: usize, bytes: u64| Some(Reach::Bytes(last, access, call.count(count)? * bytes));
    let sized = |access, size: usize| Some(Reach::Bytes(size + 1, access, u64::try_from(words[size] as i64).ok()?));
    match call.command {
        any_of!(glBufferData glNamedBufferData glBufferStorage glNamedBufferStorage) if words[2] != 0 => sized(Read, 1),
        any_of!(glBufferSubData glNamedBufferSubData) => sized(Read, 2),
        any_of!(glGetBufferSubData glGetNamedBufferSubData) => sized(Write, 2),
        any_of!(glTexImage1D glTexImage2D glTexImage3D) if !is_proxy(words[0]) => call.pixels(Read),
        any_of!(glTexSubImage1D glTexSubImage2D glTexSubImage3D glTextureSubImage1D glTextureSubImage2D
            glTextureSubImage3D glDrawPixels) => call.pixels(Read),
        any_of!(glReadPixels glReadnPixels glGetTextureSubImage) => call.pixels(Write),
        any_of!(glGetTexImage glGetnTexImage glGetTextureImage) => {
            let [first, level, format, kind] = [0, 1, 2, 3].map(|index| words[index] as u32);
            let is_named = call.command == Command::glGetTextureImage;
            let texture = if is_named { TextureArgument::Named(first) } else { TextureArgument::Bound(first) };
            Some(Reach::Level { pointer: last, texture, level: level as i32, format, kind })
        }
        any_of!(glClearBufferfv glClearBufferiv glClearBufferuiv glClearNamedFramebufferfv glClearNamedFramebufferiv
            glClearNamedFramebufferuiv
        ) => Some(Reach::Bytes(last, Read, if call.named("buffer")? as u32 == GL_COLOR { 16 } else { 4 })),
        Command::glMultiDrawArrays => {
            Some(Reach::Draws { draws: call.count(3)?, counts: 2, starts: 1, bases: None, index_bytes: 0 })
        }
        any_of!(glMultiDrawElements glMultiDrawElementsBaseVertex) => {
            let (bases, index_bytes) = (call.position("basevertex"), index_bytes(call.named("type")?)?);
            Some(Reach::Draws { draws: call.count(4)?, counts: 1, starts: 3, bases, index_bytes })
        }
        any_of!(glCompressedTexImage1D glCompressedTexImage2D glCompressedTexImage3D) if is_proxy(words[0]) => None,
        any_of!(glCompressedTexImage1D glCompressedTexImage2D glCompressedTexImage3D glCompressedTexSubImage1D
            glCompressedTexSubImage2D glCompressedTexSubImage3D glCompressedTextureSubImage1D
            glCompressedTextureSubImage2D glCompressedTextureSubImage3D
        ) => Some(Reach::Compressed(last, call.count(last - 1)?)),
        any_of!(glGenBuffers glGenFramebuffers glGenProgramPipelines glGenQueries glGenRenderbuffers glGenSamplers
            glGenTextures glGenTransformFeedbacks glGenVertexArrays glCreateBuffers glCreateFramebuffers
            glCreateProgramPipelines glCreateQueries glCreateRenderbuffers glCreateSamplers glCreateTextures
            glCreateTransformFeedbacks glCreateVertexArrays
        ) => counted(Write, last - 1, 4),
        any_of!(glDeleteBuffers glDeleteFramebuffers glDeleteProgramPipelines glDeleteQueries glDeleteRenderbuffers
            glDeleteSamplers glDeleteTextures glDeleteTransformFeedbacks glDeleteVertexArrays glDrawBuffers
            glNamedFramebufferDrawBuffers glInvalidateFramebuffer glInvalidateNamedFramebufferData glBindTextures
            glBindSamplers glBindImageTextures glBindBuffersBase glUniformSubroutinesuiv
        ) => counted(Read, last - 1, 4),
        any_of!(glViewportArrayv glScissorArrayv glDepthRangeArrayv) => counted(Read, 1, 16),
        Command::glProgramBinary => Some(Reach::Bytes(2, Read, call.count(3)?)),
        any_of!(glDrawArrays glDrawArraysInstanced glDrawArraysInstancedBaseInstance glDrawElements
            glDrawElementsBaseVertex glDrawElementsInstanced glDrawElementsInstancedBaseInstance
            glDrawElementsInstancedBaseVertex glDrawElementsInstancedBaseVertexBaseInstance glDrawRangeElements
            glDrawRangeElementsBaseVertex
        ) => call.draw(),
        // The registry's lengths are wrong for some old extensions.
        command if command.is_standard() => match command.values() {
            Values::Bytes(bytes) => Some(Reach::Bytes(last, Read, bytes.into())),
            Values::BytesTimesCount(bytes) => {
                call.named("location").filter(|&location| location as i32 >= 0)?;
                Some(Reach::Uniforms(last, call.count(call.position("count")?)? * u64::from(bytes)))
            }
            Values::Other => None,
        },
        _ => None,
    }
}

fn index_bytes(kind: u64) -> Option<u64> {
    let kind = kind as u32;
    matches!(kind, GL_UNSIGNED_BYTE | GL_UNSIGNED_SHORT | GL_UNSIGNED_INT).then(|| ranges::index_bytes(kind))
}

fn is_proxy(target: u64) -> bool {
    Enum(target as u32).name().is_some_and(|name| name.starts_with("GL_PROXY_"))
}

struct Arguments<'a> {
    command: Command,
    words: &'a [u64],
}

impl Arguments<'_> {
    fn position(&self, name: &str) -> Option<usize> {
        self.command.parameters().iter().position(|parameter| parameter.is_named(name))
    }

    fn named(&self, name: &str) -> Option<u64> {
        self.words.get(self.position(name)?).copied()
    }

    fn count(&self, position: usize) -> Option<u64> {
        u64::try_from(*self.words.get(position)? as i32).ok()
    }

    fn pixels(&self, access: Access) -> Option<Reach> {
        // The sides stand together, and then come the format and the type, perhaps after a border.
        let (width, format) = (self.position("width")?, self.position("format")?);
        let is_side =
            |axis: usize| self.command.parameters()[width + axis].is_named(["width", "height", "depth"][axis]);
        let sides = [0, 1, 2].map(|axis| is_side(axis).then(|| self.words[width + axis]));
        let pixels = Pixels {
            dimensions: sides.iter().flatten().count(),
            size: Extent(sides.map(|side| side.unwrap_or(1) as i32)),
            format: self.words[format] as u32,
            kind: self.words[format + 1] as u32,
        };
        sides.iter().flatten().all(|&side| side as i32 > 0).then_some(Reach::Pixels(
            self.words.len() - 1,
            access,
            pixels,
        ))
    }

    /// One pass over the parameters, since every draw comes here at `thorough`.
    fn draw(&self) -> Option<Reach> {
        let (mut start, mut count, mut kind, mut base, mut instances, mut base_instance) = (0, 0, None, 0, 1, 0);
        for (parameter, &word) in self.command.parameters().iter().zip(self.words) {
            match parameter.name() {
                "first" | "indices" => start = word,
                "count" => count = u64::try_from(word as i32).ok()?,
                "type" => kind = Some(word),
                "basevertex" => base = (word as i32).into(),
                "instancecount" => instances = u64::try_from(word as i32).ok()?,
                "baseinstance" => base_instance = (word as u32).into(),
                _ => {}
            }
        }
        let vertices = match kind {
            Some(kind) => Vertices::Indexed { start, index_bytes: index_bytes(kind)?, base },
            None => Vertices::From(u64::try_from(start as i32).ok()?),
        };
        (count > 0 && instances > 0).then_some(Reach::Draw { vertices, count, instances, base_instance })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_registry_gives_the_sizes_of_uniforms_and_other_values() {
        let bytes = |command: Command| match reach(command, &vec![2; command.parameter_count()])? {
            Reach::Bytes(.., bytes) | Reach::Uniforms(_, bytes) => Some(bytes),
            _ => None,
        };
        for (command, expected) in [
            (Command::glUniform3fv, Some(24)),
            (Command::glUniform1uivEXT, Some(8)),
            (Command::glProgramUniformMatrix2x4dv, Some(128)),
            (Command::glUniformMatrix3fv, Some(72)),
            (Command::glUniform4f, None),
            (Command::glVertexAttrib4Nubv, Some(4)),
            (Command::glVertexAttribL2dv, Some(16)),
            (Command::glLoadMatrixd, Some(128)),
            (Command::glScissorIndexedv, Some(16)),
            (Command::glVertexAttribPointer, None),
            (Command::glVertexPointervINTEL, None),
        ] {
            assert_eq!(bytes(command), expected, "{}", command.name());
        }
    }

    #[test]
    fn every_row_fits_its_commands() {
        for command in Command::all() {
            if let Some(Reach::Bytes(pointer, ..) | Reach::Uniforms(pointer, _) | Reach::Compressed(pointer, _)) =
                reach(command, &vec![1; command.parameter_count()])
            {
                assert_eq!(command.parameters()[pointer].kind, crate::gl::Kind::Pointer, "{}", command.name());
            }
        }
    }
}

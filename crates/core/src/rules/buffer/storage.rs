//! `glBufferData` and `glBufferStorage`.

use super::{BufferArgument, BufferFacts};
use crate::gl::Object;
use crate::gl::enums::*;
use crate::rules::context::argument::{must_be, not_negative, one_of, only_bits};
use crate::rules::{Check, Checked, Choices, early, ensure};

rules! {
    "buffer" for "gl*BufferData", "gl*BufferStorage", "glNamedBufferDataEXT";

    Immutable { size: i64 } => "immutable", Error GL_INVALID_OPERATION, "6.2", Absolute;
        says "the buffer already has immutable storage, of {size} bytes";
        why "After glBufferStorage, a buffer's size and flags cannot be set again.";
        fix "change its contents with glBufferSubData or a mapping, or make a new buffer";

    BadFlags { flag: &'static str, needs: &'static str } => "bad-flags", Error GL_INVALID_VALUE, "6.2";
        says "{flag} needs {needs} too";
        why "Only a mapping can be persistent, and only a persistent one coherent.";
        fix "add the missing flag";
}

const USAGES: Choices = choices!(GL_STATIC_DRAW GL_DYNAMIC_DRAW GL_STREAM_DRAW GL_STATIC_READ GL_DYNAMIC_READ
    GL_STREAM_READ GL_STATIC_COPY GL_DYNAMIC_COPY GL_STREAM_COPY);
const FLAGS: Choices = choices!(GL_DYNAMIC_STORAGE_BIT GL_MAP_READ_BIT GL_MAP_WRITE_BIT GL_MAP_PERSISTENT_BIT
    GL_MAP_COHERENT_BIT GL_CLIENT_STORAGE_BIT);

#[derive(Clone, Copy)]
pub enum Storage {
    /// With its usage.
    Mutable(u32),
    /// With its flags.
    Immutable(u32),
}

pub struct Allocate {
    pub buffer: BufferArgument,
    pub size: i64,
    pub storage: Storage,
}

impl<F: BufferFacts> Check<F> for Allocate {
    #[inline]
    fn check(&self, gl: &F) -> Checked {
        self.buffer.has_target(gl)?;
        let buffer = early(self.buffer.existing(gl))?;
        not_negative("size", self.size)?;
        match self.storage {
            Storage::Mutable(usage) => one_of(gl, "usage", usage, USAGES)?,
            Storage::Immutable(flags) => {
                must_be(self.size > 0, "size", 0.0, "at least 1")?;
                flags_agree(flags)?;
            }
        }
        let buffer = buffer?;
        ensure(buffer.storage.is_none(), || Immutable { size: buffer.size })
    }

    fn subject(&self, gl: &F) -> Option<Object> {
        self.buffer.subject(gl)
    }
}

fn flags_agree(flags: u32) -> Checked {
    only_bits("flags", flags, FLAGS)?;
    let has = |bits: u32| flags & bits != 0;
    ensure(!has(GL_MAP_PERSISTENT_BIT) || has(GL_MAP_READ_BIT | GL_MAP_WRITE_BIT), || BadFlags {
        flag: "GL_MAP_PERSISTENT_BIT",
        needs: "GL_MAP_READ_BIT or GL_MAP_WRITE_BIT",
    })?;
    ensure(!has(GL_MAP_COHERENT_BIT) || has(GL_MAP_PERSISTENT_BIT), || BadFlags {
        flag: "GL_MAP_COHERENT_BIT",
        needs: "GL_MAP_PERSISTENT_BIT",
    })
}

//! Mapping buffers into the program's memory.

use super::object::{Mapped, Span};
use super::{BufferArgument, BufferFacts};
use crate::gl::Object;
use crate::gl::enums::*;
use crate::rules::context::argument::{must_be, one_of, only_bits};
use crate::rules::{Amend, Check, Checked, Choices, Violation, early, ensure, unsure_unless};

rules! {
    "buffer" for "gl*ap*Buffer", "glMap*BufferRange", "glFlushMapped*BufferRange", "gl*apNamedBuffer*EXT";

    NotMapped {} => "not-mapped", Error GL_INVALID_OPERATION, "6.3", Absolute;
        says "the buffer is not mapped";
        why "A mapping ends with glUnmapBuffer or glBufferData, and one that failed never began.";
        fix "check that glMapBuffer* did not give NULL, and that the same buffer is bound now";

    BadAccess { problem: String } => "bad-access", Error GL_INVALID_OPERATION, "6.3";
        says "{problem}";
        why "A mapping is for reading, writing or both. The bits that give up contents or order are for writing only.";
        fix "choose the bits by what the program does with the pointer";

    NotAllowed { bit: &'static str, origin: &'static str } => "access-not-allowed", Error GL_INVALID_OPERATION, "6.3";
        says "the mapping asks for {bit}, but the buffer's storage {origin}";
        why "The flags of glBufferStorage say for good how a buffer can be mapped. That of glBufferData can be read \
             and written, but not persistently.";
        fix "allocate the buffer with glBufferStorage, and this bit among its flags";

    BadFlush { problem: String } => "bad-flush", Error GL_INVALID_OPERATION, "6.3", Absolute;
        says "{problem}";
        why "Only a mapping with GL_MAP_FLUSH_EXPLICIT_BIT is flushed, and offsets count from the start of the mapping.";
        fix "map with that bit, and give the offset within the mapped range";
}

const BITS: Choices = choices!(GL_MAP_READ_BIT GL_MAP_WRITE_BIT GL_MAP_PERSISTENT_BIT GL_MAP_COHERENT_BIT
    GL_MAP_INVALIDATE_RANGE_BIT GL_MAP_INVALIDATE_BUFFER_BIT GL_MAP_FLUSH_EXPLICIT_BIT GL_MAP_UNSYNCHRONIZED_BIT);

pub struct Map {
    pub buffer: BufferArgument,
    /// `None` for `glMapBuffer`, whose `access` is an enum and not bits.
    pub span: Option<Span>,
    pub access: u32,
}

impl Map {
    #[inline]
    pub fn bits(&self) -> u32 {
        match (self.span, self.access) {
            (Some(_), bits) => bits,
            (None, GL_READ_ONLY) => GL_MAP_READ_BIT,
            (None, GL_WRITE_ONLY) => GL_MAP_WRITE_BIT,
            (None, _) => GL_MAP_READ_BIT | GL_MAP_WRITE_BIT,
        }
    }

    fn access_makes_sense(&self) -> Checked {
        const GIVES_UP: u32 = GL_MAP_INVALIDATE_RANGE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT | GL_MAP_UNSYNCHRONIZED_BIT;
        only_bits("access", self.access, BITS)?;
        let has = |bits: u32| self.access & bits != 0;
        let problem = if !has(GL_MAP_READ_BIT | GL_MAP_WRITE_BIT) {
            "access has neither GL_MAP_READ_BIT nor GL_MAP_WRITE_BIT".into()
        } else if has(GL_MAP_READ_BIT) && has(GIVES_UP) {
            format!("GL_MAP_READ_BIT does not go with {}", first_of(self.access & GIVES_UP))
        } else if has(GL_MAP_FLUSH_EXPLICIT_BIT) && !has(GL_MAP_WRITE_BIT) {
            "GL_MAP_FLUSH_EXPLICIT_BIT needs GL_MAP_WRITE_BIT too".into()
        } else {
            return Ok(());
        };
        Err(BadAccess { problem }.into())
    }
}

fn first_of(bits: u32) -> &'static str {
    BITS.named().find(|(bit, _)| bits & bit != 0).map_or("", |(_, name)| name)
}

impl<F: BufferFacts> Check<F> for Map {
    fn check(&self, gl: &F) -> Checked {
        const PLAIN: u32 = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT;
        self.buffer.has_target(gl)?;
        if let Some(span) = self.span {
            _ = early(self.buffer.existing(gl))?;
            span.is_forward("length")?;
            must_be(span.size > 0, "length", 0.0, "at least 1")
                .amend(|violation| violation.raising(GL_INVALID_OPERATION))?;
            self.access_makes_sense()?;
        } else {
            let accesses = match gl.device().is_es() {
                true => choices!(GL_WRITE_ONLY),
                false => choices!(GL_READ_ONLY GL_WRITE_ONLY GL_READ_WRITE),
            };
            one_of(gl, "access", self.access, accesses)?;
        }
        let buffer = self.buffer.existing(gl)?;
        let lacking =
            self.bits() & (PLAIN | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT) & !buffer.storage.unwrap_or(PLAIN);
        let origin = if buffer.storage.is_some() { "was made without it" } else { "is from glBufferData" };
        ensure(lacking == 0, || NotAllowed { bit: first_of(lacking), origin })?;
        let fits = self.span.map_or(Ok(()), |span| buffer.holds(span));
        if buffer.size == 0 { fits.or_code(gl, GL_INVALID_OPERATION) } else { fits }?;
        match buffer.mapping {
            Some(mapping) => {
                Err(Mapped { name: buffer.name, start: mapping.range.start, end: mapping.range.end }.into())
            }
            None => Ok(()),
        }
    }

    fn subject(&self, gl: &F) -> Option<Object> {
        self.buffer.subject(gl)
    }
}

/// `glUnmapBuffer` and `glFlushMappedBufferRange`.
pub struct UseMapping {
    pub buffer: BufferArgument,
    pub flushed: Option<Span>,
}

impl<F: BufferFacts> Check<F> for UseMapping {
    fn check(&self, gl: &F) -> Checked {
        self.buffer.has_target(gl)?;
        let buffer = early(self.buffer.existing(gl))?;
        self.flushed.map_or(Ok(()), |span| span.is_forward("length"))?;
        let mapping = buffer?.mapping.ok_or(NotMapped {})?;
        let Some(span) = self.flushed else { return Ok(()) };
        unsure_unless(mapping.is_exact)?;
        ensure(mapping.access & GL_MAP_FLUSH_EXPLICIT_BIT != 0, || BadFlush {
            problem: "the buffer was mapped without GL_MAP_FLUSH_EXPLICIT_BIT".into(),
        })?;
        let length = mapping.range.end - mapping.range.start;
        ensure(span.end() <= length.into(), || {
            let problem =
                format!("the range goes from byte {} to {}, but the mapping has {length}", span.offset, span.end());
            Violation::from(BadFlush { problem }).raising(GL_INVALID_VALUE)
        })
    }

    fn subject(&self, gl: &F) -> Option<Object> {
        self.buffer.subject(gl)
    }
}

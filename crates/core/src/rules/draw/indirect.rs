//! Draws and dispatches that take their counts from a buffer.

use super::DrawFacts;
use crate::gl::Api;
use crate::gl::enums::*;
use crate::rules::buffer::BufferArgument::Bound;
use crate::rules::buffer::object::Span;
use crate::rules::context::argument::{multiple_of, not_negative};
use crate::rules::vertex::Slot;
use crate::rules::vertex::vertex_array::Owner;
use crate::rules::{Amend, Checked, ensure, known};

rules! {
    "draw" for "gl*Draw*Indirect";

    ClientArray { slot: Slot } => "indirect-client-array", Error GL_INVALID_OPERATION, "10.4";
        says "{slot} is enabled and has no buffer, but an indirect draw reads only from buffers";
        why "OpenGL ES cannot know how much of the program's memory such a draw would need.";
        fix "give the attribute a buffer, or disable it";
}

#[derive(Clone, Copy)]
pub struct Indirect {
    pub offset: i64,
    /// The most, where the number comes from a buffer too.
    pub draws: i32,
    /// Zero if the commands follow each other.
    pub stride: i32,
    /// In the buffer that is bound to `GL_PARAMETER_BUFFER`.
    pub count_offset: Option<i64>,
}

impl Indirect {
    pub fn one(offset: i64) -> Self {
        Self { offset, draws: 1, stride: 0, count_offset: None }
    }

    pub fn arguments_fit(self, gl: &impl DrawFacts) -> Checked {
        not_negative("drawcount", self.draws)?;
        multiple_of("stride", self.stride.into(), 4)?;
        self.count_offset.map_or(Ok(()), |offset| multiple_of("the offset of the count", offset, 4))?;
        // A compatibility context may take an address, which can be anywhere.
        let may_be_address = gl.device().api == Api::Compatibility;
        multiple_of("indirect", self.offset, 4)
            .left_to_driver(gl)
            .amend(|violation| violation.doubtful_if(may_be_address))
    }

    /// The bytes of one command, and from one to the next.
    pub fn layout(self, is_indexed: bool) -> (i64, i64) {
        let size = if is_indexed { 20 } else { 16 };
        (size, if self.stride == 0 { size } else { self.stride.into() })
    }

    pub(super) fn feeds_draw(self, gl: &impl DrawFacts, is_indexed: bool) -> Checked {
        if gl.device().is_es() {
            Owner::BoundObject.exists(gl)?;
            for slot in Slot::each_of(known(gl.enabled_arrays())?) {
                ensure(known(gl.array(slot))?.buffer.is_some(), || ClientArray { slot }).left_to_driver(gl)?;
            }
        }
        if is_indexed {
            Bound(GL_ELEMENT_ARRAY_BUFFER).existing(gl)?;
        }
        self.count_offset.map_or(Ok(()), |offset| is_readable(gl, GL_PARAMETER_BUFFER, Span { offset, size: 4 }))?;
        let takes_address = gl.device().api == Api::Compatibility && self.count_offset.is_none();
        if takes_address && known(gl.bound_buffer(GL_DRAW_INDIRECT_BUFFER))? == 0 {
            return Ok(());
        }
        let (size, stride) = self.layout(is_indexed);
        let size = if self.draws == 0 { 0 } else { i64::from(self.draws - 1) * stride + size };
        is_readable(gl, GL_DRAW_INDIRECT_BUFFER, Span { offset: self.offset, size })
    }
}

pub(super) fn is_readable(gl: &impl DrawFacts, target: u32, span: Span) -> Checked {
    let buffer = Bound(target).existing(gl)?;
    buffer.is_unmapped(buffer.whole())?;
    let holds = not_negative("the offset", span.offset).and_then(|()| buffer.holds(span));
    holds.amend(|violation| violation.raising(GL_INVALID_OPERATION))
}

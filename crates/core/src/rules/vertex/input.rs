//! What a draw reads from its arrays. Nothing here is a GL error, and each gives garbage or a crash.

use super::{Array, BoundBuffer, Class, Element, LOWEST_ADDRESS, Slot, VertexFacts, shortfall};
use crate::gl::{Enum, Footprint, GlslType, ObjectKind, Scalar};
use crate::rules::program::interface::Input;
use crate::rules::{Checked, Violation, advise};

rules! {
    "vertex-input" for "gl*Draw*Arrays*", "gl*Draw*Elements*", "glDrawTransformFeedback*", "gl*Pointer";

    PastBuffer { what: String, unit: &'static str, count: u64, needed: u128, buffer: u32, size: u64, room: u64 }
        => "past-buffer", Warning GL_NO_ERROR, "10.3.7";
        says "the draw reads {what} for {count} {unit}, which takes {needed} bytes, but buffer {buffer} has {size}: enough for {room}";
        why "A read past a buffer gives zeros or garbage, or crashes. GL raises no error for it.";
        fix "count vertices and not floats or bytes, and check the size of glBufferData: sizeof a pointer is 8";

    IndicesPastBuffer { count: i32, kind: Enum, offset: i64, needed: u128, buffer: u32, size: u64 } => "indices-past-buffer",
        Warning GL_NO_ERROR, "10.3.10";
        says "{count} indices of {kind} from offset {offset} take {needed} bytes, but buffer {buffer} has {size}";
        why "The count is of indices and the offset of bytes, and the type must be that of the data.";
        fix "check the count, the type, and which buffer the vertex array has as GL_ELEMENT_ARRAY_BUFFER";

    NoIndexBuffer { offset: i64 } => "no-index-buffer", Warning GL_NO_ERROR, "10.3.10";
        says "the vertex array has no GL_ELEMENT_ARRAY_BUFFER, so the indices would be read from address {offset}";
        why "That binding is part of the vertex array. It is lost if the buffer is bound before the vertex array, or \
             unbound or deleted while the vertex array is bound.";
        fix "bind the index buffer while this vertex array is bound, and leave it so";

    NoBuffer { what: String, cause: String, offset: u64 } => "no-buffer", Warning GL_NO_ERROR, "10.3.8";
        says "{what} is enabled, but {cause}, so it would be read from address {offset}";
        why "An array gets the buffer that is bound to GL_ARRAY_BUFFER when it is described, and loses one that is \
             deleted while its vertex array is bound.";
        fix "bind the buffer before glVertexAttribPointer and keep it alive, or disable the array";

    Misaligned { what: String, offset: u64, kind: Enum, bytes: u64 } => "misaligned", Warning GL_NO_ERROR, "6.2";
        says "{what} starts at byte {offset}, which is no multiple of {bytes}, the size of {kind}";
        why "Offsets count bytes, and not components. Some hardware cannot read such an array at all.";
        fix "use offsetof, or multiply by the size of a component";

    WrongClass { what: String, glsl: GlslType, given: &'static str, fitting: &'static str } => "wrong-type",
        Warning GL_NO_ERROR, "10.3.1";
        says "{what} has the type {glsl} in the shader, but its array gives it {given}; describe it with {fitting}";
        why "glVertexAttribPointer converts even GL_INT to floats, and glVertexAttribIPointer converts nothing. The \
             shader takes the bits as they come.";
        fix "use the command that fits the type of the shader's input";

    IndexPastBuffer { index: i64, what: String, buffer: u32, room: u64 } => "index-past-vertices",
        Warning GL_NO_ERROR, "10.3.7", Thorough;
        says "an index comes to vertex {index}, but buffer {buffer} has {what} for only {room} vertices, counted from 0";
        why "An index past the vertices gives zeros or garbage, or crashes.";
        fix "count indices from 0 (OBJ files count from 1), and check their type and the base vertex";

    NotEnabled { what: String } => "not-enabled", Warning GL_NO_ERROR, "10.3.2", Thorough;
        says "{what} has an array, but it is not enabled, so each vertex gets (0, 0, 0, 1)";
        why "Describing an array does not switch it on, and each vertex array has its own switches.";
        fix "call glEnableVertexAttribArray while this vertex array is bound";
}

/// An array with the input that reads it, if a shader does.
#[derive(Clone, Copy)]
pub struct Feed<'a> {
    pub slot: Slot,
    pub array: Array,
    pub input: Option<&'a Input>,
}

pub fn name_of(slot: Slot, input: Option<&Input>) -> String {
    input.map_or(slot.to_string(), |input| format!("{} ({slot})", input.name))
}

#[inline]
pub fn is_aligned(gl: &impl VertexFacts, element: Element, offset: u64, what: impl FnOnce() -> String) -> Checked {
    let bytes = element.component_bytes().min(4);
    advise(gl, offset & (bytes - 1) == 0, || Misaligned { what: what(), offset, kind: Enum(element.kind), bytes })
}

/// Points to the calls that made the buffer and the array what they are.
pub fn with_origins(
    gl: &impl VertexFacts,
    violation: impl Into<Violation>,
    buffer: Option<BoundBuffer>,
    described_by: Footprint,
) -> Violation {
    let allocated = buffer.map(|buffer| match gl.recall(buffer.allocated_by) {
        Some(call) => format!("buffer {} was allocated by {call}", buffer.name),
        None => format!("no call was seen to allocate buffer {}", buffer.name),
    });
    let described = gl.recall(described_by).map(|call| format!("the array was described by {call}"));
    let violation = violation.into().with_notes(allocated.into_iter().chain(described));
    match buffer {
        Some(buffer) => violation.about(ObjectKind::Buffer.named(buffer.name)),
        None => violation,
    }
}

impl Feed<'_> {
    fn name(&self) -> String {
        name_of(self.slot, self.input)
    }

    /// How many elements its buffer has room for. The last needs no padding.
    #[inline]
    pub fn room(&self) -> u64 {
        let Array { element, stride, offset, buffer, .. } = self.array;
        let Some(size) = buffer.and_then(|buffer| buffer.size) else { return u64::MAX };
        let spare = size.checked_sub(offset.saturating_add(element.bytes()));
        spare.map_or(0, |spare| spare.checked_div(stride).map_or(u64::MAX, |more| more + 1))
    }

    /// Whatever the draw's counts.
    #[inline]
    pub fn is_sound(&self, gl: &impl VertexFacts) -> Checked {
        let Array { element, offset, buffer, deleted, described_by, is_pointer, .. } = self.array;
        advise(gl, buffer.is_some() || offset >= LOWEST_ADDRESS, || {
            let cause = match (deleted, described_by) {
                (1.., _) => format!("its buffer, {deleted}, was deleted"),
                (0, Footprint(0)) => "was never given an array".into(),
                (0, _) => "has no buffer".into(),
            };
            let deletion =
                gl.deletion(ObjectKind::Buffer.named(deleted)).map(|call| format!("it was deleted by {call}"));
            // Some drivers crash, but Mesa often draws the mesh as it was meant.
            with_origins(gl, NoBuffer { what: self.name(), cause, offset }, None, described_by).with_notes(deletion)
        })?;
        if !is_pointer && buffer.is_some() {
            is_aligned(gl, element, offset, || self.name())?;
        }
        let Some(input) = self.input else { return Ok(()) };
        let (wanted, fitting) = match input.glsl.scalar {
            Scalar::Float => (Class::Float, "glVertexAttribPointer"),
            Scalar::Int | Scalar::Uint | Scalar::Bool => (Class::Integer, "glVertexAttribIPointer"),
            Scalar::Double => (Class::Double, "glVertexAttribLPointer"),
            Scalar::Int64 | Scalar::Uint64 => return Ok(()),
        };
        advise(gl, element.class == wanted, || {
            let given = match element.class {
                Class::Float => "floats",
                Class::Integer => "integers",
                Class::Double => "doubles",
            };
            with_origins(gl, WrongClass { what: self.name(), glsl: input.glsl, given, fitting }, None, described_by)
        })
    }

    /// `count` elements are read, from the first on.
    pub fn holds(&self, gl: &impl VertexFacts, count: u64) -> Checked {
        let (room, Array { element, stride, offset, divisor, buffer, described_by, .. }) = (self.room(), self.array);
        let Some(bound) = buffer.filter(|_| count > room) else { return Ok(()) };
        let needed = u128::from(offset) + u128::from(count - 1) * u128::from(stride) + u128::from(element.bytes());
        let unit = match divisor {
            0 => "vertices",
            1 => "instances",
            _ => "elements",
        };
        let past = PastBuffer {
            what: self.name(),
            unit,
            count,
            needed,
            buffer: bound.name,
            size: bound.size.unwrap_or(0),
            room,
        };
        let layout =
            format!("its elements have {} bytes, and lie {stride} bytes apart from byte {offset} on", element.bytes());
        let sharing = (divisor > 1).then(|| format!("each element serves {divisor} instances"));
        let help = shortfall::of_vertices(gl, &self.array, count, bound.size.unwrap_or(0), false);
        gl.set_aside(
            with_origins(gl, past, buffer, described_by).with_notes([layout]).with_notes(sharing).with_help(help),
        )
    }

    pub fn has_vertex(&self, gl: &impl VertexFacts, index: i64) -> Checked {
        let (room, Array { buffer, described_by, .. }) = (self.room(), self.array);
        let Some(bound) = buffer.filter(|_| index as u64 >= room) else { return Ok(()) };
        let (past, size) =
            (IndexPastBuffer { index, what: self.name(), buffer: bound.name, room }, bound.size.unwrap_or(0));
        let layout = format!("the buffer has {size} bytes, and the stride is {}", self.array.stride);
        let help = u64::try_from(index).map(|last| shortfall::of_vertices(gl, &self.array, last + 1, size, true));
        let help = help.unwrap_or_else(|_| "check the base vertex, which is added to each index".into());
        gl.set_aside(with_origins(gl, past, buffer, described_by).with_notes([layout]).with_help(help))
    }
}

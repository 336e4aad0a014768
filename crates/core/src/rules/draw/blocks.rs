//! The buffers behind a program's uniform and storage blocks.

use super::{BlockRange, DrawFacts, Work};
use crate::gl::enums::*;
use crate::gl::{Binding, Enum, Footprint, ObjectKind};
use crate::rules::buffer::binding::point_count;
use crate::rules::program::interface::{Block, Member, Reach};
use crate::rules::vertex::input::with_origins;
use crate::rules::{Checked, Violation, advise, known};
use std::sync::atomic::Ordering::Relaxed;

rules! {
    "block" for "gl*Draw*Arrays*", "gl*Draw*Elements*", "glDrawTransformFeedback*", "glDispatchCompute*";

    NoBuffer { name: String, target: Enum, binding: u32 } => "no-buffer", Warning GL_NO_ERROR, "7.6.3";
        says "the block {name} reads binding point {binding} of {target}, where no buffer is bound";
        why "A block reads the indexed binding point that its layout or glUniformBlockBinding gave it, which starts as \
             0. glBindBuffer alone binds to none of those.";
        fix "call glBindBufferBase with that index, or give the block the index where its buffer is";

    TooSmall { name: String, needed: u64, size: u64, buffer: u32 } => "too-small", Warning GL_NO_ERROR, "7.6.2.2";
        says "the block {name} takes {needed} bytes, but it is given {size} of buffer {buffer}";
        why "In std140, a vec3, each element of an array and each column of a matrix start at a multiple of 16 bytes, \
             so a C struct with the same members is often shorter.";
        fix "pad the struct so that its members have the offsets of the block's layout";

    PastLimit { name: String, size: u64, buffer: u32, most: u64 } => "past-limit", Warning GL_NO_ERROR, "7.8", Thorough;
        says "the storage block {name} is given {size} bytes of buffer {buffer}, but GL_MAX_SHADER_STORAGE_BLOCK_SIZE is {most}";
        why "A buffer may be larger than a block can be. The bind raises no error, but a shader may not reach what lies \
             past the limit.";
        fix "split the data, or bind the part that is needed with glBindBufferRange";
}

/// For a storage block whose last array takes its length from the range. The shader may need only the start of that.
pub fn past_limit(block: &Block, buffer: u32, size: u64, limit: impl FnOnce() -> Option<i32>) -> Option<Violation> {
    const LEAST_LIMIT: u64 = 1 << 24;
    // glGetIntegerv clamps a greater limit.
    let most = (block.is_open_ended && size > LEAST_LIMIT).then(limit)?.filter(|&most| most < i32::MAX)? as u64;
    let found = (size > most).then(|| PastLimit { name: block.name.clone(), size, buffer, most })?;
    Some(Violation::from(found).about(ObjectKind::Buffer.named(buffer)).maybe_if(true))
}

#[inline]
pub(super) fn have_buffers(gl: &impl DrawFacts, work: Work) -> Checked {
    let mut checked = Ok(());
    known(gl.for_each_interface(work, |program, interface, _| {
        if checked.is_ok() {
            // Beside other blocks, one of arrays alone may be a list that is empty for now, such as of lights.
            let is_optional = |block: &Block| block.is_list && interface.blocks.len() > 1 && !gl.reviews();
            let mut used = interface.blocks.iter().filter(|block| block.usage.reach == Reach::Surely);
            checked = used.try_for_each(|block| has_buffer(gl, program, block, is_optional(block)));
        }
    }))?;
    checked
}

#[inline]
fn has_buffer(gl: &impl DrawFacts, program: u32, block: &Block, is_optional: bool) -> Checked {
    let (name, binding) = (|| block.name.clone(), block.binding.load(Relaxed));
    let Binding::Holds(range) = known(gl.block_range(block.target, binding))? else {
        if is_optional {
            return Ok(());
        }
        let unbound = Violation::from(NoBuffer { name: name(), target: Enum(block.target), binding });
        return gl
            .set_aside(unbound.about(ObjectKind::Program.named(program)).with_notes(other_points(gl, block.target)));
    };
    let size = BlockRange::bytes(range.buffer.size.unwrap_or(u64::MAX), range.offset, range.size);
    advise(gl, size >= block.needed || gl.is_robust(), || {
        let small = TooSmall { name: name(), needed: block.needed, size, buffer: range.buffer.name };
        with_origins(gl, small, Some(range.buffer), Footprint(0)).with_notes([layout(&block.members)])
    })
}

#[cold]
fn other_points(gl: &impl DrawFacts, target: u32) -> Option<String> {
    let query = if target == GL_UNIFORM_BUFFER { GL_UNIFORM_BUFFER_BINDING } else { GL_SHADER_STORAGE_BUFFER_BINDING };
    let points = 0..gl.device().limit(point_count(gl.device(), target)).min(24) as u32;
    let bound = points.filter_map(|point| {
        gl.indexed(query, point).filter(|&name| name != 0).map(|name| format!("buffer {name} is at point {point}"))
    });
    Some(bound.take(4).collect::<Vec<_>>().join(", ")).filter(|text| !text.is_empty())
}

fn layout(members: &[Member]) -> String {
    const MAX_LISTED: usize = 24;
    let describe = |Member { name, glsl, offset, array }: &Member| match array {
        Some((length, stride)) => {
            format!("{glsl} {}[{length}] at {offset}, every {stride} bytes", name.strip_suffix("[0]").unwrap_or(name))
        }
        None => format!("{glsl} {name} at {offset}"),
    };
    let rest = (members.len() > MAX_LISTED).then(|| "and more".into());
    format!(
        "its layout is: {}",
        members.iter().take(MAX_LISTED).map(describe).chain(rest).collect::<Vec<_>>().join("; ")
    )
}

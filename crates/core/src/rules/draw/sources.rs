//! The verdict on what draws read, with the errors in that which some drivers let pass.

use super::arguments::Draw;
use super::{Capacity, DrawFacts, Indices, Work, blocks, ranges, setup};
use crate::gl::{Api, GlslType, ObjectKind, Version};
use crate::rules::vertex::LOWEST_ADDRESS;
use crate::rules::vertex::input::name_of;
use crate::rules::vertex::vertex_array::Owner;
use crate::rules::{Amend, Checked, Violation, ensure, known};
use std::sync::atomic::Ordering::Relaxed;

rules! {
    "draw" for "gl*Draw*Arrays*", "gl*Draw*Elements*", "glDrawTransformFeedback*", "glDispatchCompute*";

    ClientIndices { address: i64 } => "client-indices", Error GL_INVALID_OPERATION, "10.3.10";
        says "the vertex array has no GL_ELEMENT_ARRAY_BUFFER, so the indices are read from the program's memory, at {address:#x}";
        why "The core profile takes indices only from a buffer. Some drivers let an address pass, and others draw nothing.";
        fix "upload the indices, and bind their buffer while the vertex array is bound";

    Mapped { what: String, buffer: u32 } => "mapped-buffer", Error GL_INVALID_OPERATION, "6.3.2";
        says "the draw reads {what} from buffer {buffer}, which is still mapped";
        why "GL cannot read a buffer while the program has it mapped, unless the mapping is persistent. Some drivers \
             draw all the same, with or without what was written.";
        fix "call glUnmapBuffer before the draw, or map with GL_MAP_PERSISTENT_BIT";

    SamplerClash { first: String, first_type: GlslType, second: String, second_type: GlslType, unit: u32 }
        => "sampler-types", Error GL_INVALID_OPERATION, "7.11";
        says "{first} is a {first_type} and {second} a {second_type}, but both use texture unit {unit}";
        why "Samplers of different types cannot share a unit, whether or not the shader comes to read both. One that \
             was never set uses unit 0. Some drivers draw all the same, and others draw nothing.";
        fix "give each sampler a unit of its own with glUniform1i, even one that has no texture";
}

pub(super) fn can_be_read(gl: &impl DrawFacts, draw: &Draw) -> Checked {
    if are_known_good(gl, draw) && !gl.reviews() { Ok(()) } else { survey(gl, *draw) }
}

#[inline(always)]
pub(super) fn are_known_good(gl: &impl DrawFacts, draw: &Draw) -> bool {
    gl.capacity().is_some_and(|capacity| ranges::are_within(draw, capacity))
}

/// Finds the capacity, if nothing is wrong whatever the counts, and then holds the draw against it.
fn survey(gl: &impl DrawFacts, draw: Draw) -> Checked {
    let capacity = match gl.capacity() {
        Some(capacity) => capacity,
        // A draw of nothing reads nothing.
        None if draw.is_empty() => return Owner::Bound.exists(gl),
        None => measure(gl)?,
    };
    if draw.index_type.is_some() && capacity.indices == Indices::Unusable {
        let tolerate = |checked: Checked| checked.tolerated_if(gl, || true);
        match (
            known(gl.index_buffer())?.held(),
            draw.runs().find(|run| run.count > 0 && run.start as u64 >= LOWEST_ADDRESS),
        ) {
            (Some(buffer), _) => {
                tolerate(ensure(!buffer.is_mapped, || Mapped { what: "its indices".into(), buffer: buffer.name }))?
            }
            (None, Some(run)) => tolerate(Err(ClientIndices { address: run.start }.into()))?,
            (None, None) => {}
        }
    }
    ranges::check(gl, &draw, capacity)
}

fn measure(gl: &impl DrawFacts) -> Checked<Capacity> {
    Owner::Bound.exists(gl)?;
    let (mut vertices, mut instances) = (u64::MAX, u64::MAX);
    ranges::for_each_feed(gl, |feed| {
        if let Some(buffer) = feed.array.buffer {
            let what = || name_of(feed.slot, feed.input);
            ensure(!buffer.is_mapped, || Mapped { what: what(), buffer: buffer.name }).tolerated_if(gl, || true)?;
        }
        let least = if feed.array.divisor == 0 { &mut vertices } else { &mut instances };
        *least = feed.room().min(*least);
        feed.is_sound(gl)
    })?;
    samplers_agree(gl, Work::Draw).tolerated_if(gl, || true)?;
    blocks::have_buffers(gl, Work::Draw)?;
    setup::check(gl)?;
    let takes_address = gl.device().api != Api::Core || gl.device().version < Version(3, 2);
    let indices = match known(gl.index_buffer())?.held() {
        Some(buffer) if !buffer.is_mapped => Indices::Buffer(buffer.size.unwrap_or(u64::MAX)),
        None if takes_address => Indices::Memory,
        _ => Indices::Unusable,
    };
    let capacity = match indices {
        Indices::Buffer(_) if gl.is_robust() => {
            Capacity { indices: Indices::Buffer(u64::MAX), vertices: u64::MAX, instances: u64::MAX }
        }
        _ if gl.is_robust() => Capacity { indices, vertices: u64::MAX, instances: u64::MAX },
        _ => Capacity { indices, vertices, instances },
    };
    gl.set_capacity(capacity);
    Ok(capacity)
}

pub(super) fn samplers_agree(gl: &impl DrawFacts, work: Work) -> Checked {
    let mut clash = None;
    known(gl.for_each_interface(work, |program, _, samplers| {
        for (index, second) in samplers.iter().enumerate() {
            let unit = second.unit.load(Relaxed);
            let mut earlier = samplers[..index].iter();
            if let Some(first) = earlier.find(|first| first.glsl != second.glsl && first.unit.load(Relaxed) == unit) {
                let (first_type, second_type) = (first.glsl, second.glsl);
                let found = SamplerClash {
                    first: first.name.clone(),
                    first_type,
                    second: second.name.clone(),
                    second_type,
                    unit,
                };
                clash = Some(Violation::from(found).about(ObjectKind::Program.named(program)));
                return;
            }
        }
    }))?;
    clash.map_or(Ok(()), |clash| Err(clash.into()))
}

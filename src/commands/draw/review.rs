//! What `thorough` looks at after a draw or a dispatch: what it has read and stored, and what it left to chance.

use crate::commands::contents::{self, RENDERS, Touch};
use crate::context::Context;
use crate::dispatch::{Call, Effect, findings};
use crate::facts::{Cached, Live, Lookup};
use crate::report;
use crate::state::buffer::Buffer;
use crate::state::objects::Held;
use crate::state::program::{Asked, Program};
use crate::state::texture::Texture;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Binding, Enum, Format, ObjectKind, TextureKind};
use glvet_core::rules::Violation;
use glvet_core::rules::buffer::BufferFacts;
use glvet_core::rules::context::StateFacts;
use glvet_core::rules::draw::barrier::{self, Read};
use glvet_core::rules::draw::portability::{
    self, AssumedInputs, AssumedLayout, AssumedOutputs, AssumedStride, OptionalFormat,
};
use glvet_core::rules::draw::{BlockRange, Work, blocks, ranges, sampler_use};
use glvet_core::rules::framebuffer::{FramebufferFacts, FramebufferRef, Side};
use glvet_core::rules::program::interface::{Interface, Reach, SamplerUniform};
use glvet_core::rules::texture::TextureRef;
use glvet_core::rules::vertex::VertexFacts;
use std::sync::atomic::Ordering::Relaxed;

/// What a command reads, besides what its shaders do.
#[derive(Clone, Copy, Default)]
pub struct Reads {
    pub arrays: bool,
    pub indices: bool,
    /// The target of its buffer of commands.
    pub commands: Option<u32>,
}

#[derive(Default)]
struct Review {
    /// The cache alone was not enough.
    needs_driver: bool,
    violations: Vec<Violation>,
    /// These two leave out what is settled, so that most draws allocate nothing.
    buffers: Vec<(Held<Buffer>, Read)>,
    textures: Vec<(Held<Texture>, Read)>,
    stored_buffers: Vec<Held<Buffer>>,
    stored_textures: Vec<Held<Texture>>,
}

#[inline(never)]
pub fn review(context: &Context, call: Call, work: Work, reads: Reads) {
    let cached = Some(gather(&Cached::of(context), work, reads))
        .filter(|review| !review.needs_driver && review.violations.is_empty());
    let Some(review) = cached.or_else(|| context.inspect(|| gather(&Live::of(context), work, reads))) else {
        return Touch::Anything.track(context, call, 0);
    };
    for violation in review.violations.iter().filter(|violation| report::settings().checks(violation.rule())) {
        findings::warn(context, call, violation);
    }
    for (buffer, how) in &review.buffers {
        contents::read(context, call, ObjectKind::Buffer.named(buffer.name), &buffer.state.contents, *how);
    }
    for (texture, how) in &review.textures {
        contents::read(context, call, ObjectKind::Texture.named(texture.name), &texture.state.contents, *how);
    }
    let buffers = review.stored_buffers.iter().map(|buffer| &buffer.state.contents);
    for stored in buffers.chain(review.stored_textures.iter().map(|texture| &texture.state.contents)) {
        stored.store(call.footprint(context), &context.group.barriers);
    }
    if work == Work::Draw {
        RENDERS.track(context, call, 0);
    }
}

fn gather<const LIVE: bool>(gl: &Lookup<LIVE>, work: Work, reads: Reads) -> Review {
    let mut review = Review::default();
    gl.for_each_program(work, |program| {
        for sampler in gl.samplers_of(program) {
            review.sampler(gl, sampler);
        }
        let Some(linked) = program.state.linked() else { return };
        review.blocks(gl, &linked.interface);
        if !LIVE {
            review.needs_driver |=
                !linked.interface.details.images.is_empty() || !program.state.is_reviewed.load(Relaxed);
            return;
        }
        review.images(&Live::of(gl.context), program.name, &linked.interface);
        if !program.state.is_reviewed.swap(true, Relaxed) {
            review.program(program, &linked.interface);
        }
    });
    let mut read = |name: Option<u32>, how| {
        if let Some(buffer) = name.and_then(|name| gl.context.buffers.get(name)) {
            review.buffer(buffer, how);
        }
    };
    if reads.arrays && (LIVE || are_arrays_settled(gl) != Some(true)) {
        // What cannot be found out is not looked at.
        let _ = ranges::for_each_feed(gl, |feed| {
            read(feed.array.buffer.filter(|_| feed.array.deleted == 0).map(|buffer| buffer.name), barrier::VERTICES);
            Ok(())
        });
    }
    read(reads.indices.then(|| gl.index_buffer()?.held()).flatten().map(|buffer| buffer.name), barrier::INDICES);
    read(reads.commands.and_then(|target| gl.bound_buffer(target)), barrier::COMMANDS);
    let bindings = &gl.context.bindings;
    if work == Work::Draw && !bindings.has_checked_status.get() && !bindings.is_target_reviewed.get() {
        review.needs_driver |= !LIVE;
        let optional = LIVE.then(|| optional_format(&Live::of(gl.context))).flatten();
        bindings.is_target_reviewed.set(LIVE && optional.is_none());
        review.violations.extend(optional);
    }
    review
}

/// Whether the buffers of all enabled arrays are settled, so that it does not matter which of them are read.
fn are_arrays_settled<const LIVE: bool>(gl: &Lookup<LIVE>) -> Option<bool> {
    gl.with_arrays(|arrays| {
        let enabled = arrays.enabled.filter(|enabled| enabled & !arrays.known == 0)?;
        Some(arrays.buffers(enabled).all(|(_, buffer)| buffer.state.contents.is_settled()))
    })
}

fn optional_format(gl: &Live) -> Option<Violation> {
    gl.attachments(FramebufferRef::Bound(Side::Draw))?.iter().find_map(|attachment| {
        let format = Format::of(attachment.image?.format).filter(|format| portability::is_optional_target(format))?;
        let optional = OptionalFormat { format: Enum(format.value), point: Enum(attachment.point) };
        Some(Violation::from(optional).about(attachment.object))
    })
}

impl Review {
    fn buffer(&mut self, buffer: Held<Buffer>, how: Read) {
        if !buffer.state.contents.is_settled() {
            self.buffers.push((buffer, how));
        }
    }

    fn sampler<const LIVE: bool>(&mut self, gl: &Lookup<LIVE>, sampler: &SamplerUniform) -> Option<()> {
        let unit = sampler.unit.load(Relaxed);
        let on_unit = gl.on_unit(unit)?;
        let texture = on_unit.texture(TextureRef { kind: sampler.kind, name: None })?;
        if texture.name != 0 {
            self.textures.extend((!texture.state.contents.is_settled()).then_some((texture, barrier::SAMPLER)));
        } else if sampler.kind != TextureKind::External {
            let empty = sampler_use::no_texture(&on_unit, sampler, |unit| gl.on_unit(unit))?;
            let unbinding = gl.context.bindings.unbound_by.borrow().get(&(unit as usize, sampler.kind)).copied();
            self.violations.push(sampler_use::with_unbinding(empty, unbinding.and_then(|call| gl.recall(call))));
        }
        Some(())
    }

    fn blocks<const LIVE: bool>(&mut self, gl: &Lookup<LIVE>, interface: &Interface) {
        if interface.details.has_unlisted_storage {
            gl.context.group.has_unseen_writes.store(true, Relaxed);
        }
        for block in &interface.blocks {
            let Some(Binding::Holds(range)) = gl.held_range(block.target, block.binding.load(Relaxed)) else {
                continue;
            };
            if block.target == GL_UNIFORM_BUFFER {
                self.buffer(range.buffer, barrier::UNIFORMS);
                continue;
            }
            let size = BlockRange::bytes(range.buffer.state.size().unwrap_or(0), range.offset, range.size);
            self.violations.extend(blocks::past_limit(block, range.buffer.name, size, || gl.storage_block_limit()));
            // The parts of a buffer may have nothing to do with each other.
            if range.offset != 0 || range.size.is_some_and(|size| Some(size) < range.buffer.state.size()) {
                range.buffer.state.contents.fill();
                continue;
            }
            // A shader may read what it has stored itself.
            if block.usage.writes > Reach::No {
                range.buffer.state.contents.fill();
            }
            self.stored_buffers.extend((block.usage.writes == Reach::Surely).then(|| range.buffer.clone()));
            if block.usage.reads == Reach::Surely {
                self.buffer(range.buffer, barrier::STORAGE);
            }
        }
    }

    fn images(&mut self, gl: &Live, program: u32, interface: &Interface) {
        let driver = &gl.context.driver;
        for image in &interface.details.images {
            let name =
                driver.uniform(program, image.location).and_then(|unit| driver.indexed(GL_IMAGE_BINDING_NAME, unit));
            let Some(texture) = name.and_then(|name| gl.context.textures.get(name as u32)) else { continue };
            self.stored_textures.extend((image.usage.writes == Reach::Surely).then(|| texture.clone()));
            self.textures.extend((image.usage.reads == Reach::Surely).then_some((texture, barrier::IMAGE)));
        }
    }

    fn program(&mut self, held: &Held<Program>, Interface { details, .. }: &Interface) {
        let program = ObjectKind::Program.named(held.name);
        let left = |asked: Asked, names: &[String]| {
            (held.state.asked.load(Relaxed) & asked as u32 == 0 && !names.is_empty()).then(|| names.join(", "))
        };
        let assumed = [
            left(Asked::Inputs, &details.loose_inputs).map(|names| AssumedInputs { program, names }.into()),
            left(Asked::Outputs, &details.loose_outputs).map(|names| AssumedOutputs { program, names }.into()),
            left(Asked::Offsets, &details.loose_blocks).map(|names| AssumedLayout { program, names }.into()),
            left(Asked::Offsets, &details.loose_storage).map(|names| AssumedStride { program, names }.into()),
        ];
        self.violations.extend(assumed.into_iter().flatten().map(|found: Violation| {
            // Many programs may be made from one text.
            let mistake = (found.rule().id, found.message().replace(&program.to_string(), ""));
            found.due_to(mistake).about(program)
        }));
    }
}

//! From what a command reaches to addresses and lengths, by way of the context's state.

use super::pages;
use crate::context::Context;
use crate::facts::{Live, Lookup};
use glvet_core::gl::enums::*;
use glvet_core::gl::{Api, Command, Extent, Feature};
use glvet_core::rules::draw::{DrawFacts, Work};
use glvet_core::rules::memory::Access;
use glvet_core::rules::memory::span::Span;
use glvet_core::rules::memory::{Pixels, Reach, Vertices};
use glvet_core::rules::transfer::TransferFacts;
use glvet_core::rules::vertex::{Slot, VertexFacts};
use std::ops::RangeInclusive;

/// With `are_all_arrays_read`, this has every enabled client array, and not only those that a draw must read.
pub fn spans<const LIVE: bool>(
    gl: &Lookup<LIVE>,
    (command, words): (Command, &[u64]),
    reach: Reach,
    are_all_arrays_read: bool,
) -> Vec<Span> {
    let call = Call { gl, command, words, are_all_arrays_read };
    let mut spans = Vec::new();
    call.collect(reach, &mut spans);
    spans
}

struct Call<'a, const LIVE: bool> {
    gl: &'a Lookup<'a, LIVE>,
    command: Command,
    words: &'a [u64],
    are_all_arrays_read: bool,
}

impl<const LIVE: bool> Call<'_, LIVE> {
    /// Stops at the first fact that is not known.
    fn collect(&self, reach: Reach, spans: &mut Vec<Span>) -> Option<()> {
        let span = match reach {
            Reach::Bytes(pointer, access, length) => self.bytes(pointer, access, length)?,
            Reach::Uniforms(pointer, length) => Span { is_needed: false, ..self.bytes(pointer, Access::Read, length)? },
            Reach::Pixels(pointer, access, pixels) => self.pixels(pointer, access, pixels)?,
            Reach::Compressed(pointer, length) => {
                self.gl.unpack_buffer()?.is_none().then(|| self.bytes(pointer, Access::Read, length))??
            }
            Reach::Level { pointer, target, level, format, kind } => {
                let (dimensions, size) = level_size(self.gl.context, target, level)?;
                self.pixels(pointer, Access::Write, Pixels { dimensions, size, format, kind })?
            }
            Reach::Draw { vertices, count, instances, base_instance } => {
                return self.draw(vertices, count, (base_instance, instances), spans);
            }
        };
        spans.push(span);
        Some(())
    }

    fn name(&self, pointer: usize) -> String {
        format!("`{}`", self.command.parameters()[pointer].name())
    }

    fn bytes(&self, pointer: usize, access: Access, length: u64) -> Option<Span> {
        Span::new(self.name(pointer), access, self.words[pointer], length)
    }

    fn pixels(&self, pointer: usize, access: Access, pixels: Pixels) -> Option<Span> {
        let context = self.gl.context;
        let store = match access {
            Access::Read => self.gl.unpack_buffer()?.is_none().then(|| self.gl.unpack())??,
            Access::Write => (!has_pack_buffer(context)?).then(|| Live::of(context).pack())??,
        };
        let span = Span::of_pixels(self.name(pointer), access, self.words[pointer], pixels, store)?;
        // These two are clipped to the framebuffer.
        Some(Span { is_needed: !matches!(self.command, Command::glReadPixels | Command::glDrawPixels), ..span })
    }

    fn draw(&self, vertices: Vertices, count: u64, instances: (u64, u64), spans: &mut Vec<Span>) -> Option<()> {
        let (gl, (base_instance, instances)) = (self.gl, instances);
        if let Vertices::Indexed { pointer, index_bytes, .. } = vertices
            && gl.index_buffer()?.is_none()
        {
            spans.push(self.bytes(pointer, Access::Read, count * index_bytes)?);
        }
        let enabled = gl.enabled_arrays().filter(|_| gl.context.device.api != Api::Core)?;
        let is_in_memory =
            |slot: &Slot| gl.array(*slot).is_some_and(|array| array.buffer.is_none() && array.deleted == 0);
        let in_memory = Slot::each_of(enabled).filter(is_in_memory).fold(0, |bits, slot| bits | slot.bit());
        if in_memory == 0 {
            return None;
        }
        let read = if self.are_all_arrays_read { in_memory } else { in_memory & self.arrays_in_use(enabled)? };
        let drawn = match vertices {
            Vertices::From(first) => Some(first..=first + count - 1),
            Vertices::Indexed { index_bytes, base, .. } => {
                spans.first().and_then(|indices| index_range(gl.context, indices, index_bytes as usize, base))
            }
        };
        for slot in Slot::each_of(read) {
            let array = gl.array(slot)?;
            let elements = match u64::from(array.divisor) {
                0 => drawn.clone(),
                divisor => Some(base_instance..=base_instance + (instances - 1) / divisor),
            };
            let (bytes, stride) = (array.element.bytes(), array.stride);
            let span = Span::new(format!("the client array for {slot}"), Access::Read, array.offset, bytes)?;
            spans.push(Span {
                skipped: elements.as_ref().map_or(0, |elements| elements.start().saturating_mul(stride)),
                length: elements.map(|elements| (elements.end() - elements.start()).saturating_mul(stride) + bytes),
                gap: stride.saturating_sub(bytes),
                // A driver may find that the result does not depend on it.
                is_needed: false,
                ..span
            });
        }
        Some(())
    }

    /// Programs leave arrays enabled that nothing reads, and their memory may be long gone.
    fn arrays_in_use(&self, enabled: u64) -> Option<u64> {
        let (context, mut of_programs) = (self.gl.context, None);
        self.gl.for_each_interface(Work::Draw, |_, interface, _| *of_programs.get_or_insert(0) |= interface.slots)?;
        let used = of_programs.or_else(|| {
            let is_fixed = context.native().has(Feature::Legacy) && !is_on(context, GL_VERTEX_PROGRAM_ARB)?;
            let shading =
                if is_fixed.then(|| is_on(context, GL_LIGHTING))?? { GL_NORMAL_ARRAY } else { GL_COLOR_ARRAY };
            let draws = enabled & (Slot::POSITION.bit() | Slot(0).bit()) != 0;
            draws.then_some(Slot::POSITION.bit() | Slot::fixed(shading, 0)?.bit())
        })?;
        // Attribute 0 takes the place of the position.
        Some(if enabled & Slot(0).bit() != 0 { used & !Slot::POSITION.bit() } else { used })
    }
}

fn is_on(context: &Context, capability: u32) -> Option<bool> {
    if context.native().defines(capability) { context.driver.is_enabled(capability) } else { Some(false) }
}

fn has_pack_buffer(context: &Context) -> Option<bool> {
    const QUERY: u32 = GL_PIXEL_PACK_BUFFER_BINDING;
    Some(context.native().defines(QUERY) && context.driver.unsigned(QUERY)? != 0)
}

fn level_size(context: &Context, target: u32, level: i32) -> Option<(usize, Extent)> {
    let dimensions = match target {
        GL_TEXTURE_2D | GL_TEXTURE_CUBE_MAP_POSITIVE_X..=GL_TEXTURE_CUBE_MAP_NEGATIVE_Z => 2,
        GL_TEXTURE_3D | GL_TEXTURE_2D_ARRAY => 3,
        _ => return None,
    };
    let is_valid = context.native().api != Api::Es && context.native().defines(target) && (0..12).contains(&level);
    Some((dimensions, is_valid.then(|| context.driver.image(target, level, false))??.size))
}

/// The lowest and the highest vertex that indices in the program's memory name.
fn index_range(context: &Context, indices: &Span, index_bytes: usize, base: i64) -> Option<RangeInclusive<u64>> {
    const MAX_BYTES: u64 = 64 << 20;
    let mut bytes = vec![0; indices.length.filter(|&length| length <= MAX_BYTES)? as usize];
    let may_restart = is_on(context, GL_PRIMITIVE_RESTART)? || is_on(context, GL_PRIMITIVE_RESTART_NV)?;
    if may_restart || !pages::read(indices.pointer, &mut bytes) {
        return None;
    }
    let fixed_restart = (1_i64 << (8 * index_bytes)) - 1;
    let value = |index: &[u8]| index.iter().rev().fold(0, |value, &byte| value << 8 | i64::from(byte));
    let values = bytes.chunks(index_bytes).map(value).filter(|&index| index != fixed_restart);
    Some(u64::try_from(values.clone().min()? + base).ok()?..=u64::try_from(values.max()? + base).ok()?)
}

//! From what a command reaches to addresses and lengths, by way of the context's state.

use crate::context::Context;
use crate::facts::{Live, Lookup};
use crate::system::pages;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Api, Command, Extent, Feature, TextureKind};
use glvet_core::rules::draw::{DrawFacts, Work};
use glvet_core::rules::memory::Access;
use glvet_core::rules::memory::span::{Span, What};
use glvet_core::rules::memory::{Pixels, Reach, Vertices};
use glvet_core::rules::texture::{TextureArgument, TextureFacts};
use glvet_core::rules::transfer::TransferFacts;
use glvet_core::rules::vertex::{Slot, VertexFacts};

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
                self.gl.unpack_buffer()?.is_empty().then(|| self.bytes(pointer, Access::Read, length))??
            }
            Reach::Level { pointer, texture, level, format, kind } => {
                let (dimensions, size) = level_size(&Live::of(self.gl.context), texture, level)?;
                self.pixels(pointer, Access::Write, Pixels { dimensions, size, format, kind })?
            }
            Reach::Draw { vertices, count, instances, base_instance } => {
                return self.draw(vertices, count, (base_instance, instances), spans);
            }
            Reach::Draws { draws, counts, starts, bases, index_bytes } => {
                const MAX_DRAWS: u64 = 1024;
                let start_bytes = if index_bytes == 0 { 4 } else { 8 };
                let lists = [(Some(counts), 4), (Some(starts), start_bytes), (bases, 4)];
                spans.extend(lists.iter().filter_map(|&(list, bytes)| self.bytes(list?, Access::Read, draws * bytes)));
                for draw in 0..draws.min(MAX_DRAWS) {
                    let [count, start, base] =
                        lists.map(|(list, bytes)| list.map_or(Some(0), |list| self.element(list, draw, bytes)));
                    let vertices = match index_bytes {
                        0 => Vertices::From(u64::try_from(start? as i32).ok()?),
                        _ => Vertices::Indexed { start: start?, index_bytes, base: (base? as i32).into() },
                    };
                    if let count @ 1.. = count? as i32 {
                        self.draw(vertices, count as u64, (0, 1), spans);
                    }
                }
                return Some(());
            }
        };
        spans.push(span);
        Some(())
    }

    fn name(&self, pointer: usize) -> What {
        What::Parameter(self.command.parameters()[pointer].name())
    }

    /// One of an array of the call, if it can be read.
    fn element(&self, pointer: usize, index: u64, bytes: u64) -> Option<u64> {
        let mut value = [0; 8];
        let address = self.words[pointer].checked_add(index * bytes)?;
        pages::read(address, &mut value[..bytes as usize]).then(|| u64::from_le_bytes(value))
    }

    fn bytes(&self, pointer: usize, access: Access, length: u64) -> Option<Span> {
        Span::new(self.name(pointer), access, self.words[pointer], length)
    }

    fn pixels(&self, pointer: usize, access: Access, pixels: Pixels) -> Option<Span> {
        let context = self.gl.context;
        let store = match access {
            Access::Read => self.gl.unpack_buffer()?.is_empty().then(|| self.gl.unpack())??,
            Access::Write => (!has_pack_buffer(context)?).then(|| Live::of(context).pack())??,
        };
        let span = Span::of_pixels(self.name(pointer), access, self.words[pointer], pixels, store)?;
        // These are clipped to the framebuffer, or fail if they are told of too little room.
        let has_room = self.command.parameters().iter().any(|parameter| parameter.is_named("bufSize"));
        let is_clipped = matches!(self.command, Command::glReadPixels | Command::glDrawPixels);
        Some(Span { is_needed: !is_clipped && !has_room, ..span })
    }

    fn draw(&self, vertices: Vertices, count: u64, instances: (u64, u64), spans: &mut Vec<Span>) -> Option<()> {
        let (gl, (base_instance, instances)) = (self.gl, instances);
        let mut client_indices = None;
        if let Vertices::Indexed { start, index_bytes, .. } = vertices
            && gl.index_buffer()?.is_empty()
        {
            client_indices = Some(spans.len());
            spans.push(Span::new(What::Parameter("indices"), Access::Read, start, count * index_bytes)?);
        }
        let enabled = gl.enabled_arrays().filter(|_| gl.context.device.api != Api::Core)?;
        let in_memory = gl.client_arrays(enabled);
        if in_memory == 0 {
            return None;
        }
        let read = if self.are_all_arrays_read { in_memory } else { in_memory & self.arrays_in_use(enabled)? };
        let drawn = match vertices {
            Vertices::From(first) => Some(first..=first + count - 1),
            Vertices::Indexed { start, index_bytes, base } => {
                let live = Live::of(gl.context);
                let ends = match client_indices {
                    Some(position) => client_index_range(&live, &spans[position], index_bytes as usize),
                    // After a crash, the driver is in no state to give a buffer's contents.
                    None if self.are_all_arrays_read => None,
                    None => live.index_range(GL_UNSIGNED_BYTE + 2 * index_bytes.ilog2(), start as i64, count as i32),
                };
                let vertex = |index: u32| u64::try_from(i64::from(index) + base).ok();
                ends.and_then(|(least, most)| Some(vertex(least)?..=vertex(most)?))
            }
        };
        for slot in Slot::each_of(read) {
            let array = gl.array(slot)?;
            let elements = match u64::from(array.divisor) {
                0 => drawn.clone(),
                divisor => Some(base_instance..=base_instance + (instances - 1) / divisor),
            };
            let (bytes, stride) = (array.element.bytes(), array.stride);
            let span = Span::new(What::Array(slot), Access::Read, array.offset, bytes)?;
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
            let is_fixed = context.native().has(Feature::Legacy) && !Live::of(context).is_on(GL_VERTEX_PROGRAM_ARB)?;
            let shading =
                if is_fixed.then(|| Live::of(context).is_on(GL_LIGHTING))?? { GL_NORMAL_ARRAY } else { GL_COLOR_ARRAY };
            let draws = enabled & (Slot::POSITION.bit() | Slot(0).bit()) != 0;
            draws.then_some(Slot::POSITION.bit() | Slot::fixed(shading, 0)?.bit())
        })?;
        // Attribute 0 takes the place of the position.
        Some(if enabled & Slot(0).bit() != 0 { used & !Slot::POSITION.bit() } else { used })
    }
}

fn has_pack_buffer(context: &Context) -> Option<bool> {
    const QUERY: u32 = GL_PIXEL_PACK_BUFFER_BINDING;
    Some(context.native().defines(QUERY) && context.driver.unsigned(QUERY)? != 0)
}

fn level_size(gl: &Live, argument: TextureArgument, level: i32) -> Option<(usize, Extent)> {
    let is_valid = |kind: TextureKind| gl.context.native().meets(kind.needs()) && (0..12).contains(&level);
    let (target, texture) = argument.locate(gl).filter(|(target, _)| !target.proxy && is_valid(target.kind))?;
    let Extent([width, height, depth]) = gl.image(texture, target.face_index(), level)?.size;
    match target.kind {
        TextureKind::Cube if target.face.is_none() => Some((3, Extent([width, height, 6]))),
        TextureKind::Buffer | TextureKind::External => None,
        kind => Some((kind.axes() + usize::from(kind.is_array()), Extent([width, height, depth]))),
    }
}

/// The least and the greatest of indices in the program's memory, which may not all be there.
fn client_index_range(gl: &Live, indices: &Span, index_bytes: usize) -> Option<(u32, u32)> {
    gl.range_of_indices(&pages::copy(indices.pointer, indices.length? as usize)?, index_bytes)
}

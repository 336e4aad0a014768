//! Whether a draw's counts, and the indices and commands that it reads, stay within its buffers.

use super::arguments::{Draw, Run, Source};
use super::indirect::Indirect;
use super::{Capacity, DrawFacts, Indices, Work};
use crate::gl::enums::*;
use crate::gl::{Enum, Feature, Footprint};
use crate::rules::program::interface::Input;
use crate::rules::vertex::input::{Feed, IndicesPastBuffer, Misaligned, NoIndexBuffer, with_origins};
use crate::rules::vertex::{LOWEST_ADDRESS, Slot, shortfall};
use crate::rules::{Checked, Violation, advise, known, unsure_unless};

#[inline(always)]
pub fn index_bytes(kind: u32) -> u64 {
    1 << (kind.wrapping_sub(GL_UNSIGNED_BYTE) / 2).min(2)
}

/// Visits the enabled arrays that the draw is sure to read.
#[inline]
pub fn for_each_feed(gl: &impl DrawFacts, mut visit: impl FnMut(Feed) -> Checked) -> Checked {
    let (enabled, mut has_program, mut checked) = (known(gl.enabled_arrays())?, false, Ok(()));
    let mut feed = |slot, input: Option<&Input>| visit(Feed { slot, array: known(gl.array(slot))?, input });
    known(gl.for_each_interface(Work::Draw, |_, interface, _| {
        has_program = true;
        for input in &interface.inputs {
            for slot in Slot::each_of(source_of(input.slots, enabled)) {
                if checked.is_ok() {
                    checked = feed(slot, Some(input));
                }
            }
        }
    }))?;
    if has_program || !gl.device().has(Feature::Legacy) {
        return checked;
    }
    // Whether fixed functions read the other arrays depends on much more state.
    let may_skip_color = [GL_LIGHTING, GL_VERTEX_PROGRAM_ARB].iter().any(|&mode| gl.is_enabled(mode) == Some(true));
    let color = Slot::fixed(GL_COLOR_ARRAY, 0).filter(|_| !may_skip_color).map_or(0, Slot::bit);
    Slot::each_of(source_of(Slot::POSITION.bit() | color, enabled)).try_for_each(|slot| feed(slot, None))
}

/// In the compatibility profile, attribute 0 and the position are one, and attribute 0 comes first.
#[inline]
fn source_of(slots: u64, enabled: u64) -> u64 {
    let either = 1 | Slot::POSITION.bit();
    let position = if enabled & 1 != 0 { 1 } else { Slot::POSITION.bit() };
    enabled & if slots & either == 0 { slots } else { slots & !either | position }
}

/// The quick answer, for a draw whose state has its verdict.
#[inline(always)]
pub(super) fn are_within(draw: &Draw, capacity: Capacity) -> bool {
    let fits = |run: Run| match (draw.index_type, capacity.indices) {
        (None, _) => (run.start + i64::from(run.count)) as u64 <= capacity.vertices,
        (Some(kind), Indices::Buffer(size)) => {
            let (start, bytes) = (run.start as u64, index_bytes(kind));
            start <= size
                && run.count as u64 * bytes <= size - start
                && start & (bytes - 1) == 0
                && capacity.vertices > 0
        }
        (Some(_), Indices::Memory) => run.start as u64 >= LOWEST_ADDRESS && capacity.vertices > 0,
        (Some(_), Indices::Unusable) => false,
    };
    draw.instances as u64 + u64::from(draw.first_instance) <= capacity.instances
        && match draw.source {
            Source::One(run) | Source::Ranged(run, ..) => fits(run),
            _ => draw.runs().all(fits) && (draw.index_type.is_none() || capacity.indices != Indices::Unusable),
        }
}

pub(super) fn check(gl: &impl DrawFacts, draw: &Draw, capacity: Capacity) -> Checked {
    if let Source::Indirect(indirect) = draw.source {
        return if gl.reviews() { commands_fit(gl, draw, indirect, capacity) } else { Ok(()) };
    }
    for run in draw.runs().filter(|run| run.count > 0 && draw.instances > 0) {
        run_fits(gl, draw, run, capacity)?;
    }
    Ok(())
}

fn run_fits(gl: &impl DrawFacts, draw: &Draw, run: Run, capacity: Capacity) -> Checked {
    let (mut vertices, mut stray) = (run.start.max(0) as u64 + run.count as u64, None);
    if let Some(kind) = draw.index_type {
        vertices = 1;
        if indices_fit(gl, kind, run, capacity)? && gl.reviews() && capacity.vertices < u64::MAX {
            let ends = gl.index_range(kind, run.start, run.count).into_iter().flat_map(|(least, most)| [most, least]);
            stray = ends
                .map(|index| i64::from(index) + i64::from(run.base_vertex))
                .find(|&vertex| vertex as u64 >= capacity.vertices);
        }
    }
    let instances = draw.instances as u64 + u64::from(draw.first_instance);
    if vertices <= capacity.vertices && instances <= capacity.instances && stray.is_none() {
        return Ok(());
    }
    // One array is enough to name, and the others of its buffer would say the same.
    let mut is_named = false;
    for_each_feed(gl, |feed| {
        let count = match feed.array.divisor {
            0 => vertices,
            divisor => u64::from(draw.first_instance) + (draw.instances as u64).div_ceil(divisor.into()),
        };
        let stray = stray.filter(|&vertex| feed.array.divisor == 0 && vertex as u64 >= feed.room());
        if is_named || (count <= feed.room() && stray.is_none()) {
            return Ok(());
        }
        is_named = true;
        match stray {
            Some(vertex) if count <= feed.room() => feed.has_vertex(gl, vertex),
            _ => feed.holds(gl, count),
        }
    })
}

/// Says whether they can be read.
fn indices_fit(
    gl: &impl DrawFacts,
    kind: u32,
    Run { start: offset, count, .. }: Run,
    capacity: Capacity,
) -> Checked<bool> {
    let (bytes, kind) = (index_bytes(kind), Enum(kind));
    let Indices::Buffer(size) = capacity.indices else {
        let is_readable = offset as u64 >= LOWEST_ADDRESS;
        let has_buffer = !known(gl.index_buffer())?.is_empty();
        advise(gl, is_readable || has_buffer, || {
            // ANGLE answers NULL with an error.
            let is_caught = offset == 0 && gl.device().may_have("GL_ANGLE_client_arrays");
            Violation::from(NoIndexBuffer { offset }).crashing_if(!is_caught)
        })?;
        return Ok(is_readable && !has_buffer);
    };
    let needed = u128::from(offset as u64) + count as u128 * u128::from(bytes);
    if needed > size.into() {
        // The size in the verdict may be stale.
        let buffer = known(known(gl.index_buffer())?.held())?;
        let size = known(buffer.size)?;
        advise(gl, needed <= size.into(), || {
            let past = IndicesPastBuffer { count, kind, offset, needed, buffer: buffer.name, size };
            let help = shortfall::of_indices(gl, count as u64, bytes, offset as u64, size);
            with_origins(gl, past, Some(buffer), Footprint(0)).with_help(help)
        })?;
        return Ok(false);
    }
    let offset = offset as u64;
    advise(gl, offset.is_multiple_of(bytes), || Misaligned { what: "the first index".into(), offset, kind, bytes })?;
    Ok(true)
}

fn commands_fit(gl: &impl DrawFacts, draw: &Draw, indirect: Indirect, capacity: Capacity) -> Checked {
    const MAX_COMMANDS: i64 = 4096;
    let words = |target, offset: i64, bytes: i64| {
        let contents = gl.contents(
            gl.bound_buffer(target).filter(|&name| name != 0)?,
            offset.try_into().ok()?,
            bytes.try_into().ok()?,
        )?;
        Some(contents.as_chunks().0.iter().map(|word| u32::from_ne_bytes(*word)).collect::<Vec<_>>())
    };
    let mut draws = i64::from(indirect.draws).min(MAX_COMMANDS);
    if let Some(offset) = indirect.count_offset {
        draws = draws.min(known(words(GL_PARAMETER_BUFFER, offset, 4))?[0].into());
    }
    let (size, stride) = indirect.layout(draw.index_type.is_some());
    unsure_unless(draws > 0 && stride > 0)?;
    let all = known(words(GL_DRAW_INDIRECT_BUFFER, indirect.offset, (draws - 1) * stride + size))?;
    for command in all.chunks(stride as usize / 4) {
        let (count, instances, start, base_vertex, first_instance) = match (draw.index_type, command) {
            (None, &[count, instances, first, first_instance, ..]) => {
                (count, instances, first.into(), 0, first_instance)
            }
            (Some(kind), &[count, instances, first, base, first_instance, ..]) => {
                (count, instances, i64::from(first) * index_bytes(kind) as i64, base as i32, first_instance)
            }
            _ => break,
        };
        let [count, instances] = [count, instances].map(|number| number.min(i32::MAX as u32) as i32);
        check(
            gl,
            &Draw { source: Source::One(Run { start, count, base_vertex }), instances, first_instance, ..*draw },
            capacity,
        )?;
    }
    Ok(())
}

//! Some of the positions that a draw reads, before any matrix.

use crate::facts::Live;
use crate::system::pages;
use glvet_core::gl::Binding;
use glvet_core::gl::enums::GL_FLOAT;
use glvet_core::rules::draw::arguments::{Draw, Source};
use glvet_core::rules::draw::{DrawFacts, ranges};
use glvet_core::rules::vertex::{Array, Slot};

/// `None` unless they are floats, and go to the matrices as they are.
pub fn first_positions(gl: &Live, draw: &Draw) -> Option<Vec<[f32; 4]>> {
    const MOST: i64 = 64;
    let (Source::One(run) | Source::Ranged(run, ..)) = draw.source else { return None };
    (!draw.is_empty() && run.count > 0).then_some(())?;
    let (first, last) = match draw.index_type {
        Some(kind) => {
            let (least, greatest) = gl.index_range(kind, run.start, run.count.min(MOST as i32))?;
            (i64::from(least) + i64::from(run.base_vertex), i64::from(greatest) + i64::from(run.base_vertex))
        }
        None => (run.start, run.start + i64::from(run.count) - 1),
    };
    let Array { element, stride, offset, buffer, .. } =
        position_array(gl).filter(|array| array.element.kind == GL_FLOAT && array.divisor == 0 && array.stride > 0)?;
    let start = offset.checked_add(u64::try_from(first).ok()?.checked_mul(stride)?)?;
    let length = (last - first).min(MOST - 1) as u64 * stride + element.bytes();
    let bytes = match buffer {
        Some(buffer) => {
            (start.checked_add(length)? <= buffer.size?).then(|| gl.contents(buffer.name, start, length))??
        }
        None => pages::copy(start, length as usize)?,
    };
    let position = |vertex: &[u8]| {
        let mut position = [0.0, 0.0, 0.0, 1.0];
        for (own, bytes) in position.iter_mut().zip(vertex.get(..element.bytes() as usize)?.as_chunks().0) {
            *own = f32::from_ne_bytes(*bytes);
        }
        Some(position)
    };
    bytes.chunks(stride as usize).map(position).collect()
}

fn position_array(gl: &Live) -> Option<Array> {
    let input = match gl.current_program()? {
        Binding::Holds(program) => Some(program.state.linked()?.interface.details.position.as_ref()?.input.clone()?),
        Binding::Empty => None,
    };
    let mut found = None;
    let visited = ranges::for_each_feed(gl, |feed| {
        let is_it = match &input {
            Some(name) => feed.input.is_some_and(|own| own.name == *name),
            // Attribute 0 stands in for the position.
            None => feed.slot == Slot::POSITION || feed.slot == Slot(0),
        };
        found = found.or(is_it.then_some(feed.array));
        Ok(())
    });
    visited.ok().and(found)
}

//! Arrays and indices that fit their buffers, but are described otherwise than the data were written.

use super::arguments::{Draw, Run, Source};
use super::{DrawFacts, ranges};
use crate::gl::enums::*;
use crate::gl::{Enum, Footprint};
use crate::rules::Violation;
use crate::rules::vertex::input::{name_of, with_origins};
use crate::rules::vertex::{Array, Slot};

rules! {
    "vertex-input" for "gl*Draw*Arrays*", "gl*Draw*Elements*";

    ShortStride { what: String, stride: u64, bytes: u64 } => "short-stride", Warning GL_NO_ERROR, "10.3.1", Thorough;
        says "{what} has a stride of {stride} bytes, but each of its elements has {bytes}, so they overlap";
        why "The stride is the distance from one vertex to the next, in bytes. It is not the number of floats, and not \
             the gap between two elements.";
        fix "pass the size in bytes of a whole vertex, such as 5 * sizeof(float)";

    Overlap { first: String, second: String, problem: String } => "overlap", Warning GL_NO_ERROR, "10.3.1", Thorough;
        says "{first} and {second} read the same bytes: {problem}";
        why "Where several arrays take turns in a buffer, each needs the size of a whole vertex as its stride. A stride \
             of 0 means that the array has the buffer to itself.";
        fix "give each array the size of a whole vertex as its stride, and its own offset within that";

    Doubles { what: String, values: String } => "doubles-as-floats", Warning GL_NO_ERROR, "10.3.1", Thorough;
        says "{what} is described as GL_FLOAT, but its bytes look like doubles, which start {values}";
        why "GL takes each half of a double for one float. NumPy and many other libraries make doubles unless they are \
             told otherwise.";
        fix "convert the data to 32-bit floats, as with dtype=numpy.float32";

    WideIndices { kind: Enum, bits: u64 } => "wide-indices", Warning GL_NO_ERROR, "10.3.10", Thorough;
        says "the indices are read as {kind}, but every second one is 0, so they seem to have {bits} bits each";
        why "GL takes each half of a wide index for one index, and the upper half of a small number is 0.";
        fix "pass the type that the indices have; GL has none of 64 bits, so store those as uint32";
}

/// So many vertices or indices are enough to tell.
const SAMPLE: u64 = 48;

struct Named {
    what: String,
    array: Array,
}

pub fn check(gl: &impl DrawFacts, draw: &Draw) -> Option<Violation> {
    let (Source::One(run) | Source::Ranged(run, ..)) = draw.source else { return None };
    if run.count < 2 || draw.instances < 1 {
        return None;
    }
    let mut arrays = Vec::new();
    let visited = ranges::for_each_feed(gl, |feed| {
        // The columns of a matrix, and arrays for instances, follow rules of their own.
        let is_plain = feed.array.divisor == 0 && feed.input.is_none_or(|input| input.slots.count_ones() == 1);
        let what = name_of(feed.slot, feed.input.filter(|_| feed.slot.0 < Slot::GENERIC));
        arrays.extend(is_plain.then_some(Named { what, array: feed.array }));
        Ok(())
    });
    visited.ok()?;
    let found = arrays.iter().find_map(|named| short_stride(gl, named));
    found.or_else(|| wide_indices(gl, draw, run)).or_else(|| {
        let last = match draw.index_type {
            Some(kind) => i64::from(gl.index_range(kind, run.start, run.count)?.1) + i64::from(run.base_vertex),
            None => run.start + i64::from(run.count) - 1,
        };
        let vertices = u64::try_from(last).ok().filter(|last| *last > 0)? + 1;
        let overlap = arrays
            .iter()
            .find_map(|first| arrays.iter().find_map(|second| overlap(gl, first, second, &arrays, vertices)));
        overlap.or_else(|| arrays.iter().find_map(|named| doubles(gl, named, vertices)))
    })
}

fn short_stride(gl: &impl DrawFacts, Named { what, array }: &Named) -> Option<Violation> {
    let (stride, bytes, component) = (array.stride, array.element.bytes(), array.element.component_bytes());
    (1..bytes).contains(&stride).then_some(())?;
    // Each vertex may read its neighbours too, or one number more than it has.
    let may_be_meant = stride.is_multiple_of(component);
    let violation =
        with_origins(gl, ShortStride { what: what.clone(), stride, bytes }, array.buffer, array.described_by);
    let in_bytes = format!("if {stride} counts numbers, the stride must be {} bytes", stride * component);
    Some(if stride * component >= bytes { violation.with_help(in_bytes) } else { violation }.maybe_if(may_be_meant))
}

/// `second` is looked for where `first` reads.
fn overlap(gl: &impl DrawFacts, first: &Named, second: &Named, all: &[Named], vertices: u64) -> Option<Violation> {
    let (one, other) = (first.array, second.array);
    let buffer = one.buffer.filter(|own| other.buffer.is_some_and(|theirs| theirs.name == own.name))?;
    let (gap, bytes) = (other.offset.checked_sub(one.offset).filter(|gap| *gap > 0)?, one.element.bytes());
    let sharing = all.iter().filter(|named| named.array.buffer.is_some_and(|own| own.name == buffer.name));
    let whole: u64 = sharing.map(|named| named.array.element.bytes()).sum();
    let found = |problem| {
        let overlap = Overlap { first: first.what.clone(), second: second.what.clone(), problem };
        with_origins(gl, overlap, Some(buffer), one.described_by)
    };
    if gap < bytes {
        let problem = format!("the first has {bytes} bytes in each vertex, and the second starts {gap} bytes after it");
        let help = format!("the second would follow the first at offset {}", one.offset + bytes);
        // An offset that is misaligned has a finding of its own.
        return gap
            .is_multiple_of(other.element.component_bytes())
            .then(|| found(problem).with_help(help).maybe_if(true));
    }
    // A line's shader may read the next vertex through a second array, and then there are fewer bytes.
    let fills_buffer = vertices.checked_mul(whole) == buffer.size && vertices > 2;
    (gap == bytes && one.stride == bytes && (fills_buffer || one.element != other.element)).then_some(())?;
    let problem = format!(
        "the second starts at byte {}, where the first, with a stride of {bytes}, has its next vertex",
        other.offset
    );
    Some(found(problem).with_help(format!("if the arrays take turns in the buffer, give each a stride of {whole}")))
}

fn doubles(gl: &impl DrawFacts, Named { what, array }: &Named, vertices: u64) -> Option<Violation> {
    let Array { element, stride, offset, buffer, described_by, .. } = *array;
    let (buffer, count) = (buffer.filter(|_| element.kind == GL_FLOAT && stride > 0)?, vertices.min(SAMPLE));
    let (start, size) = (offset - offset % 8, buffer.size?);
    let length = (count * stride).next_multiple_of(8).min(size.checked_sub(start)?);
    let contents = gl.contents(buffer.name, start, length)?;
    let all = contents.as_chunks::<8>().0;
    let as_doubles = || all.iter().map(|bytes| f64::from_ne_bytes(*bytes));
    let lower_halves = || as_doubles().map(|value| f32::from_bits(value.to_bits() as u32));
    // Floats up to 1, such as colours, come out as doubles below 0.01.
    let largest = as_doubles().fold(0.0, |largest, value| value.abs().max(largest));
    let are_ordinary = (0.05..1e9).contains(&largest) && as_doubles().all(|value| value == 0.0 || value.abs() > 1e-20);
    let nonzero = as_doubles().filter(|value| *value != 0.0).count();
    // A round number's lower half is zero, and any other's is a float of no sensible size.
    let wild = lower_halves().filter(|half| *half != 0.0 && !(1e-10..1e10).contains(&half.abs())).count();
    let has_twice_the_room = vertices.checked_mul(2 * stride).is_some_and(|needed| needed <= size);
    let are_round = lower_halves().all(|half| half.to_bits() == 0);
    // Every second float is zero in pairs such as (0, y) too.
    let is_telling = stride % 8 != 0 || vertices * 2 * stride == size;
    // Between the elements of an array there may be bytes of any type.
    let wild_in_array = stride == element.bytes() && wild >= 2 && wild * 3 >= nonzero;
    (are_ordinary && nonzero >= 2 && has_twice_the_room && (wild_in_array || (are_round && is_telling)))
        .then_some(())?;
    let first: Vec<_> = as_doubles().take(element.size.clamp(1, 4) as usize).map(|value| value as f32).collect();
    let values = format!("({})", crate::text::numbers(&first, ", "));
    Some(with_origins(gl, Doubles { what: what.clone(), values }, Some(buffer), described_by))
}

fn wide_indices(gl: &impl DrawFacts, draw: &Draw, run: Run) -> Option<Violation> {
    let (kind, buffer) = (draw.index_type?, gl.index_buffer()?.held()?);
    let (bytes, count) = (ranges::index_bytes(kind), (run.count as u64).min(SAMPLE));
    let contents = gl.contents(buffer.name, run.start as u64, count * bytes)?;
    let is_zero: Vec<_> = contents.chunks(bytes as usize).map(|index| index.iter().all(|byte| *byte == 0)).collect();
    let has_that_form = is_zero.iter().skip(1).step_by(2).all(|zero| *zero) && is_zero.iter().any(|zero| !zero);
    // Lines from one point, and a strip around one, have it too. Separate triangles would have no area.
    let is_half_the_buffer = buffer.size == Some(2 * run.count as u64 * bytes);
    let is_sure = draw.mode == GL_TRIANGLES && (count >= 6 || is_half_the_buffer);
    (has_that_form && count >= 3 && (is_sure || is_half_the_buffer)).then_some(())?;
    let violation = with_origins(gl, WideIndices { kind: Enum(kind), bits: bytes * 16 }, Some(buffer), Footprint(0));
    let help = match kind {
        GL_UNSIGNED_INT => "store the indices with 32 bits, as with dtype=numpy.uint32; GL has none of 64",
        GL_UNSIGNED_SHORT => "pass GL_UNSIGNED_INT, or store the indices with 16 bits",
        _ => "pass the type that the indices have: GL_UNSIGNED_SHORT or GL_UNSIGNED_INT",
    };
    Some(violation.with_help(help).maybe_if(!is_sure))
}

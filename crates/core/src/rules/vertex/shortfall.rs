//! What the numbers say about why a buffer is too small for a draw. Where they say nothing, there is no help.

use super::{Array, LOWEST_ADDRESS, VertexFacts};

/// For an array of which `count` elements are read, from a buffer of `size` bytes.
pub(super) fn of_vertices(gl: &impl VertexFacts, array: &Array, count: u64, size: u64, is_indexed: bool) -> String {
    let Array { element, stride, offset, .. } = *array;
    let (component, needed) = (element.component_bytes(), count.saturating_mul(stride));
    let mut causes = of_any_buffer(gl, offset, size);
    if is_indexed && size > 0 && (count - 1).checked_mul(stride) == Some(size) {
        causes
            .push("count indices from 0: the greatest is one too many, as in an OBJ file, which counts from 1".into());
    }
    if !is_indexed && count == size {
        causes.push(format!("the draw's count, {count}, is the buffer's size in bytes, but must count vertices"));
    } else if !is_indexed && stride > component && count.checked_mul(component) == Some(size) {
        causes
            .push(format!("the draw's count, {count}, is that of the numbers in the buffer, but must count vertices"));
    }
    if component > 1 && size.checked_mul(component) == Some(needed) {
        causes.push(format!(
            "{size} is the count of the numbers, but glBufferData takes bytes: multiply it by {component}"
        ));
    }
    let fitting = size / count.max(1);
    if causes.is_empty()
        && size.is_multiple_of(count)
        && fitting.is_multiple_of(component)
        && fitting >= element.bytes()
    {
        causes.push(format!("with a stride of {fitting} in place of {stride}, the vertices would fill the buffer"));
    }
    causes.join("; or ")
}

/// For `count` indices of `bytes` each.
pub fn of_indices(gl: &impl VertexFacts, count: u64, bytes: u64, offset: u64, size: u64) -> String {
    let mut causes = of_any_buffer(gl, offset, size);
    if count == size && bytes > 1 {
        causes.push(format!(
            "the count and the buffer's size are both {size}, but the first must count indices and the second bytes"
        ));
    } else if count * 2 == size && bytes == 4 {
        causes.push("the buffer fits as many indices of GL_UNSIGNED_SHORT, so check the type".into());
    }
    causes.join("; or ")
}

fn of_any_buffer(gl: &impl VertexFacts, offset: u64, size: u64) -> Vec<String> {
    let cause = match size {
        _ if offset >= LOWEST_ADDRESS && offset / 16 > size => {
            format!(
                "{offset:#x} looks like a pointer, but is taken as an offset while a buffer is bound; unbind that, or pass an offset"
            )
        }
        0 => "give the buffer its data with glBufferData before the draw".into(),
        8 | 24 if gl.has_interpreter() => return Vec::new(),
        8 => "8 is sizeof a pointer; give glBufferData the size of the data".into(),
        24 => "24 is sizeof a std::vector; give glBufferData size() * sizeof(element), and data()".into(),
        _ => return Vec::new(),
    };
    vec![cause]
}

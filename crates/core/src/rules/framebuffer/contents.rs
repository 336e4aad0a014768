//! Contents that are undefined, or that a clear or a read does not reach.

use super::{Attachment, FramebufferFacts, FramebufferRef, Side};
use crate::gl::enums::*;
use crate::gl::{Enum, Extent, Object};
use crate::rules::{Checked, Violation, advise, known};

rules! {
    "contents" for "gl*Draw*Arrays*", "gl*Draw*Elements*", "glDrawTransformFeedback*", "glDispatchCompute*", "glGet*BufferSubData", "glMap*", "glCopy*BufferSubData",
        "glGet*Tex*Image", "glRead*Pixels", "glClear", "glClearBuffer*";

    Undefined { object: Object, read_as: &'static str, verb: &'static str, call: String } => "undefined",
        Warning GL_NO_ERROR, "8.5", Thorough;
        says "{object} is read {read_as}, but nothing has written it since it was {verb} by {call}";
        why "Storage with no data holds whatever was in the memory: often zeros on one machine, and noise on the next.";
        fix "upload, clear or render to it first, and check that the pass which should do so has it attached";

    Outside { origin: String, size: Extent, buffer: Extent } => "read-outside", Warning GL_NO_ERROR, "18.2.2", Thorough;
        says "{size} pixels are read at {origin}, but the framebuffer has {buffer}";
        why "Pixels outside the framebuffer are left as they were, or undefined.";
        fix "clip the rectangle; y counts up from the bottom, and the last row is height - 1";

    Masked { buffer: &'static str, mask: &'static str } => "masked-clear", Warning GL_NO_ERROR, "17.4.3", Thorough;
        says "the {buffer} buffer is not cleared, since {mask} has switched writing to it off";
        why "Write masks hold for clears too, and last from one frame to the next.";
        fix "switch writing on before the clear";

    CutShort { point: Enum, size: Extent, other: Enum, area: Extent } => "short-clear", Warning GL_NO_ERROR, "9.2", Thorough;
        says "{point} is {size}, but only {area} of it is cleared, since {other} is no larger";
        why "A framebuffer is as large as its smallest attachment, whether or not that one is drawn to.";
        fix "detach the smaller image, or give all attachments one size";
}

fn overlap(first: Extent, second: Extent) -> Extent {
    Extent(std::array::from_fn(|axis| first.0[axis].min(second.0[axis])))
}

pub fn read_is_inside(gl: &impl FramebufferFacts, [x, y]: [i32; 2], size: Extent) -> Checked {
    let attachments = known(gl.attachments(FramebufferRef::Bound(Side::Read)))?;
    let Some(buffer) = attachments.iter().filter_map(Attachment::area).reduce(overlap) else { return Ok(()) };
    let fits =
        |start: i32, axis: usize| start >= 0 && i64::from(start) + i64::from(size.0[axis]) <= buffer.0[axis].into();
    advise(gl, size.is_empty() || (fits(x, 0) && fits(y, 1)), || Outside {
        origin: format!("({x}, {y})"),
        size,
        buffer,
    })
}

/// For the buffers of the bound framebuffer that are in `mask`.
pub fn clear_reaches(gl: &impl FramebufferFacts, mask: u32) -> Checked {
    let framebuffer = FramebufferRef::Bound(Side::Draw);
    let is_window = known(framebuffer.name(gl))? == 0;
    for (bit, query, [of_window, of_object], buffer, command) in [
        (GL_DEPTH_BUFFER_BIT, GL_DEPTH_WRITEMASK, [GL_DEPTH, GL_DEPTH_ATTACHMENT], "depth", "glDepthMask"),
        (GL_STENCIL_BUFFER_BIT, GL_STENCIL_WRITEMASK, [GL_STENCIL, GL_STENCIL_ATTACHMENT], "stencil", "glStencilMask"),
    ] {
        let is_there = || {
            gl.attachment_type(framebuffer, if is_window { of_window } else { of_object })
                .is_some_and(|kind| kind != GL_NONE)
        };
        advise(gl, mask & bit == 0 || known(gl.integer(query))? != 0 || !is_there(), || {
            // A program that does not test the buffer may switch it off for good, and go on clearing it.
            let test = if bit == GL_DEPTH_BUFFER_BIT { GL_DEPTH_TEST } else { GL_STENCIL_TEST };
            Violation::from(Masked { buffer, mask: command }).maybe_if(gl.is_enabled(test) == Some(false))
        })?;
    }
    let drawn = if mask & GL_COLOR_BUFFER_BIT == 0 { Vec::new() } else { known(gl.draw_buffers())? };
    let active: Vec<_> = (0..).zip(&drawn).filter(|(_, buffer)| **buffer != GL_NONE).collect();
    let is_masked = matches!(active[..], [(index, _)] if gl.writes_color(index) == Some(false));
    let attachments = known(gl.attachments(framebuffer))?;
    let has_color = is_window || attachments.iter().any(|attachment| drawn.contains(&attachment.point));
    advise(gl, !is_masked || !has_color, || Masked { buffer: "colour", mask: "glColorMask" })?;
    let is_cleared = |attachment: &&Attachment| match attachment.point {
        GL_DEPTH_ATTACHMENT => mask & GL_DEPTH_BUFFER_BIT != 0,
        GL_STENCIL_ATTACHMENT => mask & GL_STENCIL_BUFFER_BIT != 0,
        point => drawn.contains(&point),
    };
    // A large depth buffer that serves several small targets is cleared with each of them, and on purpose.
    for (cleared, other) in attachments
        .iter()
        .filter(is_cleared)
        .flat_map(|a| attachments.iter().filter(|b| !is_cleared(b)).map(move |b| (a, b)))
    {
        let (size, small) = (known(cleared.area())?, known(other.area())?);
        if small.0[0] < size.0[0] || small.0[1] < size.0[1] {
            let area = overlap(small, size);
            return gl.set_aside(CutShort { point: Enum(cleared.point), size, other: Enum(other.point), area }.into());
        }
    }
    Ok(())
}

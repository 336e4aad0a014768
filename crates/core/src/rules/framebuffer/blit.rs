//! `glBlitFramebuffer` and `glBlitNamedFramebuffer`.

use super::clear::BITS;
use super::framebuffer_incomplete::{describe, is_complete};
use super::object::exists;
use super::{Attachment, FramebufferFacts, FramebufferRef, Side};
use crate::gl::enums::*;
use crate::gl::{Device, Enum, Format};
use crate::rules::context::argument::{one_of, only_bits};
use crate::rules::{Amend, Check, Checked, Violation, early, ensure, known};

rules! {
    "framebuffer-incomplete" for "glBlit*Framebuffer*";

    BlitSamples { read: i32, draw: i32 } => "blit-samples", Error GL_INVALID_OPERATION, "18.3.1";
        says "the blit failed: the source's sample count is {read} and the destination's {draw}";
        why "Between two multisampled framebuffers the counts must be equal. OpenGL ES cannot blit to a \
             multisampled one at all.";
        fix "resolve into a framebuffer without multisampling";

    BlitRectangles { change: &'static str, from: String, to: String } => "blit-rectangles", Error GL_INVALID_OPERATION, "18.3.1";
        says "the blit failed: a multisample blit cannot {change}, but it goes from {from} to {to}";
        why "Both rectangles must have the same size, and on OpenGL ES the same position too.";
        fix "resolve to the same rectangle first, and scale, move or flip with a second blit";

    BlitFormats { what: &'static str, read: Enum, draw: Enum } => "blit-formats", Error GL_INVALID_OPERATION, "18.3.1";
        says "the blit failed: {what} is {read} in the source, but {draw} in the destination";
        why "Depth and stencil formats must match, and integers do not convert to other numbers. On OpenGL ES a \
             resolve needs the same colour format too.";
        fix "give both framebuffers the same format, or leave that buffer out of the mask";

    BlitFilter { what: &'static str } => "blit-filter", Error GL_INVALID_OPERATION, "18.3.1";
        says "the blit failed: {what} cannot be blitted with GL_LINEAR";
        why "Depth, stencil and integer values cannot be interpolated.";
        fix "pass GL_NEAREST";

    BlitToItself {} => "blit-to-itself", Error GL_INVALID_OPERATION, "18.3.1";
        says "the blit failed: its source and its destination are the same buffer";
        why "OpenGL ES does not allow that, even where the rectangles do not overlap.";
        fix "bind different framebuffers to GL_READ_FRAMEBUFFER and GL_DRAW_FRAMEBUFFER";
}

pub struct Blit {
    pub read: FramebufferRef,
    pub draw: FramebufferRef,
    /// Two corners each.
    pub from: [i32; 4],
    pub to: [i32; 4],
    pub mask: u32,
    pub filter: u32,
}

impl<F: FramebufferFacts> Check<F> for Blit {
    fn check(&self, gl: &F) -> Checked {
        let sides = [self.read, self.draw];
        let exist = sides.into_iter().try_for_each(|side| exists(gl, side));
        let are_complete = early(exist.and_then(|()| sides.into_iter().try_for_each(|side| is_complete(gl, side))))?;
        one_of(gl, "filter", self.filter, choices!(GL_NEAREST GL_LINEAR))?;
        only_bits("mask", self.mask, BITS)?;
        are_complete?;
        let (read, draw) =
            (known(BlitSide::of(gl, self.read, self.from))?, known(BlitSide::of(gl, self.draw, self.to))?);
        let sides_agree = || {
            blit_samples(gl.device(), &read, &draw)
                .amend(|violation| violation.doubtful_if(may_resolve_itself(gl.device())))?;
            blit_formats(gl.device(), &read, &draw, self.mask, self.filter)?;
            let is_one = gl.device().is_es() && self.read.name(gl) == self.draw.name(gl);
            ensure(!is_one || !gl.has_raised(GL_INVALID_OPERATION), || BlitToItself {})
        };
        sides_agree().left_to_driver(gl).amend(|violation| {
            let notes = [describe(gl, "source ", &read.attachments), describe(gl, "destination ", &draw.attachments)];
            violation.with_notes(notes.concat())
        })
    }
}

/// Whether an attachment may have samples and yet count as one without.
pub fn may_resolve_itself(device: &Device) -> bool {
    ["GL_EXT_multisampled_render_to_texture", "GL_IMG_multisampled_render_to_texture"]
        .iter()
        .any(|name| device.has_extension(name))
}

struct BlitSide {
    rectangle: [i32; 4],
    samples: Option<i32>,
    /// The formats of the colour buffers that take part.
    colors: Vec<&'static Format>,
    depth: Option<&'static Format>,
    stencil: Option<&'static Format>,
    attachments: Vec<Attachment>,
}

impl BlitSide {
    fn of(gl: &impl FramebufferFacts, framebuffer: FramebufferRef, rectangle: [i32; 4]) -> Option<Self> {
        let attachments = gl.attachments(framebuffer)?;
        let format = |point| Format::of(attachments.iter().find(|attachment| attachment.point == point)?.image?.format);
        let is_later_color = |own: &Attachment| (GL_COLOR_ATTACHMENT1..=GL_COLOR_ATTACHMENT31).contains(&own.point);
        let (samples, colors) = match framebuffer {
            FramebufferRef::Bound(Side::Draw) => (gl.draw_samples(), gl.draw_buffers()?),
            FramebufferRef::Bound(Side::Read) => (None, vec![gl.read_buffer()?]),
            // No query tells the buffers of one that is not bound.
            FramebufferRef::Named(_) if attachments.iter().any(is_later_color) => (None, Vec::new()),
            FramebufferRef::Named(_) => (None, vec![GL_COLOR_ATTACHMENT0]),
        };
        Some(Self {
            rectangle,
            samples: attachments.first().map(|attachment| attachment.samples).or(samples),
            colors: colors.into_iter().filter_map(format).collect(),
            depth: format(GL_DEPTH_ATTACHMENT),
            stencil: format(GL_STENCIL_ATTACHMENT),
            attachments,
        })
    }
}

fn blit_samples(device: &Device, read: &BlitSide, draw: &BlitSide) -> Checked {
    let (from, to) = (read.samples.unwrap_or(0), draw.samples.unwrap_or(0));
    // Some desktop drivers convert between sample counts.
    ensure(to == 0 || (!device.is_es() && (from == 0 || from == to)), || {
        Violation::from(BlitSamples { read: from, draw: to }).doubtful_if(!device.is_es())
    })?;
    let size = |[x0, y0, x1, y1]: [i32; 4]| [x1.abs_diff(x0), y1.abs_diff(y0)];
    let are_alike =
        if device.is_es() { read.rectangle == draw.rectangle } else { size(read.rectangle) == size(draw.rectangle) };
    let describe =
        |corners: [i32; 4]| format!("{}x{} at ({}, {})", size(corners)[0], size(corners)[1], corners[0], corners[1]);
    let direction = |[x0, y0, x1, y1]: [i32; 4]| [x1 < x0, y1 < y0];
    ensure(are_alike || from.max(to) == 0, || BlitRectangles {
        change: if size(read.rectangle) != size(draw.rectangle) {
            "scale"
        } else if direction(read.rectangle) != direction(draw.rectangle) {
            "flip the rectangle on OpenGL ES"
        } else {
            "move the rectangle on OpenGL ES"
        },
        from: describe(read.rectangle),
        to: describe(draw.rectangle),
    })
}

fn blit_formats(device: &Device, read: &BlitSide, draw: &BlitSide, mask: u32, filter: u32) -> Checked {
    let differ =
        |what, a: &Format, b: &Format| Violation::from(BlitFormats { what, read: Enum(a.value), draw: Enum(b.value) });
    for (bit, what, from, to) in [
        (GL_DEPTH_BUFFER_BIT, "depth", read.depth, draw.depth),
        (GL_STENCIL_BUFFER_BIT, "stencil", read.stencil, draw.stencil),
    ] {
        ensure(mask & bit == 0 || filter != GL_LINEAR, || BlitFilter { what })?;
        if let Some((from, to)) = from.zip(to).filter(|_| mask & bit != 0) {
            // Two names may stand for one format, and drivers compare only the bits that are blitted.
            ensure(from.value == to.value, || differ(what, from, to).doubtful_if(true))?;
        }
    }
    let Some(from) = read.colors.first().filter(|_| mask & GL_COLOR_BUFFER_BIT != 0) else { return Ok(()) };
    ensure(!from.is_integer() || filter != GL_LINEAR, || BlitFilter { what: "an integer format" })?;
    draw.colors.iter().try_for_each(|to| {
        let converts = from.numbers == to.numbers || !(from.is_integer() || to.is_integer());
        let resolves_exactly = device.is_es() && read.samples > Some(0);
        ensure(if resolves_exactly { from.value == to.value } else { converts }, || {
            differ("colour", from, to).doubtful_if(converts)
        })
    })
}

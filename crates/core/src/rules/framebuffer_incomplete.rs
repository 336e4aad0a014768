//! Why a framebuffer is not complete, or a blit failed. The driver has said so already; these only explain.

use super::{Attachment, Checked, Stop, Violation, ensure};
use crate::gl::enums::*;
use crate::gl::{Device, Enum, Extent, Format, Object, TextureKind};

rules! {
    "framebuffer-incomplete";

    EmptyImage { point: Enum, object: Object, level: String } => "empty-image",
        Error GL_INVALID_FRAMEBUFFER_OPERATION, "9.4.1";
        says "the framebuffer is incomplete: at {point}, {object} has no image{level}";
        why "Attaching does not allocate. An image with no width or height cannot be rendered to.";
        fix "allocate the image with a size above zero before rendering";

    NotRenderable { point: Enum, format: Enum, needs: &'static str } => "not-renderable",
        Error GL_INVALID_FRAMEBUFFER_OPERATION, "9.4.1";
        says "the framebuffer is incomplete: {point} needs a {needs}-renderable format, which {format} is not";
        why "Each attachment point takes only its own kind of format, and many formats can be sampled but not \
             rendered to.";
        fix "use a format such as GL_RGBA8 or GL_DEPTH24_STENCIL8, at the point that fits it";

    MissingLayer { point: Enum, layer: i32, count: i32 } => "missing-layer", Error GL_INVALID_FRAMEBUFFER_OPERATION, "9.4.1";
        says "the framebuffer is incomplete: {point} is layer {layer}, but the image has only {count}";
        why "The attached layer must exist at the attached level. Layers count from zero.";
        fix "attach a layer that the texture has";

    Samples { first: Enum, samples: i32, second: Enum, others: i32 } => "sample-counts",
        Error GL_INVALID_FRAMEBUFFER_OPERATION, "9.4.2";
        says "the framebuffer is incomplete: the sample count is {samples} at {first}, but {others} at {second}";
        why "All attachments must have the same number of samples, after the driver has rounded each request up.";
        fix "allocate the colour, depth and stencil images with the same sample count";

    Locations { free: Enum, fixed: Enum } => "sample-locations", Error GL_INVALID_FRAMEBUFFER_OPERATION, "9.4.2";
        says "the framebuffer is incomplete: {fixed} has fixed sample locations, but {free} does not";
        why "All attachments must agree on fixedsamplelocations, and renderbuffers count as fixed.";
        fix "pass GL_TRUE for fixedsamplelocations everywhere";

    Layered { first: Enum, how: String, second: Enum, other: String } => "layered-mix",
        Error GL_INVALID_FRAMEBUFFER_OPERATION, "9.4.2";
        says "the framebuffer is incomplete: {first} is {how}, but {second} is {other}";
        why "If one attachment is layered, all must be, and the colour ones must be of one kind of texture.";
        fix "attach all with glFramebufferTexture, or single layers with glFramebufferTextureLayer";

    Sizes { first: Enum, size: Extent, second: Enum, other: Extent } => "sizes", Error GL_INVALID_FRAMEBUFFER_OPERATION, "";
        says "the framebuffer is incomplete: {first} is {size}, but {second} is {other}";
        why "On OpenGL ES 2.0 all attachments must have one size (section 4.4.5 of its specification).";
        fix "resize all attachments together";

    Nothing {} => "nothing-attached", Error GL_INVALID_FRAMEBUFFER_OPERATION, "9.4.2";
        says "the framebuffer is incomplete: nothing is attached to it";
        why "A framebuffer needs an image, or else a default width and height. Deleting an image detaches it \
             from the bound framebuffer.";
        fix "attach a texture or renderbuffer, or bind framebuffer 0 to draw to the window";

    SeparateDepthStencil { depth: Object, stencil: Object } => "separate-depth-stencil",
        Error GL_INVALID_FRAMEBUFFER_OPERATION, "9.4.3";
        says "the framebuffer is unsupported: depth is in {depth} and stencil in {stencil}, but this driver needs \
              one image for both";
        why "Drivers need only support depth and stencil that share an image.";
        fix "attach one GL_DEPTH24_STENCIL8 image to GL_DEPTH_STENCIL_ATTACHMENT";

    NoWindow {} => "no-default-framebuffer", Error GL_INVALID_FRAMEBUFFER_OPERATION, "9.4.2";
        says "framebuffer 0 is bound, but the context has no window or other surface";
        why "A context that was made current without a surface has no default framebuffer.";
        fix "bind a framebuffer object, or make the context current with a surface";

    Other { status: Enum, hint: &'static str } => "other", Error GL_INVALID_FRAMEBUFFER_OPERATION, "9.4.2";
        says "the framebuffer's status is {status}{hint}";
        why "A driver may refuse any combination of formats beyond the required ones, and before OpenGL 4.1 every \
             draw and read buffer needs an image.";
        fix "try formats that every driver must render to, such as GL_RGBA8 and GL_DEPTH24_STENCIL8";

    BlitSamples { read: i32, draw: i32 } => "blit-samples", Error GL_INVALID_OPERATION, "18.3.1";
        says "the blit failed: the source's sample count is {read} and the destination's {draw}";
        why "Between two multisampled framebuffers the counts must be equal. OpenGL ES cannot blit to a \
             multisampled one at all.";
        fix "resolve into a framebuffer without multisampling";

    BlitRectangles { from: String, to: String } => "blit-rectangles", Error GL_INVALID_OPERATION, "18.3.1";
        says "the blit failed: a multisample blit cannot scale, but it goes from {from} to {to}";
        why "Both rectangles must have the same size, and on OpenGL ES the same position too.";
        fix "resolve at full size first, and scale with a second blit";

    BlitFormats { what: &'static str, read: Enum, draw: Enum } => "blit-formats", Error GL_INVALID_OPERATION, "18.3.1";
        says "the blit failed: {what} is {read} in the source, but {draw} in the destination";
        why "Depth and stencil formats must match, and integers do not convert to other numbers. On OpenGL ES a \
             resolve needs the same colour format too.";
        fix "give both framebuffers the same format, or leave that buffer out of the mask";

    BlitFilter { what: &'static str } => "blit-filter", Error GL_INVALID_OPERATION, "18.3.1";
        says "the blit failed: {what} cannot be blitted with GL_LINEAR";
        why "Depth, stencil and integer values cannot be interpolated.";
        fix "pass GL_NEAREST";
}

/// The reason for the driver's `status`.
pub fn explain(device: &Device, status: u32, attachments: &[Attachment]) -> Violation {
    let differing = |differ: &dyn Fn(&Attachment, &Attachment) -> bool| {
        let mut pairs = attachments.iter().flat_map(|a| attachments.iter().map(move |b| (a, b)));
        pairs.find(|(a, b)| differ(a, b))
    };
    let found = match status {
        GL_FRAMEBUFFER_UNDEFINED => Some(NoWindow {}.into()),
        GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT => Some(Nothing {}.into()),
        GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT => attachments.iter().find_map(|one| violation(is_complete(device, one))),
        GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE => differing(&|a, b| a.samples != b.samples)
            .map(|(a, b)| {
                Samples { first: Enum(a.point), samples: a.samples, second: Enum(b.point), others: b.samples }.into()
            })
            .or_else(|| {
                let (free, fixed) = differing(&|a, b| !a.fixed_locations && b.fixed_locations)?;
                Some(Locations { free: Enum(free.point), fixed: Enum(fixed.point) }.into())
            }),
        GL_FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS => {
            let pair = differing(&|a, b| a.is_layered != b.is_layered).or_else(|| differing(&|a, b| a.kind != b.kind));
            pair.map(|(a, b)| {
                Layered { first: Enum(a.point), how: layering(a), second: Enum(b.point), other: layering(b) }.into()
            })
        }
        GL_FRAMEBUFFER_INCOMPLETE_DIMENSIONS => differing(&|a, b| size(a) != size(b))
            .map(|(a, b)| Sizes { first: Enum(a.point), size: size(a), second: Enum(b.point), other: size(b) }.into()),
        GL_FRAMEBUFFER_UNSUPPORTED => {
            let is_split = |a: &Attachment, b: &Attachment| {
                (a.point, b.point) == (GL_DEPTH_ATTACHMENT, GL_STENCIL_ATTACHMENT) && a.object != b.object
            };
            differing(&is_split).map(|(a, b)| SeparateDepthStencil { depth: a.object, stencil: b.object }.into())
        }
        _ => None,
    };
    let hint = match status {
        GL_FRAMEBUFFER_UNSUPPORTED => ": this driver cannot render to these formats",
        GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT => ": an image is too large, or its texture is not complete at that level",
        GL_FRAMEBUFFER_INCOMPLETE_DRAW_BUFFER => ": a draw buffer has no image; use glDrawBuffer(GL_NONE)",
        GL_FRAMEBUFFER_INCOMPLETE_READ_BUFFER => ": the read buffer has no image; use glReadBuffer(GL_NONE)",
        _ => "",
    };
    found.unwrap_or_else(|| Other { status: Enum(status), hint }.into())
}

fn violation(checked: Checked) -> Option<Violation> {
    if let Err(Stop::Violation(violation)) = checked { Some(violation) } else { None }
}

fn size(attachment: &Attachment) -> Extent {
    attachment.image.map_or(Extent([0, 0, 1]), |image| Extent([image.size.0[0], image.size.0[1], 1]))
}

fn layering(attachment: &Attachment) -> String {
    attachment.kind.filter(|_| attachment.is_layered).map_or("not layered".into(), |kind| format!("a layered {kind}"))
}

fn is_complete(device: &Device, attachment: &Attachment) -> Checked {
    let Attachment { object, kind, level, layer, .. } = *attachment;
    let (point, Some(image)) = (Enum(attachment.point), attachment.image) else { return Ok(()) };
    ensure(!image.size.is_empty(), || EmptyImage {
        point,
        object,
        level: kind.map(|_| format!(" at level {level}")).unwrap_or_default(),
    })?;
    if let Some(kind) = kind.filter(|kind| kind.is_array() || *kind == TextureKind::D3) {
        let count = image.size.0[kind.dimensions() - 1];
        ensure(layer < count, || MissingLayer { point, layer, count })?;
    }
    let Some(format) = Format::of(image.format) else { return Ok(()) };
    let (needs, fits) = match point.0 {
        GL_DEPTH_ATTACHMENT => ("depth", format.has_depth()),
        GL_STENCIL_ATTACHMENT => ("stencil", format.has_stencil()),
        // A renderbuffer can be given this format, but no driver has to render to it.
        _ => ("colour", format.is_color() && format.is_renderable(device) && format.value != GL_RGB9_E5),
    };
    ensure(fits, || NotRenderable { point, format: Enum(format.value), needs })
}

/// One side of a blit. Of the default framebuffer little is known.
#[derive(Default)]
pub struct BlitSide {
    /// Two corners.
    pub rectangle: [i32; 4],
    pub samples: Option<i32>,
    /// The formats of the colour buffers that take part.
    pub colors: Vec<&'static Format>,
    pub depth: Option<&'static Format>,
    pub stencil: Option<&'static Format>,
}

/// The reason for a blit's GL_INVALID_OPERATION.
pub fn explain_blit(device: &Device, read: &BlitSide, draw: &BlitSide, mask: u32, filter: u32) -> Option<Violation> {
    violation(blit_samples(device, read, draw).and_then(|()| blit_formats(device, read, draw, mask, filter)))
}

fn blit_samples(device: &Device, read: &BlitSide, draw: &BlitSide) -> Checked {
    let (from, to) = (read.samples.unwrap_or(0), draw.samples.unwrap_or(0));
    ensure(to == 0 || (!device.is_es() && (from == 0 || from == to)), || BlitSamples { read: from, draw: to })?;
    let size = |[x0, y0, x1, y1]: [i32; 4]| [x1.abs_diff(x0), y1.abs_diff(y0)];
    let are_alike =
        if device.is_es() { read.rectangle == draw.rectangle } else { size(read.rectangle) == size(draw.rectangle) };
    let describe =
        |corners: [i32; 4]| format!("{}x{} at ({}, {})", size(corners)[0], size(corners)[1], corners[0], corners[1]);
    ensure(are_alike || from.max(to) == 0, || BlitRectangles {
        from: describe(read.rectangle),
        to: describe(draw.rectangle),
    })
}

fn blit_formats(device: &Device, read: &BlitSide, draw: &BlitSide, mask: u32, filter: u32) -> Checked {
    let differ = |what, a: &Format, b: &Format| BlitFormats { what, read: Enum(a.value), draw: Enum(b.value) };
    for (bit, what, from, to) in [
        (GL_DEPTH_BUFFER_BIT, "depth", read.depth, draw.depth),
        (GL_STENCIL_BUFFER_BIT, "stencil", read.stencil, draw.stencil),
    ] {
        ensure(mask & bit == 0 || filter != GL_LINEAR, || BlitFilter { what })?;
        if let Some((from, to)) = from.zip(to).filter(|_| mask & bit != 0) {
            ensure(from.value == to.value, || differ(what, from, to))?;
        }
    }
    let Some(from) = read.colors.first().filter(|_| mask & GL_COLOR_BUFFER_BIT != 0) else { return Ok(()) };
    ensure(!from.is_integer() || filter != GL_LINEAR, || BlitFilter { what: "an integer format" })?;
    draw.colors.iter().try_for_each(|to| {
        let converts = from.numbers == to.numbers || !(from.is_integer() || to.is_integer());
        let resolves_exactly = device.is_es() && read.samples > Some(0);
        ensure(if resolves_exactly { from.value == to.value } else { converts }, || differ("colour", from, to))
    })
}

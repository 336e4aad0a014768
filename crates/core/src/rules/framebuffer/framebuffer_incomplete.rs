//! Why a framebuffer is not complete. The driver says whether it is; these rules only find the reason.

use super::{Attachment, FramebufferFacts, FramebufferRef, Side};
use crate::gl::enums::*;
use crate::gl::{Device, Enum, Extent, Format, Object, ObjectKind, TextureKind};
use crate::rules::{Check, Checked, Stop, Violation, ensure, known};

rules! {
    "framebuffer-incomplete" for "glDrawArrays*", "glDraw*Elements*", "glDrawTransformFeedback*", "glDrawMeshTasks*",
        "glMultiDraw*", "glRect?", "glClear", "glClearBuffer?v", "glClearBufferuiv", "glClearBufferfi",
        "glClearNamedFramebuffer*", "glBlit*Framebuffer*", "glRead*Pixels", "glDrawPixels", "glCopyPixels", "glBitmap",
        "glCopyTex*Image?D*",
        "glBegin", "glCheck*FramebufferStatus";

    EmptyImage { point: Enum, object: Object, level: String } => "empty-image",
        Error GL_INVALID_FRAMEBUFFER_OPERATION, "9.4.1", Absolute;
        says "the framebuffer is incomplete: at {point}, {object} has no image{level}";
        why "Attaching does not allocate. An image with no width or height cannot be rendered to.";
        fix "allocate the image with a size above zero before rendering";

    NotRenderable { point: Enum, format: Enum, needs: &'static str } => "not-renderable",
        Error GL_INVALID_FRAMEBUFFER_OPERATION, "9.4.1", Absolute;
        says "the framebuffer is incomplete: {point} needs a {needs}-renderable format, which {format} is not";
        why "Each attachment point takes only its own kind of format, and many formats can be sampled but not \
             rendered to.";
        fix "use a format such as GL_RGBA8 or GL_DEPTH24_STENCIL8, at the point that fits it";

    MissingLayer { point: Enum, layer: i32, count: i32 } => "missing-layer", Error GL_INVALID_FRAMEBUFFER_OPERATION, "9.4.1", Absolute;
        says "the framebuffer is incomplete: {point} is layer {layer}, but the image has only {count}";
        why "The attached layer must exist at the attached level. Layers count from zero.";
        fix "attach a layer that the texture has";

    Samples { first: Enum, samples: i32, second: Enum, others: i32 } => "sample-counts",
        Error GL_INVALID_FRAMEBUFFER_OPERATION, "9.4.2", Absolute;
        says "the framebuffer is incomplete: the sample count is {samples} at {first}, but {others} at {second}";
        why "All attachments must have the same number of samples, after the driver has rounded each request up.";
        fix "allocate the colour, depth and stencil images with the same sample count";

    Locations { free: Enum, fixed: Enum } => "sample-locations", Error GL_INVALID_FRAMEBUFFER_OPERATION, "9.4.2", Absolute;
        says "the framebuffer is incomplete: {fixed} has fixed sample locations, but {free} does not";
        why "All attachments must agree on fixedsamplelocations, and renderbuffers count as fixed.";
        fix "pass GL_TRUE for fixedsamplelocations everywhere";

    Layered { first: Enum, how: String, second: Enum, other: String } => "layered-mix",
        Error GL_INVALID_FRAMEBUFFER_OPERATION, "9.4.2", Absolute;
        says "the framebuffer is incomplete: {first} is {how}, but {second} is {other}";
        why "If one attachment is layered, all must be, and the colour ones must be of one kind of texture.";
        fix "attach all with glFramebufferTexture, or single layers with glFramebufferTextureLayer";

    Sizes { first: Enum, size: Extent, second: Enum, other: Extent } => "sizes", Error GL_INVALID_FRAMEBUFFER_OPERATION, "", Absolute;
        says "the framebuffer is incomplete: {first} is {size}, but {second} is {other}";
        why "On OpenGL ES 2.0 all attachments must have one size (section 4.4.5 of its specification).";
        fix "resize all attachments together";

    Nothing {} => "nothing-attached", Error GL_INVALID_FRAMEBUFFER_OPERATION, "9.4.2", Absolute;
        says "the framebuffer is incomplete: nothing is attached to it";
        why "A framebuffer needs an image, or else a default width and height. Deleting an image detaches it \
             from the bound framebuffer.";
        fix "attach a texture or renderbuffer, or bind framebuffer 0 to draw to the window";

    SeparateDepthStencil { depth: Object, stencil: Object } => "separate-depth-stencil",
        Error GL_INVALID_FRAMEBUFFER_OPERATION, "9.4.3", Absolute;
        says "the framebuffer is unsupported: depth is in {depth} and stencil in {stencil}, but this driver needs \
              one image for both";
        why "Drivers need only support depth and stencil that share an image.";
        fix "attach one GL_DEPTH24_STENCIL8 image to GL_DEPTH_STENCIL_ATTACHMENT";

    NoWindow {} => "no-default-framebuffer", Error GL_INVALID_FRAMEBUFFER_OPERATION, "9.4.2", Absolute;
        says "framebuffer 0 is bound, but the context has no window or other surface";
        why "A context that was made current without a surface has no default framebuffer.";
        fix "bind a framebuffer object, or make the context current with a surface";

    Other { status: Enum, hint: &'static str } => "other", Error GL_INVALID_FRAMEBUFFER_OPERATION, "9.4.2", Absolute;
        says "the framebuffer's status is {status}{hint}";
        why "A driver may refuse any combination of formats beyond the required ones, and before OpenGL 4.1 every \
             draw and read buffer needs an image.";
        fix "try formats that every driver must render to, such as GL_RGBA8 and GL_DEPTH24_STENCIL8";
}

/// A call that reads or writes framebuffers, which must be complete. A read one comes first.
pub struct Uses<const N: usize>(pub [FramebufferRef; N]);

pub const DRAWS: Uses<1> = Uses([FramebufferRef::Bound(Side::Draw)]);
pub const READS_AND_DRAWS: Uses<2> = Uses([FramebufferRef::Bound(Side::Read), FramebufferRef::Bound(Side::Draw)]);

impl<F: FramebufferFacts, const N: usize> Check<F> for Uses<N> {
    #[inline]
    fn check(&self, gl: &F) -> Checked {
        self.0.iter().try_for_each(|framebuffer| is_complete(gl, *framebuffer))
    }
}

/// A call that glvet knows nothing of, but that the driver has failed for an incomplete framebuffer.
pub struct UsesEither;

impl<F: FramebufferFacts> Check<F> for UsesEither {
    fn check(&self, gl: &F) -> Checked {
        let [read, draw] = READS_AND_DRAWS.0;
        match (is_complete(gl, read), is_complete(gl, draw)) {
            (Err(_), Err(_)) if read.name(gl) != draw.name(gl) => Err(Stop::Unsure),
            (read, draw) => read.and(draw),
        }
    }
}

#[inline]
pub fn is_complete(gl: &impl FramebufferFacts, framebuffer: FramebufferRef) -> Checked {
    has_status(gl, framebuffer, known(gl.status(framebuffer))?)
}

/// `status` is the driver's. It is zero where the query failed.
pub fn has_status(gl: &impl FramebufferFacts, framebuffer: FramebufferRef, status: u32) -> Checked {
    if matches!(status, 0 | GL_FRAMEBUFFER_COMPLETE) {
        return Ok(());
    }
    let Some((name, attachments)) = framebuffer.name(gl).zip(gl.attachments(framebuffer)) else {
        return Err(Other { status: Enum(status), hint: "" }.into());
    };
    let notes = [format!("the status is {}", Enum(status))].into_iter().chain(describe(gl, "", &attachments));
    Err(reason(gl.device(), status, &attachments).with_notes(notes).about(ObjectKind::Framebuffer.named(name)).into())
}

/// A line for each attachment, and one for each whose allocation failed.
pub(super) fn describe(gl: &impl FramebufferFacts, prefix: &str, attachments: &[Attachment]) -> Vec<String> {
    let line = |attachment: &Attachment| {
        format!("{prefix}{}: {}{attachment}", Enum(attachment.point), gl.describe(attachment.object))
    };
    let mut failures: Vec<_> =
        attachments.iter().filter_map(|attachment| gl.failed_allocation(attachment.object)).collect();
    failures.dedup();
    attachments.iter().map(line).chain(failures).collect()
}

fn reason(device: &Device, status: u32, attachments: &[Attachment]) -> Violation {
    let differing = |differ: &dyn Fn(&Attachment, &Attachment) -> bool| {
        let mut pairs = attachments.iter().flat_map(|a| attachments.iter().map(move |b| (a, b)));
        pairs.find(|(a, b)| differ(a, b))
    };
    let found = match status {
        GL_FRAMEBUFFER_UNDEFINED => Some(NoWindow {}.into()),
        GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT => Some(Nothing {}.into()),
        GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT => attachments.iter().find_map(|one| violation(is_usable(device, one))),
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
        GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT if attachments.iter().any(is_within_a_set) => {
            ": a texture may not be complete at the attached level or face, or this driver may not render to a format"
        }
        GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT if attachments.iter().any(is_unsized) => {
            ": an unsized format takes its bits from the pixel type, and this driver may not render to those"
        }
        GL_FRAMEBUFFER_INCOMPLETE_DRAW_BUFFER => ": a draw buffer has no image; use glDrawBuffer(GL_NONE)",
        GL_FRAMEBUFFER_INCOMPLETE_READ_BUFFER => ": the read buffer has no image; use glReadBuffer(GL_NONE)",
        _ => "",
    };
    found.unwrap_or_else(|| Other { status: Enum(status), hint }.into())
}

/// Whether it is one of a texture's mipmaps or faces, which must be complete as a set.
fn is_within_a_set(attachment: &Attachment) -> bool {
    attachment.level > 0 || attachment.kind == Some(TextureKind::Cube)
}

fn is_unsized(attachment: &Attachment) -> bool {
    attachment.image.and_then(|image| Format::of(image.format)).is_some_and(|format| !format.is_sized())
}

fn violation(checked: Checked) -> Option<Violation> {
    if let Err(Stop::Violation(violation)) = checked { Some(violation) } else { None }
}

fn size(attachment: &Attachment) -> Extent {
    attachment.area().unwrap_or(Extent([0, 0, 1]))
}

fn layering(attachment: &Attachment) -> String {
    attachment.kind.filter(|_| attachment.is_layered).map_or("not layered".into(), |kind| format!("a layered {kind}"))
}

fn is_usable(device: &Device, attachment: &Attachment) -> Checked {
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

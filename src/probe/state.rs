//! Reading the state that says where a draw can write.

use crate::context::{Context, lifecycle, mode};
use crate::driver::Scope;
use crate::facts::{Cached, Live};
use crate::report;
use crate::state::objects::Held;
use crate::state::program::Program;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Area, Encoding, Feature, Shape};
use glvet_core::rules::context::NameFacts;
use glvet_core::rules::draw::Work;
use glvet_core::rules::draw::arguments::{Draw, Source};
use glvet_core::rules::empty_draw::causes::Clipped;
use glvet_core::rules::empty_draw::{ColorTarget, DrawState};
use glvet_core::rules::framebuffer::{Attachment, FramebufferFacts, FramebufferRef, Side};
use glvet_core::rules::program::source::{Sources, declared_name};

/// Whether the observers that look for lost draws and frames have work in this context.
pub fn is_wanted(context: &Context) -> bool {
    // Without errors, a call of glvet's own that went wrong would not come to light.
    report::settings().checks(&Clipped) && context.is_checked() && !context.is_strict
}

/// Once a context has been destroyed, zink in Mesa 22 can hang or crash in `glReadPixels`.
pub(super) fn can_read_back(context: &Context) -> bool {
    !(lifecycle::has_destroyed() && is_mesa_22(context, "zink"))
}

/// For a window without depth, llvmpipe in Mesa 22 has a second rasteriser, which gets the colours of some shaders
/// wrong. It starts to use that at the first flush, so a read would change a context's first frame.
pub(super) fn flush_changes_first_frame(context: &Context) -> bool {
    let is_window_without_depth = || {
        let gl = Live::of(context);
        Some(
            gl.bound_framebuffer(Side::Draw)? == 0
                && is_complete(&gl)
                && context.driver.integer(GL_DOUBLEBUFFER)? != 0
                && !has_depth(&gl, 0)?,
        )
    };
    !context.native().is_es()
        && is_mesa_22(context, "llvmpipe")
        && context.inspect(is_window_without_depth) == Some(Some(true))
}

fn is_mesa_22(context: &Context, renderer: &str) -> bool {
    let has = |query, text| context.driver.string(query).is_some_and(|string| string.contains(text));
    has(GL_RENDERER, renderer) && has(GL_VERSION, "Mesa 22.")
}

/// `None` for a draw that may be meant to change no pixel, or that cannot be probed.
pub fn draw_state(context: &Context, draw: &Draw) -> Option<DrawState> {
    let is_harmless = context.with_tools(|_| has_other_effects(&Live::of(context))) == Some(false);
    is_harmless.then(|| target_state(context, draw))?
}

/// The same, whatever else the draw does.
pub fn target_state(context: &Context, draw: &Draw) -> Option<DrawState> {
    context.with_tools(|scope| {
        let (gl, driver) = (Live::of(context), &context.driver);
        if !can_read_back(context) || !is_complete(&gl) {
            return None;
        }
        let (framebuffer, attachments) =
            (gl.bound_framebuffer(Side::Draw)?, gl.attachments(FramebufferRef::Bound(Side::Draw))?);
        let (has_depth, has_stencil) =
            (has_depth(&gl, framebuffer)?, has_image(&gl, framebuffer, GL_STENCIL, GL_STENCIL_ATTACHMENT)?);
        let colors = color_targets(&gl, scope, framebuffer, &attachments)?;
        let is_readable = attachments.iter().all(|attachment| attachment.samples == 0 && !attachment.is_layered);
        Some(DrawState {
            mode: draw.mode,
            vertices: match draw.source {
                Source::One(run) | Source::Ranged(run, ..) => Some(run.count),
                Source::Several { .. } => Some(draw.runs().map(|run| run.count).max().unwrap_or(0)),
                _ => None,
            },
            is_one_run: matches!(draw.source, Source::One(_) | Source::Ranged(..)),
            has_plain_vertices: draw.index_type.is_none() && !matches!(draw.source, Source::Indirect(_)),
            instances: draw.instances,
            framebuffer,
            target: if framebuffer == 0 {
                window_area(scope, colors.first()?.buffer)?
            } else {
                smallest(context, &attachments)?
            },
            viewport: Area::of(driver.integers(GL_VIEWPORT)?),
            scissor: scissor_box(context)?,
            colors,
            is_readable,
            has_depth,
            writes_depth: has_depth && driver.is_enabled(GL_DEPTH_TEST)? && driver.integer(GL_DEPTH_WRITEMASK)? != 0,
            writes_stencil: has_stencil && gl.writes_stencil()?,
        })
    })
}

/// `framebuffer` is the one that is bound for drawing.
pub fn has_depth(gl: &Live, framebuffer: u32) -> Option<bool> {
    has_image(gl, framebuffer, GL_DEPTH, GL_DEPTH_ATTACHMENT)
}

fn has_image(gl: &Live, framebuffer: u32, of_window: u32, of_object: u32) -> Option<bool> {
    let point = if framebuffer == 0 { of_window } else { of_object };
    Some(gl.attachment_type(FramebufferRef::Bound(Side::Draw), point)? != GL_NONE)
}

/// `None` inside if the test is off.
pub fn scissor_box(context: &Context) -> Option<Option<Area>> {
    let driver = &context.driver;
    Some(if driver.is_enabled(GL_SCISSOR_TEST)? { Some(Area::of(driver.integers(GL_SCISSOR_BOX)?)) } else { None })
}

/// Its name in words, its draw buffer and its size, and how to read it.
pub(super) fn first_color_image(context: &Context, scope: &Scope) -> Option<(String, u32, Area, Encoding)> {
    let (gl, bound) = (Live::of(context), FramebufferRef::Bound(Side::Draw));
    let (framebuffer, attachments) = (bound.name(&gl).filter(|_| is_complete(&gl))?, gl.attachments(bound)?);
    let colors = color_targets(&gl, scope, framebuffer, &attachments)?;
    let ColorTarget { buffer, encoding, .. } = *colors.first()?;
    let (name, area) = match attachments.iter().find(|attachment| attachment.point == buffer) {
        Some(attachment) if attachment.samples > 0 => return None,
        Some(attachment) => (gl.describe(attachment.object), smallest(context, &attachments)?),
        None => ("the window".into(), window_area(scope, buffer)?),
    };
    Some((format!("{name}, {}x{}", area.width, area.height), buffer, area, encoding?))
}

pub fn draw_framebuffer(context: &Context) -> Option<u32> {
    // No query may be made within a primitive.
    let cached = context.bindings.framebuffer[Side::Draw as usize].get();
    if context.is(mode::PRIMITIVE) { cached } else { Cached::of(context).bound_framebuffer(Side::Draw) }
}

/// A context without framebuffer objects has no query for it.
pub fn is_complete(gl: &Live) -> bool {
    gl.status(FramebufferRef::Bound(Side::Draw)).is_none_or(|status| status == GL_FRAMEBUFFER_COMPLETE)
}

pub fn read_floats(context: &Context, query: u32) -> Option<[f32; 4]> {
    context.with_tools(|scope| scope.floats(query)?.first_chunk().copied())
}

fn has_other_effects(gl: &Live) -> Option<bool> {
    let (driver, device) = (&gl.context.driver, gl.context.native());
    if gl.discards_fragments()? || (device.has(Feature::Legacy) && driver.unsigned(GL_RENDER_MODE)? != GL_RENDER) {
        return Some(true);
    }
    // Assembly can store from this extension on, and has no queries for it.
    if device.has_extension("GL_NV_gpu_program5") && device.has(Feature::Legacy) && gl.current_program()?.is_empty() {
        let stages = [GL_VERTEX_PROGRAM_ARB, GL_FRAGMENT_PROGRAM_ARB];
        if stages.into_iter().any(|stage| driver.is_enabled(stage) != Some(false)) {
            return Some(true);
        }
    }
    let mut stores = false;
    gl.for_each_program(Work::Draw, |program| stores |= may_store(gl, program) != Some(false))?;
    Some(stores)
}

/// The driver is asked, since a macro or an include can hide anything in the text.
fn may_store(gl: &Live, program: &Held<Program>) -> Option<bool> {
    let (driver, device) = (&gl.context.driver, gl.context.native());
    gl.samplers_of(program);
    let shaders = program.state.linked().map(|_| program.state.sources.lock().clone())?;
    let ways = [GL_SHADER_STORAGE_BUFFER, GL_IMAGE_BINDING_NAME, GL_ATOMIC_COUNTER_BUFFER];
    // A module of SPIR-V need not list what it uses.
    if shaders.is_empty() {
        return Some(ways.into_iter().any(|way| device.defines(way)));
    }
    for uniform in driver.active_uniforms(program.name)? {
        if matches!(uniform.glsl?.shape, Shape::Image(_) | Shape::Counter) {
            return Some(true);
        }
    }
    let blocks = gl.block_names(program.name, GL_SHADER_STORAGE_BUFFER)?;
    if blocks.is_empty() {
        return Some(false);
    }
    // GL has no query for whether a block is read-only.
    let sources = gl.with_compiler(device, |compiler| Sources::read(&shaders, compiler))?;
    Some(!blocks.iter().all(|name| sources.is_surely_read_only(declared_name(name, ""))))
}

pub(super) fn color_targets(
    gl: &Live,
    scope: &Scope,
    framebuffer: u32,
    attachments: &[Attachment],
) -> Option<Vec<ColorTarget>> {
    let mut targets = Vec::new();
    for (buffer, index) in gl.draw_buffers()?.into_iter().zip(0..).filter(|(buffer, _)| *buffer != GL_NONE) {
        let encoding = match attachments.iter().find(|attachment| attachment.point == buffer) {
            _ if framebuffer == 0 => Some(Encoding::Bytes),
            Some(_) => encoding_of(gl.context, buffer),
            None => continue,
        };
        let buffer = match buffer {
            GL_FRONT_AND_BACK | GL_COLOR_ATTACHMENT0 if framebuffer == 0 => GL_BACK,
            _ => buffer,
        };
        targets.push(ColorTarget { buffer, mask: scope.color_mask(index)?, encoding });
    }
    Some(targets)
}

fn encoding_of(context: &Context, point: u32) -> Option<Encoding> {
    let (device, get) =
        (context.native(), |parameter| context.driver.attachment_parameter(GL_FRAMEBUFFER, point, parameter));
    if !device.has(Feature::DepthStencilAttachment) {
        return Some(Encoding::Bytes);
    }
    match get(GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE)? as u32 {
        GL_INT => Some(Encoding::Signed),
        GL_UNSIGNED_INT => Some(Encoding::Unsigned),
        GL_FLOAT => Some(Encoding::Floats),
        GL_UNSIGNED_NORMALIZED if get(GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE)? <= 8 => Some(Encoding::Bytes),
        GL_UNSIGNED_NORMALIZED if !device.is_es() => Some(Encoding::Fractions),
        _ => None,
    }
}

fn smallest(context: &Context, attachments: &[Attachment]) -> Option<Area> {
    let mut areas = attachments.iter().map(|attachment| match attachment.image {
        Some(image) => Some(Area::of([0, 0, image.size.0[0], image.size.0[1]])),
        // Before 3.1, OpenGL ES has no query for the size of a texture.
        None => context.driver.integers(GL_VIEWPORT).map(Area::of),
    });
    let first = areas.next()??;
    areas.try_fold(first, |all, area| Some(all.within(area?)))
}

/// GL has no query for a window's size, and asking the window system could raise its errors. But a read leaves alone
/// the memory for pixels that are not there.
pub(super) fn window_area(scope: &Scope, buffer: u32) -> Option<Area> {
    const LARGEST: i32 = 16384;
    let length = |line: Area| {
        let (dark, light) = (
            scope.read(Some(buffer), line, Encoding::Bytes, 0)?,
            scope.read(Some(buffer), line, Encoding::Bytes, 0xFF)?,
        );
        Some((0..line.pixels()).take_while(|&index| dark.get(index) == light.get(index)).count() as i32)
    };
    Some(Area::of([0, 0, length(Area::of([0, 0, LARGEST, 1]))?, length(Area::of([0, 0, 1, LARGEST]))?]))
        .filter(|area| area.pixels() > 0)
}

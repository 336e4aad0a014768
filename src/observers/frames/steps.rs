//! What one call adds to the picture of a frame.

use crate::context::Context;
use crate::dispatch::{Call, Typed};
use crate::facts::{Cached, Live};
use crate::{probe, report};
use glvet_core::gl::enums::*;
use glvet_core::gl::{Area, Command};
use glvet_core::rules::draw::arguments::Source;
use glvet_core::rules::empty_draw::{Role, role, usual_role};
use glvet_core::rules::frame::fit::SeeThrough;
use glvet_core::rules::frame::{Act, Drawing, Step};
use glvet_core::rules::framebuffer::{FramebufferFacts, FramebufferRef, Side};

pub fn is_step(command: Command) -> bool {
    let is_plain =
        matches!(usual_role(command), Role::Draw | Role::Begin | Role::Render | Role::Blit | Role::Clear(..));
    is_plain || matches!(usual_role(command), Role::Read | Role::CallList) || is_barrier(command.name())
}

/// Whether it may hand an image on, or change which image a draw goes to.
fn is_barrier(name: &str) -> bool {
    let parts =
        ["Flush", "Finish", "Fence", "Copy", "Mipmap", "DrawBuffer", "FramebufferTexture", "FramebufferRenderbuffer"];
    parts.iter().any(|part| name.contains(part))
}

/// Whether the rules of `thorough` run, as they also do if their family is enabled by name.
pub fn looks_closely() -> bool {
    report::settings().checks(&SeeThrough)
}

/// Whether glvet may read pixels and uniforms. At the default level, it does not say when it may not.
pub fn may_probe(context: &Context) -> bool {
    !context.has_mode() && context.is_familiar()
}

/// `is_searched` asks for a draw's perspective.
pub fn of(context: &Context, call: Call, typed: &dyn Typed, is_searched: bool) -> Step {
    let role = role(call.command, call.words);
    let framebuffer = match role {
        _ if context.has_mode() => None,
        Role::Clear(Some(named), _) => Some(named),
        Role::Blit if call.command == Command::glBlitNamedFramebuffer => Some(call.argument(1)),
        _ => probe::draw_framebuffer(context),
    };
    let is_rectangle = call.command.name().starts_with("glRect");
    let known = match (role, framebuffer) {
        (Role::CallList, _) | (_, None) => None,
        (Role::Render, _) if !is_rectangle => None,
        // A program that never swaps is spared the queries.
        (_, Some(1..)) if context.swaps.get() == 0 => Some((Act::Barrier, Step::EVERYWHERE)),
        (Role::Draw | Role::Begin | Role::Render, Some(framebuffer)) => {
            let is_flat = is_rectangle || (role == Role::Draw && has_few_vertices(typed));
            context.inspect(|| draw(context, framebuffer, is_flat, is_searched)).flatten()
        }
        (Role::Clear(_, bits), _) => context.inspect(|| clear(context, call.command, bits)).flatten(),
        (Role::Blit, _) => blit(context, call),
        _ => Some((Act::Barrier, Step::EVERYWHERE)),
    };
    let (act, area) = known.unwrap_or((Act::Unknown, Step::EVERYWHERE));
    Step { framebuffer: framebuffer.unwrap_or(0), act, area, call: call.footprint(context) }
}

fn has_few_vertices(typed: &dyn Typed) -> bool {
    let Some(draw) = typed.effect().and_then(|effect| effect.as_draw()) else { return false };
    matches!(draw.source, Source::One(run) | Source::Ranged(run, ..) if run.count <= 6 && draw.instances <= 1)
}

fn scissor_box(context: &Context) -> Option<Area> {
    match context.driver.is_enabled(GL_SCISSOR_TEST)? {
        true => context.driver.integers(GL_SCISSOR_BOX).map(Area::of),
        false => Some(Step::EVERYWHERE),
    }
}

fn draw(context: &Context, framebuffer: u32, is_flat: bool, is_searched: bool) -> Option<(Act, Area)> {
    let (gl, driver) = (Live::of(context), &context.driver);
    probe::is_complete(&gl).then_some(())?;
    let point = if framebuffer == 0 { GL_DEPTH } else { GL_DEPTH_ATTACHMENT };
    let mut drawing = Drawing {
        viewport: Area::of(driver.integers(GL_VIEWPORT)?),
        tests_depth: driver.is_enabled(GL_DEPTH_TEST)? && driver.unsigned(GL_DEPTH_FUNC)? != GL_ALWAYS,
        has_depth_buffer: gl.attachment_type(FramebufferRef::Bound(Side::Draw), point)? != GL_NONE,
        is_blended: driver.is_enabled(GL_BLEND)?,
        is_flat,
        ..Drawing::default()
    };
    let is_of_use = looks_closely() || (drawing.tests_depth && !drawing.has_depth_buffer);
    if is_searched && is_of_use && may_probe(context) {
        drawing.perspective = context.with_tools(|scope| probe::perspective(&gl, scope));
    }
    let area = drawing.viewport.within(scissor_box(context)?);
    Some((Act::Draw(drawing), area))
}

fn clear(context: &Context, command: Command, bits: u32) -> Option<(Act, Area)> {
    let (area, mask) = (scissor_box(context)?, context.driver.integers(GL_COLOR_WRITEMASK)?);
    let color = bits & GL_COLOR_BUFFER_BIT != 0;
    // The other commands clear one of what may be several buffers.
    let wipes = color && command == Command::glClear && area == Step::EVERYWHERE && !mask.contains(&0);
    Some((Act::Clear { color, depth: bits & GL_DEPTH_BUFFER_BIT != 0, wipes }, area))
}

fn blit(context: &Context, call: Call) -> Option<(Act, Area)> {
    let is_named = call.command == Command::glBlitNamedFramebuffer;
    let (source, first) =
        if is_named { (call.argument(0), 6) } else { (Cached::of(context).bound_framebuffer(Side::Read)?, 4) };
    if call.argument::<u32>(first + 4) & GL_COLOR_BUFFER_BIT == 0 {
        return Some((Act::Barrier, Step::EVERYWHERE));
    }
    let [x0, y0, x1, y1] = [0, 1, 2, 3].map(|index| call.argument::<i32>(first + index).clamp(-1 << 16, 1 << 16));
    let area = Area::of([x0.min(x1), y0.min(y1), (x1 - x0).abs(), (y1 - y0).abs()]);
    let scissor = context.inspect(|| scissor_box(context))??;
    // A part of a picture is not told from a whole one that is too small.
    (area.within(scissor) == area.within(Step::EVERYWHERE)).then_some((Act::Blit { source }, area))
}

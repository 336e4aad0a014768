//! What one call adds to the picture of a frame.

use crate::context::Context;
use crate::dispatch::{Call, Typed};
use crate::driver::Scope;
use crate::facts::{Cached, Live};
use crate::{probe, report};
use glvet_core::gl::enums::*;
use glvet_core::gl::{Area, Command};
use glvet_core::rules::draw::arguments::{Draw, Source};
use glvet_core::rules::empty_draw::causes::Clipped;
use glvet_core::rules::empty_draw::frames::WindowUnused;
use glvet_core::rules::empty_draw::{Role, role};
use glvet_core::rules::frame::contents::NothingDrawn;
use glvet_core::rules::frame::fit::SeeThrough;
use glvet_core::rules::frame::{Act, Barrier, Drawing, Grain, Step};
use glvet_core::rules::framebuffer::{FramebufferFacts, Side};

/// What the settings ask for. They are read once, since that takes a search.
#[derive(Clone, Copy)]
pub struct Wishes {
    /// The family `frame` is on.
    pub frames: bool,
    /// Its rules of `thorough` run, as they also do if it is enabled by name.
    pub frames_closely: bool,
    /// The same two for the family `empty-draw`.
    pub lost_frames: bool,
    pub lost_frames_closely: bool,
}

impl Wishes {
    pub fn from_settings() -> Self {
        let [frames, frames_closely, lost_frames, lost_frames_closely] =
            [&NothingDrawn, &SeeThrough, &WindowUnused, &Clipped].map(|rule| report::settings().checks(rule));
        Self { frames, frames_closely, lost_frames, lost_frames_closely }
    }
}

pub fn is_step(command: Command, role: Role) -> bool {
    let is_plain =
        matches!(role, Role::Draw | Role::Begin | Role::Render | Role::Blit | Role::Clear(..) | Role::CallList);
    is_plain || takes_results(role) || is_barrier(command.name())
}

/// Whether the program gets something from its draws other than through a swap.
pub fn takes_results(role: Role) -> bool {
    matches!(role, Role::Read | Role::BeginQuery)
}

/// Whether it may hand an image on, or change which image a draw goes to.
fn is_barrier(name: &str) -> bool {
    let parts =
        ["Flush", "Finish", "Fence", "Copy", "Mipmap", "DrawBuffer", "FramebufferTexture", "FramebufferRenderbuffer"];
    parts.iter().any(|part| name.contains(part))
}

/// Whether glvet may read pixels and uniforms. At the default level, it does not say when it may not.
pub fn may_probe(context: &Context) -> bool {
    !context.has_mode() && context.is_familiar()
}

/// `search` asks for what a draw's matrices say.
pub fn of(context: &Context, call: Call, typed: &dyn Typed, search: Option<Wishes>) -> Step {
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
        _ if takes_results(role) => barrier(if reads_window(context, call) { Barrier::Plain } else { Barrier::Export }),
        // A program that never swaps is spared the queries.
        (Role::Draw | Role::Begin | Role::Render | Role::Blit, Some(1..)) if context.swaps.get() == 0 => {
            barrier(Barrier::Picture)
        }
        (_, Some(1..)) if context.swaps.get() == 0 => barrier(Barrier::Plain),
        (Role::Draw | Role::Begin | Role::Render, Some(framebuffer)) => {
            let arguments = typed.effect().and_then(|effect| effect.as_draw());
            let is_flat = is_rectangle || (role == Role::Draw && arguments.as_ref().is_some_and(has_few_vertices));
            context.inspect(|| draw(context, arguments.as_ref(), framebuffer, is_flat, search)).flatten()
        }
        (Role::Clear(_, bits), _) => context.inspect(|| clear(context, call.command, bits)).flatten(),
        (Role::Blit, _) => blit(context, call),
        _ => barrier(Barrier::Plain),
    };
    let (act, area) = known.unwrap_or((Act::Unknown, Step::EVERYWHERE));
    Step { framebuffer: framebuffer.unwrap_or(0), act, area, call: call.footprint(context) }
}

fn barrier(kind: Barrier) -> Option<(Act, Area)> {
    Some((Act::Barrier(kind), Step::EVERYWHERE))
}

fn reads_window(context: &Context, call: Call) -> bool {
    matches!(call.command.canonical(), Command::glReadPixels | Command::glReadnPixels)
        && Cached::of(context).bound_framebuffer(Side::Read) == Some(0)
}

fn has_few_vertices(draw: &Draw) -> bool {
    matches!(draw.source, Source::One(run) | Source::Ranged(run, ..) if run.count <= 6 && draw.instances <= 1)
}

fn scissor_box(context: &Context) -> Option<Area> {
    Some(probe::scissor_box(context)?.unwrap_or(Step::EVERYWHERE))
}

fn draw(
    context: &Context,
    arguments: Option<&Draw>,
    framebuffer: u32,
    is_flat: bool,
    search: Option<Wishes>,
) -> Option<(Act, Area)> {
    let (gl, driver) = (Live::of(context), &context.driver);
    probe::is_complete(&gl).then_some(())?;
    let mut drawing = Drawing {
        viewport: Area::of(driver.integers(GL_VIEWPORT)?),
        tests_depth: driver.is_enabled(GL_DEPTH_TEST)? && driver.unsigned(GL_DEPTH_FUNC)? != GL_ALWAYS,
        has_depth_buffer: probe::has_depth(&gl, framebuffer)?,
        is_blended: driver.is_enabled(GL_BLEND)?,
        is_flat,
        ..Drawing::default()
    };
    let is_of_use = |wishes: &Wishes| wishes.frames_closely || (drawing.tests_depth && !drawing.has_depth_buffer);
    if let Some(wishes) = search.filter(|wishes| is_of_use(wishes) && may_probe(context)) {
        drawing.perspective = context.with_tools(|scope| probe::perspective(&gl, scope));
        let arguments = arguments.filter(|_| wishes.frames_closely);
        drawing.grain =
            arguments.and_then(|arguments| context.with_tools(|scope| grain(&gl, scope, arguments, drawing.viewport)));
    }
    let area = drawing.viewport.within(scissor_box(context)?);
    Some((Act::Draw(drawing), area))
}

fn grain(gl: &Live, scope: &Scope, draw: &Draw, viewport: Area) -> Option<Grain> {
    let (chain, _) = probe::chain(gl, scope)?;
    Grain::of(&chain.matrices, &probe::first_positions(gl, draw)?, viewport)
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
        return barrier(Barrier::Plain);
    }
    let [x0, y0, x1, y1] = [0, 1, 2, 3].map(|index| call.argument::<i32>(first + index).clamp(-1 << 16, 1 << 16));
    let area = Area::of([x0.min(x1), y0.min(y1), (x1 - x0).abs(), (y1 - y0).abs()]);
    let scissor = context.inspect(|| scissor_box(context))??;
    // A part of a picture is not told from a whole one that is too small.
    (area.within(scissor) == area.within(Step::EVERYWHERE)).then_some((Act::Blit { source }, area))
}

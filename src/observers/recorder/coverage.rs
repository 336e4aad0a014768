//! What became of a draw's fragments. The draw is repeated on a sheet that has the depth and the stencil from before it,
//! with one more test switched on each time.

use crate::context::Context;
use crate::driver::{Scope, Sheet};
use crate::facts::Live;
use crate::probe::replica::{self, Shared};
use crate::state::objects::{Held, Map};
use crate::state::program::Program;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Area, Encoding, Stage};
use glvet_core::recorded::{Blobs, Coverage, NOT_COVERED, PASSED};
use glvet_core::rules::empty_draw::replica::Replica;
use glvet_core::rules::empty_draw::{DrawState, corners};
use glvet_core::rules::program::source::mentions;
use std::sync::Arc;

/// In the order in which they act. `GL_NONE` stands for the shader's `discard`.
const TESTS: [(u32, &str); 5] = [
    (GL_CULL_FACE, "face culling"),
    (GL_NONE, "the shader's discard"),
    (GL_ALPHA_TEST, "the alpha test"),
    (GL_STENCIL_TEST, "the stencil test"),
    (GL_DEPTH_TEST, "the depth test"),
];

/// A program's name, and what it takes over from the one that it stands in for.
type Painter = (u32, Shared);

#[derive(Default)]
pub struct Prober {
    sheet: Option<Sheet>,
    /// The framebuffer whose present depth the sheet has.
    pub in_step_with: Option<u32>,
    /// For each program that may discard, one that does not.
    painters: Map<usize, (Held<Program>, Option<Painter>)>,
}

impl Prober {
    /// Before the draw. `None` if the sheet cannot be had.
    pub fn prepare(&mut self, context: &Context, state: &DrawState) -> Option<()> {
        let is_current = self.in_step_with.take() == Some(state.framebuffer);
        context.with_tools(|scope| {
            let format = depth_format(context, state.framebuffer)?;
            let stale = self.sheet.take_if(|sheet| (sheet.area, sheet.depth_format) != (state.target, format));
            let is_current = is_current && stale.is_none();
            stale.map(|sheet| scope.delete_sheet(sheet));
            if self.sheet.is_none() {
                self.sheet = scope.make_sheet(state.target, format);
            }
            scope.copy_depth(self.sheet.as_ref()?, if is_current { Area::default() } else { state.target })
        })
    }

    /// After the draw. Gives the part of the target outside which it has no fragment, and what became of those within.
    pub fn probe(
        &mut self,
        context: &Context,
        state: &DrawState,
        programs: &[Held<Program>],
        redraw: &dyn Fn(),
        blobs: &mut Blobs,
    ) -> Option<(Area, Option<Coverage>)> {
        let (area, tests, marks) = context.with_tools(|scope| {
            let (gl, painter) = (Live::of(context), self.painter(context, scope, programs));
            let is_on = |capability| match capability {
                GL_NONE => painter.is_some(),
                GL_DEPTH_TEST => state.has_depth && gl.is_on(capability) == Some(true),
                _ => gl.is_on(capability) == Some(true),
            };
            let tests: Vec<_> = TESTS.into_iter().filter(|(capability, _)| is_on(*capability)).collect();
            let (sheet, painter) = (self.sheet.as_ref()?, painter.and_then(|key| self.painters[&key].1.as_ref()));
            // Draws with the first `count` of the tests.
            let with_tests = |count: usize, work: &mut dyn FnMut(&Scope) -> Option<()>| {
                let inner = scope.inner();
                for &(capability, _) in &tests[count..] {
                    match painter.filter(|_| capability == GL_NONE) {
                        Some((name, shared)) => {
                            inner.use_program(*name).and_then(|()| shared.copy_values(context, &inner))?
                        }
                        None => inner.disable(capability)?,
                    }
                }
                work(&inner)
            };
            let (mut area, mut marks) = (Area::default(), Vec::new());
            with_tests(0, &mut |inner| bounds(inner, state, redraw).map(|bounds| area = bounds))?;
            for counts in (0..=tests.len()).collect::<Vec<_>>().chunks(4).filter(|_| area.pixels() > 0) {
                let on_sheet = scope.inner();
                on_sheet.draw_to_sheet(sheet, area)?;
                for (component, &count) in counts.iter().enumerate() {
                    with_tests(count, &mut |inner| inner.mark_in(component).map(|()| redraw()))?;
                }
                marks.push(on_sheet.read(Some(GL_COLOR_ATTACHMENT0), area, Encoding::Bytes, 0)?.data);
            }
            scope.copy_depth(sheet, if state.writes_depth || state.writes_stencil { area } else { Area::default() })?;
            Some((area, tests, marks))
        })?;
        self.in_step_with = Some(state.framebuffer);
        let mut tests: Vec<_> = tests.into_iter().map(|(_, name)| name.to_owned()).collect();
        let passed =
            |index: usize| (0..=tests.len()).take_while(|count| marks[count / 4][index * 4 + count % 4] < 128).count();
        let mut fates: Vec<_> = (0..area.pixels())
            .map(passed)
            .map(|count| if count > tests.len() { PASSED } else { count as u8 })
            .collect();
        if let Some(scissor) = state.scissor.filter(|scissor| scissor.within(area) != area) {
            tests.push("the scissor test".into());
            for (fate, index) in fates.iter_mut().zip(0..).filter(|(fate, _)| **fate != NOT_COVERED) {
                *fate = scissor
                    .place_of(area.x + index % area.width, area.y + index / area.width)
                    .map_or(tests.len() as u8, |_| *fate);
            }
        }
        Some((area, (area.pixels() > 0).then(|| Coverage { area, tests, blob: blobs.add(&fates) })))
    }

    /// The key of the program that stands in for one that may discard.
    fn painter(&mut self, context: &Context, scope: &Scope, programs: &[Held<Program>]) -> Option<usize> {
        let [program] = programs else { return None };
        let (key, sources) = (Arc::as_ptr(program) as usize, program.state.sources.lock().clone());
        let build = || {
            sources.iter().any(|(stage, text)| *stage == Stage::Fragment && mentions(text, "discard")).then_some(())?;
            let shaders = Live::of(context)
                .with_compiler(context.native(), |compiler| Replica::painting(&sources, "vec4(1.0)", compiler));
            let name = scope
                .link_for_good(&shaders, &replica::input_places(&program.state.linked()?.interface.inputs), &[])?
                .ok()?;
            context.group.own_programs.lock().insert(name, ());
            Some((name, Shared::between(context, name, &[program.name])?))
        };
        self.painters.entry(key).or_insert_with(|| (program.clone(), build())).1.as_ref().map(|_| key)
    }
}

/// Reading a large target after each small draw would take long. Occlusion queries for strips of it show where to read.
fn bounds(scope: &Scope, state: &DrawState, redraw: &dyn Fn()) -> Option<Area> {
    const STRIPS: i32 = 6;
    const MAX_VERTICES: i64 = 1000;
    // Wide points and lines reach past the viewport.
    let whole = if corners(state.mode) == 3 { state.target.within(state.viewport) } else { state.target };
    if whole.pixels() < 1 << 16
        || state.vertices.is_none_or(|count| i64::from(count) * i64::from(state.instances) > MAX_VERTICES)
    {
        return Some(whole);
    }
    scope.write_nothing()?;
    let (width, height) = ((whole.width + STRIPS - 1) / STRIPS, (whole.height + STRIPS - 1) / STRIPS);
    let strips = |index: i32| {
        [Area { x: whole.x + index * width, width, ..whole }, Area { y: whole.y + index * height, height, ..whole }]
    };
    let mut queries = Vec::new();
    for (axis, strip) in (0..STRIPS).flat_map(|index| strips(index).into_iter().enumerate()) {
        let inner = scope.inner();
        let Some(query) = inner.cut_to(strip).and_then(|()| inner.begin_count()) else { break };
        redraw();
        inner.end_count()?;
        queries.push((axis, strip, query));
    }
    let (mut covered, is_whole) = ([Area::default(); 2], queries.len() == 2 * STRIPS as usize);
    for (axis, strip, query) in queries {
        covered[axis] = covered[axis].joined(if scope.inner().has_counted(query)? { strip } else { Area::default() });
    }
    Some(if is_whole { covered[0].within(covered[1]).within(whole) } else { whole })
}

/// That of a sheet to which the depth and the stencil of the draw framebuffer can be copied.
fn depth_format(context: &Context, framebuffer: u32) -> Option<u32> {
    let [depth, stencil] =
        if framebuffer == 0 { [GL_DEPTH, GL_STENCIL] } else { [GL_DEPTH_ATTACHMENT, GL_STENCIL_ATTACHMENT] };
    context.native().has(glvet_core::gl::Feature::DepthStencilAttachment).then_some(())?;
    let get = |point, parameter| {
        let get = |parameter| context.driver.attachment_parameter(GL_DRAW_FRAMEBUFFER, point, parameter);
        if get(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE)? == 0 { Some(0) } else { get(parameter) }
    };
    let is_float = get(depth, GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE)? as u32 == GL_FLOAT;
    Some(
        match (get(depth, GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE)?, get(stencil, GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE)?)
        {
            (0, 0) => GL_NONE,
            (0, _) => GL_STENCIL_INDEX8,
            (_, 0) if is_float => GL_DEPTH_COMPONENT32F,
            _ if is_float => GL_DEPTH32F_STENCIL8,
            (16, 0) => GL_DEPTH_COMPONENT16,
            (24, 0) => GL_DEPTH_COMPONENT24,
            (_, 0) => GL_DEPTH_COMPONENT32,
            _ => GL_DEPTH24_STENCIL8,
        },
    )
}

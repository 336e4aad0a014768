//! Getting a draw's clip positions, from a copy of its program that captures them.

use crate::context::Context;
use crate::driver::Scope;
use crate::facts::Live;
use crate::probe::replica::{self, Shared, SharedUniform};
use crate::probe::{self, MATRIX};
use crate::state::objects::Held;
use crate::state::program::Program;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Feature, Stage};
use glvet_core::rules::draw::Work;
use glvet_core::rules::draw::stages::limits_capture;
use glvet_core::rules::empty_draw::geometry::Captured;
use glvet_core::rules::empty_draw::replica::{INPUT, Replica};
use glvet_core::rules::empty_draw::{DrawState, Matrix, Setter, corners};
use glvet_core::rules::program::interface::{Block, Input};
use glvet_core::rules::program::source::Compiler;

pub struct Capture {
    pub vertices: Captured,
    /// With all tests off, and a fragment shader that discards nothing.
    pub covers_pixels: bool,
    pub matrices: Vec<Matrix>,
}

/// `stages` are the capabilities that can lose fragments. The error says why there is no answer.
pub fn capture(
    context: &Context,
    state: &DrawState,
    stages: &[u32],
    redraw: &dyn Fn(),
) -> Result<Capture, &'static str> {
    const CANNOT: &str = "the driver cannot capture this draw's positions";
    let is_separate = matches!(state.mode, GL_POINTS | GL_LINES | GL_TRIANGLES);
    if limits_capture(context.native()) && !(state.has_plain_vertices && is_separate) {
        return Err(CANNOT);
    }
    let mut programs = Vec::new();
    context.inspect(|| Live::of(context).for_each_program(Work::Draw, |program| programs.push(program.clone())));
    let sources: Vec<_> = programs.iter().map(|program| program.state.sources.lock().clone()).collect();
    if sources.iter().any(|shaders| shaders.is_empty()) {
        return Err("the text of its shaders is not known");
    }
    let shaders: Vec<_> = sources.iter().flat_map(|shaders| shaders.iter()).collect();
    if context.with_tools(|scope| scope.uses_subroutines()) != Some(false) || uses_assembly(context) != Some(false) {
        return Err("its shaders cannot be copied");
    }
    let with_vertex_stage =
        programs.iter().zip(&sources).find(|(_, shaders)| shaders.iter().any(|(stage, _)| *stage == Stage::Vertex));
    let inputs = with_vertex_stage
        .and_then(|(program, _)| program.state.linked())
        .map_or(&[][..], |linked| &linked.interface.inputs);
    let attempt = |replica: &Replica| {
        context.with_tools(|scope| {
            scope.write_nothing()?;
            stages.iter().try_for_each(|&stage| scope.disable(stage))?;
            let copy = Linked::link(context, scope, replica, inputs, &programs)?;
            let mut capture = copy.run(state, redraw)?;
            capture.matrices.extend(copy.matrices_in_blocks());
            Some(capture)
        })
    };
    Replica::of(&shaders, inputs, Compiler::without_includes(context.native())).iter().find_map(attempt).ok_or(CANNOT)
}

fn uses_assembly(context: &Context) -> Option<bool> {
    let may = context.native().has(Feature::Legacy) && context.native().has_extension("GL_ARB_vertex_program");
    if may { context.inspect(|| context.driver.is_enabled(GL_VERTEX_PROGRAM_ARB))? } else { Some(false) }
}

/// A replica that is linked and in use.
struct Linked<'a> {
    context: &'a Context,
    scope: &'a Scope<'a>,
    replica: &'a Replica,
    name: u32,
    originals: &'a [Held<Program>],
}

impl<'a> Linked<'a> {
    fn link(
        context: &'a Context,
        scope: &'a Scope,
        replica: &'a Replica,
        inputs: &[Input],
        originals: &'a [Held<Program>],
    ) -> Option<Self> {
        let outputs = ["gl_Position", INPUT];
        let name = scope.link(
            &replica.shaders,
            &replica::input_places(inputs),
            &outputs[..1 + usize::from(replica.input.is_some())],
        )?;
        scope.use_program(name)?;
        Some(Self { context, scope, replica, name, originals })
    }

    fn run(&self, state: &DrawState, redraw: &dyn Fn()) -> Option<Capture> {
        let (scope, driver, device) = (self.scope, &self.context.driver, self.context.native());
        let matrices = self.copy_values()?;
        let (corners, vectors) = (self.corners(state)?, 1 + usize::from(self.replica.input.is_some()));
        let room = state.room_for_vertices(self.replica.shaders.len() > 2) / corners * corners;
        let captured = scope.capture(
            [GL_POINTS, GL_LINES, GL_TRIANGLES][corners - 1],
            room * vectors,
            self.context.own_draws.has_own_feedback.get(),
            redraw,
        )?;
        let column = |index: usize| captured.iter().skip(index).step_by(vectors).copied().collect::<Vec<_>>();
        let is_clamped = device.defines(GL_DEPTH_CLAMP) && driver.is_enabled(GL_DEPTH_CLAMP)?;
        let starts_at_zero =
            device.defines(GL_CLIP_DEPTH_MODE) && driver.unsigned(GL_CLIP_DEPTH_MODE)? == GL_ZERO_TO_ONE;
        let vertices = Captured {
            positions: column(0),
            input: self.replica.input.clone().map(|(name, components)| (name, components, column(1))),
            corners,
            is_partial: captured.len() == room * vectors,
            near: if starts_at_zero { 0.0 } else { -1.0 },
            is_clamped,
        };
        Some(Capture { vertices, covers_pixels: scope.passes_samples(redraw)?, matrices })
    }

    /// Of the primitives that the last stage gives.
    fn corners(&self, state: &DrawState) -> Option<usize> {
        let has = |wanted| self.replica.shaders.iter().any(|(stage, _)| *stage == wanted);
        let get = |parameter| self.context.driver.program_parameter(self.name, parameter).map(|value| value as u32);
        let mode = match (has(Stage::Geometry), has(Stage::Evaluation)) {
            (true, _) => get(GL_GEOMETRY_OUTPUT_TYPE)?,
            (false, true) if get(GL_TESS_GEN_POINT_MODE)? != 0 => GL_POINTS,
            (false, true) if get(GL_TESS_GEN_MODE)? == GL_ISOLINES => GL_LINES,
            _ => state.mode,
        };
        Some(corners(mode))
    }

    /// Gives the matrices among them.
    fn copy_values(&self) -> Option<Vec<Matrix>> {
        let (scope, originals): (_, Vec<_>) = (self.scope, self.originals.iter().map(|program| program.name).collect());
        let (shared, mut matrices) = (Shared::between(self.context, self.name, &originals)?, Vec::new());
        shared.copy_values(self.context, scope)?;
        for SharedUniform { name, glsl, is_alone, program, location, .. } in shared.uniforms {
            if glsl == MATRIX && is_alone {
                let columns = scope.uniform(program, location, glsl)?.map(f32::from_bits);
                matrices.push(Matrix { name, columns, setter: Some(Setter::Uniform(program, location)) });
            }
        }
        if Live::of(self.context)
            .with_compiler(self.context.native(), |compiler| self.replica.has_fixed_matrices(compiler))
        {
            matrices.extend(probe::fixed_matrices(scope)?);
        }
        Some(matrices)
    }

    fn original_blocks(&self) -> impl Iterator<Item = &Block> {
        self.originals.iter().filter_map(|program| program.state.linked()).flat_map(|linked| &linked.interface.blocks)
    }

    fn matrices_in_blocks(&self) -> Vec<Matrix> {
        let gl = Live::of(self.context);
        let own = gl.block_names(self.name, GL_UNIFORM_BUFFER).unwrap_or_default();
        let blocks = self.original_blocks().filter(|block| own.contains(&block.name));
        blocks.flat_map(|block| probe::matrices_in(&gl, block, |_| true)).collect()
    }
}

//! Whether the shader stages and transform feedback take what a draw gives them.

use super::DrawFacts;
use super::arguments::{Draw, MODES, Source};
use crate::gl::enums::*;
use crate::gl::{Device, Enum, Feature, Limit, Object, ObjectKind, Stage};
use crate::rules::program::capture;
use crate::rules::{Amend, Checked, Violation, ensure, known};

rules! {
    "draw" for "gl*Draw*Arrays*", "gl*Draw*Elements*", "glDrawTransformFeedback*", "glBegin", "glDispatchCompute*";

    Patches { mode: String, problem: &'static str } => "patches", Error GL_INVALID_OPERATION, "10.1.15";
        says "mode is {mode}, but {problem}";
        why "Tessellation takes patches and nothing else, and only a tessellation evaluation shader makes primitives of them.";
        fix "draw GL_PATCHES exactly when the program has tessellation shaders";

    GeometryInput { given: String, program: Object, input: String } => "geometry-input", Error GL_INVALID_OPERATION, "11.3.1";
        says "{given}, but the geometry shader of {program} takes {input}";
        why "A geometry shader's layout fixes the kind of primitive that it gets.";
        fix "draw the kind of primitive that the shader declares with layout(...) in";

    CaptureMode { given: String, captured: String } => "capture-mode", Error GL_INVALID_OPERATION, "13.3.2";
        says "{given}, but transform feedback was begun with {captured}";
        why "What reaches transform feedback must be the kind of primitive that it captures.";
        fix "pass glBeginTransformFeedback the kind that the last stage puts out";

    CaptureLimits { problem: &'static str } => "capture-in-es", Error GL_INVALID_OPERATION, "13.3.2";
        says "transform feedback is active, and {problem}";
        why "Before geometry shaders, OpenGL ES captures only glDrawArrays and glDrawArraysInstanced, and only what fits.";
        fix "draw without indices, into buffers that have room for every vertex";

    BadPipeline { pipeline: Object, log: String } => "bad-pipeline", Error GL_INVALID_OPERATION, "11.1.3.11";
        says "{pipeline} cannot run{log}";
        why "Each program of a pipeline must be in use for all its stages, with no other between them, and their \
             interfaces must match.";
        fix "call glValidateProgramPipeline, and read glGetProgramPipelineInfoLog";

    Blending { problem: String } => "blending", Error GL_INVALID_OPERATION, "17.3.6";
        says "{problem}";
        why "Advanced equations and a second source colour work on few draw buffers, and need a shader that is written for them.";
        fix "draw to one buffer, and declare the equation with layout(blend_support_...) out";
}

/// The kind of primitive that a mode is made of, as a geometry shader's input names it.
fn primitive(mode: u32) -> u32 {
    match mode {
        GL_LINE_STRIP | GL_LINE_LOOP | GL_ISOLINES => GL_LINES,
        GL_TRIANGLE_STRIP | GL_TRIANGLE_FAN => GL_TRIANGLES,
        GL_LINE_STRIP_ADJACENCY => GL_LINES_ADJACENCY,
        GL_TRIANGLE_STRIP_ADJACENCY => GL_TRIANGLES_ADJACENCY,
        other => other,
    }
}

/// Points, lines or triangles, with no adjacency: what the rasteriser and transform feedback get.
pub fn plain_primitive(mode: u32) -> u32 {
    match primitive(mode) {
        GL_POINTS => GL_POINTS,
        GL_LINES | GL_LINES_ADJACENCY => GL_LINES,
        _ => GL_TRIANGLES,
    }
}

/// The primitive that leaves the last stage before the rasteriser, and the stage that made it, if any did.
pub fn last_primitive(gl: &impl DrawFacts, mode: u32) -> Checked<(u32, Option<Stage>)> {
    let program = |stage| Some(ObjectKind::Program.named(gl.program_for(stage)?));
    let (evaluation, geometry) = (known(program(Stage::Evaluation))?, known(program(Stage::Geometry))?);
    let get = |program, parameter| known(gl.parameter(program, parameter)).map(|value| value as u32);
    let patches = |problem| Patches { mode: MODES.name_of(mode), problem };
    let mut flowing = (mode, None);
    if evaluation.name != 0 {
        ensure(mode == GL_PATCHES, || {
            patches("a program with tessellation shaders is in use, which takes only GL_PATCHES")
        })?;
        let made =
            if get(evaluation, GL_TESS_GEN_POINT_MODE)? != 0 { GL_POINTS } else { get(evaluation, GL_TESS_GEN_MODE)? };
        flowing = (plain_primitive(made), Some(Stage::Evaluation));
    } else {
        ensure(mode != GL_PATCHES, || patches("no tessellation evaluation shader is in use")).only_explains()?;
    }
    if geometry.name != 0 {
        let input = get(geometry, GL_GEOMETRY_INPUT_TYPE)?;
        ensure(primitive(flowing.0) == input, || {
            let mismatch = GeometryInput { given: describe(flowing), program: geometry, input: MODES.name_of(input) };
            // Some drivers make triangles of quads and polygons first.
            Violation::from(mismatch).doubtful_if(matches!(flowing.0, GL_QUADS..=GL_POLYGON))
        })?;
        flowing = (get(geometry, GL_GEOMETRY_OUTPUT_TYPE)?, Some(Stage::Geometry));
    }
    Ok(flowing)
}

fn describe((mode, stage): (u32, Option<Stage>)) -> String {
    let mode = MODES.name_of(mode);
    stage.map_or(format!("mode is {mode}"), |stage| format!("the {stage} puts out {mode}"))
}

pub(super) fn take(gl: &impl DrawFacts, draw: &Draw) -> Checked {
    let flowing = last_primitive(gl, draw.mode)?;
    if !capture::is_running(gl)? {
        return Ok(());
    }
    let captured = known(known(gl.capture(None))?.held())?.mode;
    let is_limited = limits_capture(gl.device());
    let fits = captured == if is_limited { flowing.0 } else { plain_primitive(flowing.0) };
    ensure(fits, || CaptureMode { given: describe(flowing), captured: MODES.name_of(captured) }).only_explains()?;
    if is_limited {
        let is_plain = draw.index_type.is_none() && !matches!(draw.source, Source::Indirect(_));
        ensure(is_plain, || CaptureLimits { problem: "this draw has indices or is indirect" })?;
    }
    Ok(())
}

/// Whether transform feedback takes only separate primitives, with no indices.
pub fn limits_capture(device: &Device) -> bool {
    device.is_es() && !device.has(Feature::Geometry)
}

/// The causes that no query shows for certain.
#[inline]
pub(super) fn explain_the_rest(gl: &impl DrawFacts) -> Checked {
    if !gl.has_raised(GL_INVALID_OPERATION) {
        return Ok(());
    }
    if gl.is_enabled(GL_BLEND) == Some(true) {
        blending_is_possible(gl)?;
    }
    let may_overflow = limits_capture(gl.device()) && capture::is_running(gl)?;
    ensure(!may_overflow, || CaptureLimits { problem: "its buffers have no room for this draw" })?;
    pipeline_runs(gl)
}

fn blending_is_possible(gl: &impl DrawFacts) -> Checked {
    let equation = known(gl.unsigned(GL_BLEND_EQUATION_RGB))?;
    ensure(!(GL_MULTIPLY..=GL_HSL_LUMINOSITY).contains(&equation), || Blending {
        problem: format!("the equation {} needs one draw buffer, and a shader that declares it", Enum(equation)),
    })?;
    let is_second = |query: &u32| {
        matches!(
            gl.unsigned(*query),
            Some(GL_SRC1_COLOR | GL_SRC1_ALPHA | GL_ONE_MINUS_SRC1_COLOR | GL_ONE_MINUS_SRC1_ALPHA)
        )
    };
    let is_dual = [GL_BLEND_SRC_RGB, GL_BLEND_DST_RGB, GL_BLEND_SRC_ALPHA, GL_BLEND_DST_ALPHA].iter().any(is_second);
    let used = known(gl.draw_buffers())?.iter().rposition(|&buffer| buffer != GL_NONE).map_or(0, |last| last + 1);
    let limit = Limit::DualSourceBuffers;
    let most = gl.device().limit(limit);
    ensure(!is_dual || used as i32 <= most, || Blending {
        problem: format!(
            "blending takes a second source colour and there are {used} draw buffers, but {limit} is {most}"
        ),
    })
}

/// For a call that has raised `GL_INVALID_OPERATION`, and has no other cause.
pub(super) fn pipeline_runs(gl: &impl DrawFacts) -> Checked {
    let pipeline = ObjectKind::Pipeline.named(known(gl.unsigned(GL_PROGRAM_PIPELINE_BINDING))?);
    let is_in_use = pipeline.name != 0 && known(gl.unsigned(GL_CURRENT_PROGRAM))? == 0;
    ensure(!is_in_use, || {
        let log = gl.log(pipeline).and_then(|log| log.lines().next().map(|line| format!(": {line}")));
        BadPipeline { pipeline, log: log.unwrap_or_default() }
    })
}

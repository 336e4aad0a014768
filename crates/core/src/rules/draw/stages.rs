//! Whether the shader stages and transform feedback take what a draw gives them.

use super::DrawFacts;
use super::arguments::{Draw, MODES, Source};
use super::stage_link::{self, StageFacts};
use crate::gl::enums::*;
use crate::gl::{Device, Enum, Feature, Limit, Object, ObjectKind, Stage};
use crate::rules::program::capture;
use crate::rules::{Amend, Checked, Violation, ensure, known};

rules! {
    "draw" for "gl*Draw*Arrays*", "gl*Draw*Elements*", "glDrawTransformFeedback*", "glBegin", "glDispatchCompute*";

    Patches { mode: String, problem: &'static str } => "patches", Error GL_INVALID_OPERATION, "10.1.15";
        says "mode is {mode}, but {problem}";
        why "Tessellation takes patches and nothing else, and only a tessellation evaluation shader makes primitives of them.";
        fix "draw GL_PATCHES exactly when the program has tessellation shaders; on OpenGL ES, give it both of them";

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

    BadPipeline { pipeline: Object, cause: String } => "bad-pipeline", Error GL_INVALID_OPERATION, "11.1.3.11";
        says "{pipeline} cannot run{cause}";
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
    if gl.device().is_es() {
        has_both_or_neither(gl, draw.mode).left_to_driver(gl)?;
    }
    let flowing = last_primitive(gl, draw.mode)?;
    if !capture::is_running(gl)? {
        return Ok(());
    }
    let captured = known(known(gl.capture(None))?.held())?.mode;
    let is_limited = limits_capture(gl.device());
    let fits = captured == if is_limited { flowing.0 } else { plain_primitive(flowing.0) };
    ensure(fits, || CaptureMode { given: describe(flowing), captured: MODES.name_of(captured) }).left_to_driver(gl)?;
    if is_limited {
        let is_plain = draw.index_type.is_none() && !matches!(draw.source, Source::Indirect(_));
        ensure(is_plain, || CaptureLimits { problem: "this draw has indices or is indirect" })?;
    }
    Ok(())
}

/// OpenGL ES has no default for either tessellation stage.
fn has_both_or_neither(gl: &impl DrawFacts, mode: u32) -> Checked {
    let problem = match (known(gl.program_for(Stage::Control))?, known(gl.program_for(Stage::Evaluation))?) {
        (0, 1..) => "the tessellation evaluation shader has no control shader, and OpenGL ES needs both",
        (1.., 0) => "the tessellation control shader has no evaluation shader, and OpenGL ES needs both",
        _ => return Ok(()),
    };
    Err(Patches { mode: MODES.name_of(mode), problem }.into())
}

/// Whether transform feedback takes only separate primitives, with no indices.
pub fn limits_capture(device: &Device) -> bool {
    device.is_es() && !device.has(Feature::Geometry)
}

/// The causes that no query shows for certain.
#[inline]
pub(super) fn explain_the_rest(gl: &(impl DrawFacts + StageFacts)) -> Checked {
    if !gl.has_raised(GL_INVALID_OPERATION) {
        let fault = if gl.driver_raises_errors() { None } else { stage_link::left_out(gl) };
        return if fault.is_some() { pipeline_runs(gl, || fault) } else { Ok(()) };
    }
    let is_blending = gl.is_enabled(GL_BLEND) == Some(true);
    if is_blending {
        blending_is_possible(gl)?;
    }
    let may_overflow = limits_capture(gl.device()) && capture::is_running(gl)?;
    ensure(!may_overflow, || CaptureLimits { problem: "its buffers have no room for this draw" })?;
    let fault = stage_link::fault(gl);
    // Where the shader's text is out of reach, that is the only cause left.
    if let Some(equation) = advanced_equation(gl).filter(|_| is_blending && fault.is_none())
        && declared_layouts(gl).is_none()
    {
        is_declared(gl, equation, &[])?;
    }
    pipeline_runs(gl, || fault)
}

fn advanced_equation(gl: &impl DrawFacts) -> Option<u32> {
    gl.unsigned(GL_BLEND_EQUATION_RGB).filter(|equation| (GL_MULTIPLY..=GL_HSL_LUMINOSITY).contains(equation))
}

fn declared_layouts(gl: &impl StageFacts) -> Option<Vec<String>> {
    gl.fragment_layouts(gl.program_for(Stage::Fragment)?)
}

fn is_declared(gl: &impl DrawFacts, equation: u32, declared: &[String]) -> Checked {
    const PREFIX: &str = "blend_support_";
    let name = Enum(equation).to_string();
    let wanted = name.trim_start_matches("GL_").trim_end_matches("_KHR").to_lowercase();
    let supported: Vec<_> = declared.iter().filter_map(|word| word.strip_prefix(PREFIX)).collect();
    // This extension needs no declaration.
    let is_free = gl.device().has_extension("GL_NV_blend_equation_advanced");
    ensure(is_free || supported.iter().any(|own| *own == wanted || *own == "all_equations"), || {
        let others: Vec<_> = supported.iter().map(|own| format!("{PREFIX}{own}")).collect();
        let others = if others.is_empty() { String::new() } else { format!(", only {}", others.join(" and ")) };
        Blending {
            problem: format!(
                "the equation is {name}, but the fragment shader does not declare {PREFIX}{wanted}{others}"
            ),
        }
    })
}

fn blending_is_possible(gl: &(impl DrawFacts + StageFacts)) -> Checked {
    let buffers = known(gl.draw_buffers())?;
    if let Some(equation) = advanced_equation(gl) {
        let is_extra =
            |&(index, &buffer): &(usize, &u32)| buffer == GL_FRONT_AND_BACK || (index > 0 && buffer != GL_NONE);
        if let Some((index, &buffer)) = buffers.iter().enumerate().find(is_extra) {
            let (equation, buffer) = (Enum(equation), Enum(buffer));
            let problem =
                format!("the equation {equation} writes to one buffer only, but draw buffer {index} is {buffer}");
            return Err(Blending { problem }.into());
        }
        if let Some(declared) = declared_layouts(gl) {
            is_declared(gl, equation, &declared)?;
        }
    }
    let is_second = |query: &u32| {
        matches!(
            gl.unsigned(*query),
            Some(GL_SRC1_COLOR | GL_SRC1_ALPHA | GL_ONE_MINUS_SRC1_COLOR | GL_ONE_MINUS_SRC1_ALPHA)
        )
    };
    let is_dual = [GL_BLEND_SRC_RGB, GL_BLEND_DST_RGB, GL_BLEND_SRC_ALPHA, GL_BLEND_DST_ALPHA].iter().any(is_second);
    let used = buffers.iter().rposition(|&buffer| buffer != GL_NONE).map_or(0, |last| last + 1);
    let limit = Limit::DualSourceBuffers;
    let most = gl.device().limit(limit);
    ensure(!is_dual || used as i32 <= most, || Blending {
        problem: format!(
            "blending takes a second source colour and there are {used} draw buffers, but {limit} is {most}"
        ),
    })
}

/// For a call that has raised `GL_INVALID_OPERATION`, and has no other cause. Many drivers log no `fault`.
pub(super) fn pipeline_runs(gl: &impl DrawFacts, fault: impl FnOnce() -> Option<String>) -> Checked {
    let pipeline = ObjectKind::Pipeline.named(known(gl.unsigned(GL_PROGRAM_PIPELINE_BINDING))?);
    let is_in_use = pipeline.name != 0 && known(gl.unsigned(GL_CURRENT_PROGRAM))? == 0;
    ensure(!is_in_use, || {
        let cause = fault().or_else(|| Some(gl.log(pipeline)?.lines().next()?.to_owned()));
        BadPipeline { pipeline, cause: cause.map(|cause| format!(": {cause}")).unwrap_or_default() }
    })
}

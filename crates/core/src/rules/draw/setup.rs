//! Draws for which a step of the set-up is missing, or one of an earlier draw was not undone.

use super::portability::NoAttributeZero;
use super::{DrawFacts, Work};
use crate::gl::enums::{GL_CURRENT_PROGRAM, GL_NONE, GL_PROGRAM_PIPELINE_BINDING, GL_RASTERIZER_DISCARD};
use crate::gl::{Feature, Object, ObjectKind, Stage};
use crate::rules::framebuffer::{FramebufferRef, Side};
use crate::rules::program::capture;
use crate::rules::program::interface::Interface;
use crate::rules::vertex::Slot;
use crate::rules::vertex::input::{NotEnabled, name_of, with_origins};
use crate::rules::{Checked, Violation, advise, known};

rules! {
    "draw-setup" for "gl*Draw*Arrays*", "gl*Draw*Elements*", "glDrawTransformFeedback*";

    NoProgram { context: String } => "no-program", Warning GL_NO_ERROR, "7.3";
        says "no program is in use, and this context ({context}) has no shaders of its own";
        why "What such a draw gives is undefined: nothing on most drivers, and white on some.";
        fix "call glUseProgram before the draw, with a program that has linked";

    NoVertexShader { program: Object } => "no-vertex-shader", Warning GL_NO_ERROR, "7.3";
        says "{program} linked, but it has no vertex shader";
        why "Desktop OpenGL links a program that lacks a stage. With no vertex shader nothing is drawn.";
        fix "attach both shaders before glLinkProgram";

    NoFragmentShader { program: Object } => "no-fragment-shader", Warning GL_NO_ERROR, "7.3", Thorough;
        says "{program} linked, but it has no fragment shader";
        why "Desktop OpenGL links a program that lacks a stage. With no fragment shader the colours are undefined.";
        fix "attach both shaders before glLinkProgram";

    NoViewport {} => "no-viewport", Warning GL_NO_ERROR, "13.8.1";
        says "the viewport is empty, since glViewport has never been called";
        why "It starts with the size of the window that the context first had. Without one, that is 0x0.";
        fix "call glViewport(0, 0, width, height) after binding each framebuffer";

    LeftInUse { program: Object, inputs: String } => "program-left-in-use", Warning GL_NO_ERROR, "7.3";
        says "the draw has only fixed-function arrays, but {program} is in use, whose inputs ({inputs}) have none";
        why "A program takes the place of fixed-function drawing until glUseProgram(0).";
        fix "call glUseProgram(0) before drawing with glVertexPointer and its siblings";

    UndefinedInput { program: Object, line: String } => "undefined-input", Warning GL_NO_ERROR, "7.4.1";
        says "{program} linked, but a stage reads an input that none writes: {line}";
        why "Older versions of GLSL let that link, with only a warning in the log. The value is undefined.";
        fix "write the variable in the stage before, under the same name";
}

#[inline]
pub(super) fn check(gl: &impl DrawFacts) -> Checked {
    let (enabled, mut checked) = (known(gl.enabled_arrays())?, Ok(()));
    let (mut stages, mut first, mut stores) = (0, None, false);
    known(gl.for_each_interface(Work::Draw, |name, interface, _| {
        first.get_or_insert(ObjectKind::Program.named(name));
        stores |= interface.stores_for_vertices;
        stages |= if interface.stages == 0 { u32::MAX } else { interface.stages };
        if checked.is_ok() {
            checked = suits_arrays(gl, ObjectKind::Program.named(name), interface, enabled);
        }
    }))?;
    checked?;
    match first {
        _ if gl.device().has(Feature::Legacy) => {}
        Some(program) => has_both_stages(gl, program, stages)?,
        None => gl.set_aside(NoProgram { context: gl.device().to_string() }.into())?,
    }
    advise(gl, stores || gl.lacks_viewport() != Some(true), || NoViewport {})
}

fn has_both_stages(gl: &impl DrawFacts, program: Object, stages: u32) -> Checked {
    let lacks_vertices = !Stage::Vertex.is_in(stages) && Stage::Fragment.is_in(stages);
    advise(gl, !lacks_vertices, || {
        let violation = Violation::from(NoVertexShader { program }).about(program);
        match (gl.unsigned(GL_CURRENT_PROGRAM), gl.unsigned(GL_PROGRAM_PIPELINE_BINDING)) {
            (Some(0), Some(pipeline @ 1..)) => violation
                .with_notes([format!("it is used through pipeline {pipeline}, in which no other program has one")])
                .with_help("give the pipeline a vertex program, with glUseProgramStages and GL_VERTEX_SHADER_BIT"),
            _ => violation,
        }
    })?;
    // A pass for depth or for transform feedback needs none.
    let lacks_fragments = gl.reviews() && Stage::Vertex.is_in(stages) && !Stage::Fragment.is_in(stages);
    advise(gl, !lacks_fragments || !writes_colour(gl)?, || Violation::from(NoFragmentShader { program }).about(program))
}

fn writes_colour(gl: &impl DrawFacts) -> Checked<bool> {
    let framebuffer = FramebufferRef::Bound(Side::Draw);
    let (is_window, attachments) = (known(framebuffer.name(gl))? == 0, known(gl.attachments(framebuffer))?);
    let has_image = |buffer| buffer != GL_NONE && (is_window || attachments.iter().any(|own| own.point == buffer));
    let mut buffers = known(gl.draw_buffers())?.into_iter().zip(0..);
    let is_written = buffers.any(|(buffer, index)| has_image(buffer) && gl.writes_color(index) == Some(true));
    Ok(is_written && gl.is_enabled(GL_RASTERIZER_DISCARD) == Some(false) && !capture::is_running(gl)?)
}

#[inline]
fn suits_arrays(gl: &impl DrawFacts, program: Object, interface: &Interface, enabled: u64) -> Checked {
    const GENERIC: u64 = (1 << Slot::GENERIC) - 1;
    if let Some(line) = &interface.undefined_input {
        gl.set_aside(Violation::from(UndefinedInput { program, line: line.clone() }).about(program))?;
    }
    // The position alone may be meant for attribute 0.
    let is_fixed = enabled & GENERIC == 0 && enabled & Slot::POSITION.bit() != 0;
    let is_for_position = interface.slots & 1 != 0 && (enabled == Slot::POSITION.bit() || interface.slots == 1);
    advise(gl, !is_fixed || interface.slots == 0 || interface.slots & !GENERIC != 0 || is_for_position, || {
        let inputs: Vec<_> = interface.inputs.iter().map(|input| input.name.as_str()).collect();
        Violation::from(LeftInUse { program, inputs: inputs.join(", ") }).about(program)
    })?;
    if !gl.reviews() || is_fixed {
        return Ok(());
    }
    for input in &interface.inputs {
        let Some(slot) = Slot::each_of(input.slots & GENERIC & !enabled).next() else { continue };
        let array = known(gl.array(slot))?;
        let is_forgotten = array.buffer.is_some() && gl.is_untouched(slot.0) != Some(false);
        advise(gl, !is_forgotten, || {
            with_origins(gl, NotEnabled { what: name_of(slot, Some(input)) }, None, array.described_by)
        })?;
    }
    let lacks_position = gl.device().has(Feature::Legacy) && enabled & (1 | Slot::POSITION.bit()) == 0;
    advise(gl, !lacks_position || enabled & interface.slots == 0, || NoAttributeZero {})
}

/// The line of a link's log which says that an input is read and never written.
pub fn undefined_input(log: &str) -> Option<&str> {
    const SIGNS: [&str; 3] = ["not written by", "is not written", "has no matching output"];
    log.lines().map(str::trim).find(|line| SIGNS.iter().any(|sign| line.contains(sign)))
}

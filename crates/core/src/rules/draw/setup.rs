//! Draws for which a step of the set-up is missing, or one of an earlier draw was not undone.

use super::portability::NoAttributeZero;
use super::{DrawFacts, Work};
use crate::gl::{Feature, Object, ObjectKind};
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
    let (enabled, mut has_program, mut checked) = (known(gl.enabled_arrays())?, false, Ok(()));
    known(gl.for_each_interface(Work::Draw, |name, interface, _| {
        has_program = true;
        if checked.is_ok() {
            checked = suits_arrays(gl, ObjectKind::Program.named(name), interface, enabled);
        }
    }))?;
    checked?;
    advise(gl, has_program || gl.device().has(Feature::Legacy), || NoProgram { context: gl.device().to_string() })?;
    advise(gl, gl.lacks_viewport() != Some(true), || NoViewport {})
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

//! Whether a name is the shader or the program that a call needs.

use super::ProgramFacts;
use super::shader_failed::is_linked;
use crate::gl::enums::*;
use crate::gl::{Object, ObjectKind, Stage};
use crate::rules::context::Name;
use crate::rules::context::argument::one_of;
use crate::rules::context::name::{WrongKind, missing};
use crate::rules::{Checked, Choices, Facts, known};

pub const STAGES: Choices = choices!(GL_VERTEX_SHADER GL_FRAGMENT_SHADER GL_GEOMETRY_SHADER GL_COMPUTE_SHADER
    GL_TESS_CONTROL_SHADER GL_TESS_EVALUATION_SHADER);

pub fn stage(gl: &impl Facts, parameter: &'static str, value: u32) -> Checked<Stage> {
    one_of(gl, parameter, value, STAGES)?;
    known(Stage::of(value))
}

#[inline]
pub fn program(gl: &impl ProgramFacts, name: u32) -> Checked<Object> {
    existing(gl, ObjectKind::Program.named(name), ObjectKind::Shader)
}

pub fn shader(gl: &impl ProgramFacts, name: u32) -> Checked<Object> {
    existing(gl, ObjectKind::Shader.named(name), ObjectKind::Program)
}

#[inline]
pub fn linked_program(gl: &impl ProgramFacts, name: u32) -> Checked<Object> {
    let status = gl.is_linked(name);
    if status.is_none() {
        program(gl, name)?;
    }
    if status != Some(true) {
        is_linked(gl, name)?;
    }
    Ok(ObjectKind::Program.named(name))
}

#[inline]
fn existing(gl: &impl ProgramFacts, object: Object, other: ObjectKind) -> Checked<Object> {
    if known(gl.name(object))? == Name::Object {
        return Ok(object);
    }
    if known(gl.name(other.named(object.name)))? == Name::Object {
        return Err(WrongKind { name: object.name, actual: other.noun(), wanted: object.kind.noun() }.into());
    }
    Err(missing(gl, object, Name::Unused).raising(GL_INVALID_VALUE).into())
}

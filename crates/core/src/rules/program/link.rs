//! Putting programs together, and putting them to use.

use super::ProgramFacts;
use super::capture;
use super::object::{linked_program, program, shader};
use super::shader::has_format;
use crate::gl::enums::*;
use crate::gl::{Api, Enum, Limit, Object, ObjectKind, Stage, Text};
use crate::rules::context::argument::{at_most, below, must_be, not_negative, one_of, usually_one_of};
use crate::rules::{Amend, Check, Checked, Choices, by_elimination, early, ensure, known};
use crate::text;

rules! {
    "program" for "gl*tachShader", "glBindAttribLocation", "glBindFragDataLocation*", "glGetProgramBinary", "glGetProgramiv",
        "glLinkProgram", "glProgramBinary", "glTransformFeedbackVaryings";

    Attached { shader: Object, program: Object, problem: String } => "attachment", Error GL_INVALID_OPERATION, "7.3";
        says "{shader} {problem} {program}";
        why "A shader is attached to a program at most once, and in OpenGL ES only one of each stage is.";
        fix "attach each shader once, and detach only those that are attached";

    Reserved { name: String } => "reserved-name", Error GL_INVALID_OPERATION, "11.1.1";
        says "{name} starts with gl_, which is kept for built-in names";
        why "Built-in variables have fixed places.";
        fix "name a variable that the shader declares";

    NoRoom { room: i32, needed: i32 } => "binary-too-large", Error GL_INVALID_OPERATION, "7.5";
        says "bufSize is {room}, but the binary has {needed} bytes";
        why "A binary is never cut short.";
        fix "query GL_PROGRAM_BINARY_LENGTH first";

    NoStage { program: Object, stage: Stage, parameter: Enum } => "no-such-stage", Error GL_INVALID_OPERATION, "7.14";
        says "{parameter} is about the {stage}, but {program} was linked without one";
        why "Only a linked stage has a layout to ask about.";
        fix "ask only programs that have the stage";

    Capturing { program: Object } => "capturing", Error GL_INVALID_OPERATION, "13.3.2";
        says "{program} is in use by a transform feedback that is active";
        why "A program cannot be linked again between glBeginTransformFeedback and glEndTransformFeedback.";
        fix "call glEndTransformFeedback first";

    BadSpecialVarying {} => "special-varying", Error GL_INVALID_OPERATION, "11.1.2.1";
        says "gl_NextBuffer or gl_SkipComponents is used without GL_INTERLEAVED_ATTRIBS, or there are too many buffers";
        why "These names lay out interleaved buffers, of which there can be GL_MAX_TRANSFORM_FEEDBACK_BUFFERS.";
        fix "pass GL_INTERLEAVED_ATTRIBS, or leave them out";
}

const PARAMETERS: Choices = choices!(GL_LINK_STATUS GL_INFO_LOG_LENGTH GL_VALIDATE_STATUS GL_DELETE_STATUS
    GL_ATTACHED_SHADERS GL_ACTIVE_ATTRIBUTES GL_ACTIVE_ATTRIBUTE_MAX_LENGTH GL_ACTIVE_UNIFORMS GL_ACTIVE_UNIFORM_MAX_LENGTH
    GL_ACTIVE_UNIFORM_BLOCKS GL_PROGRAM_BINARY_LENGTH GL_PROGRAM_SEPARABLE GL_ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH
    GL_PROGRAM_BINARY_RETRIEVABLE_HINT GL_TRANSFORM_FEEDBACK_BUFFER_MODE GL_TRANSFORM_FEEDBACK_VARYINGS
    GL_TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH GL_ACTIVE_ATOMIC_COUNTER_BUFFERS GL_COMPUTE_WORK_GROUP_SIZE
    GL_GEOMETRY_VERTICES_OUT GL_GEOMETRY_INPUT_TYPE GL_GEOMETRY_OUTPUT_TYPE GL_GEOMETRY_SHADER_INVOCATIONS
    GL_TESS_CONTROL_OUTPUT_VERTICES GL_TESS_GEN_MODE GL_TESS_GEN_SPACING GL_TESS_GEN_VERTEX_ORDER GL_TESS_GEN_POINT_MODE
    GL_COMPLETION_STATUS_KHR);

pub struct Use(pub u32);

impl<F: ProgramFacts> Check<F> for Use {
    #[inline(always)]
    fn check(&self, gl: &F) -> Checked {
        if self.0 != 0 {
            // The driver refuses it just as safely, and may have more to tell the program's debug callback.
            linked_program(gl, self.0).map(drop).tolerated_if(gl, || true)?;
        }
        capture::is_not_running(gl, "the program")
    }
}

/// A call on the program with this name.
pub struct ProgramCall(pub u32, pub Action);

#[derive(Clone, Copy)]
pub enum Action {
    Attach(u32),
    Detach(u32),
    Link,
    Load {
        format: u32,
        length: i32,
    },
    Save {
        room: i32,
    },
    Delete,
    Validate,
    Set {
        parameter: u32,
        value: i32,
    },
    Get(u32),
    /// A query that fills an array which has this much room.
    GetArray(i32),
    BindInput {
        index: u32,
        name: Text,
    },
    BindOutput {
        color: u32,
        index: u32,
        name: Text,
    },
    Capture {
        count: i32,
        mode: u32,
    },
}

impl<F: ProgramFacts> Check<F> for ProgramCall {
    fn check(&self, gl: &F) -> Checked {
        if self.0 == 0 && matches!(self.1, Action::Delete) {
            return Ok(());
        }
        let program = early(program(gl, self.0))?;
        self.1.arguments_fit(gl)?;
        let program = program?;
        match self.1 {
            Action::Attach(name) => can_attach(gl, program, shader(gl, name)?),
            Action::Detach(name) => {
                let shader = shader(gl, name).or_code(gl, GL_INVALID_VALUE)?;
                let is_attached = known(gl.attached_shaders(self.0))?.contains(&name);
                ensure(is_attached, || Attached { shader, program, problem: "is not attached to".into() })
            }
            Action::Link if !gl.driver_raises_errors() => {
                let is_in_use = known(gl.unsigned(GL_CURRENT_PROGRAM))? == self.0;
                ensure(!is_in_use || !capture::is_running(gl)?, || Capturing { program })
            }
            Action::Link => by_elimination(gl, GL_INVALID_OPERATION, || Capturing { program }),
            Action::Load { format, .. } => has_format(gl, format),
            Action::Save { room } => {
                linked_program(gl, self.0)?;
                let needed = known(gl.parameter(program, GL_PROGRAM_BINARY_LENGTH))?;
                ensure(room >= needed, || NoRoom { room, needed }).left_to_driver(gl)
            }
            Action::Get(parameter) => has_stage_for(gl, program, parameter),
            Action::BindInput { name, .. } | Action::BindOutput { name, .. } => {
                let name = known(gl.string(name, 80))?;
                ensure(!name.starts_with(b"gl_"), || Reserved { name: text::from_bytes(&name) })
            }
            Action::Capture { .. } => {
                capture::is_inactive(gl, "the varyings").only_explains()?;
                by_elimination(gl, GL_INVALID_OPERATION, || BadSpecialVarying {})
            }
            Action::Delete | Action::Validate | Action::Set { .. } | Action::GetArray(_) => Ok(()),
        }
    }

    fn subject(&self, _: &F) -> Option<Object> {
        Some(ObjectKind::Program.named(self.0))
    }
}

impl Action {
    fn arguments_fit(self, gl: &impl ProgramFacts) -> Checked {
        let device = gl.device();
        match self {
            Self::Load { length, .. } => not_negative("length", length),
            Self::Save { room } | Self::GetArray(room) => not_negative("the size of the array", room),
            Self::Set { parameter, value } => {
                let flags = choices!(GL_PROGRAM_SEPARABLE GL_PROGRAM_BINARY_RETRIEVABLE_HINT);
                usually_one_of(gl, "pname", parameter, flags)?;
                must_be(
                    !flags.contains(parameter) || matches!(value, 0 | 1),
                    "value",
                    value.into(),
                    "GL_TRUE or GL_FALSE",
                )
            }
            Self::Get(parameter) => usually_one_of(gl, "pname", parameter, PARAMETERS),
            Self::BindInput { index, .. } => below(device, "index", index, Limit::Attributes),
            Self::BindOutput { color, index, .. } => {
                must_be(index <= 1, "index", index.into(), "0 or 1")?;
                below(
                    device,
                    "the colour number",
                    color,
                    if index == 0 { Limit::DrawBuffers } else { Limit::DualSourceBuffers },
                )
            }
            Self::Capture { count, mode } => {
                one_of(gl, "bufferMode", mode, choices!(GL_INTERLEAVED_ATTRIBS GL_SEPARATE_ATTRIBS))?;
                not_negative("count", count)?;
                if mode == GL_SEPARATE_ATTRIBS {
                    at_most(device, "count", count, Limit::FeedbackVaryings)
                } else {
                    Ok(())
                }
            }
            Self::Attach(_) | Self::Detach(_) | Self::Link | Self::Delete | Self::Validate => Ok(()),
        }
    }
}

fn can_attach(gl: &impl ProgramFacts, program: Object, shader: Object) -> Checked {
    let kind = |name| gl.parameter(ObjectKind::Shader.named(name), GL_SHADER_TYPE);
    for other in known(gl.attached_shaders(program.name))? {
        ensure(other != shader.name, || Attached { shader, program, problem: "is already attached to".into() })?;
        ensure(!gl.device().is_es() || known(kind(other))? != known(kind(shader.name))?, || Attached {
            shader,
            program,
            problem: format!("is of the same stage as shader {other}, which is attached to"),
        })?;
    }
    Ok(())
}

fn has_stage_for(gl: &impl ProgramFacts, program: Object, parameter: u32) -> Checked {
    let stage = match parameter {
        GL_GEOMETRY_VERTICES_OUT..=GL_GEOMETRY_OUTPUT_TYPE | GL_GEOMETRY_SHADER_INVOCATIONS => Stage::Geometry,
        GL_TESS_CONTROL_OUTPUT_VERTICES => Stage::Control,
        GL_TESS_GEN_MODE..=GL_TESS_GEN_POINT_MODE => Stage::Evaluation,
        GL_COMPUTE_WORK_GROUP_SIZE => Stage::Compute,
        _ => return Ok(()),
    };
    linked_program(gl, program.name).only_explains()?;
    let missing = || NoStage { program, stage, parameter: Enum(parameter) };
    by_elimination(gl, GL_INVALID_OPERATION, missing)?;
    // Older extensions set a geometry shader's layout on the program, with or without the shader.
    let is_sure = !gl.driver_raises_errors() && gl.device().api != Api::Compatibility && !gl.lacks(parameter);
    ensure(!is_sure || stage.is_in(known(gl.stages(program.name))?), missing)
}

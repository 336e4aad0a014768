//! Program pipelines.

use super::ProgramFacts;
use super::capture;
use super::object::linked_program;
use crate::gl::enums::*;
use crate::gl::{Device, Feature, Object, ObjectKind};
use crate::rules::context::argument::{not_negative, only_bits, usually_one_of};
use crate::rules::context::name;
use crate::rules::context::unsupported::offers;
use crate::rules::{Amend, Check, Checked, Choices, ensure, known};

rules! {
    "program" for "glUseProgramStages*";

    NotSeparable { program: Object } => "not-separable", Error GL_INVALID_OPERATION, "7.4";
        says "{program} was not linked with GL_PROGRAM_SEPARABLE";
        why "An ordinary link removes the outputs that its own stages do not read, so its stages cannot be mixed with others.";
        fix "set GL_PROGRAM_SEPARABLE with glProgramParameteri before linking, or use glCreateShaderProgramv";
}

const STAGE_BITS: Choices = choices!(GL_VERTEX_SHADER_BIT GL_FRAGMENT_SHADER_BIT GL_GEOMETRY_SHADER_BIT
    GL_TESS_CONTROL_SHADER_BIT GL_TESS_EVALUATION_SHADER_BIT GL_COMPUTE_SHADER_BIT);
const PARAMETERS: Choices = choices!(GL_VALIDATE_STATUS GL_INFO_LOG_LENGTH GL_ACTIVE_PROGRAM GL_VERTEX_SHADER
    GL_FRAGMENT_SHADER GL_GEOMETRY_SHADER GL_TESS_CONTROL_SHADER GL_TESS_EVALUATION_SHADER GL_COMPUTE_SHADER);

/// A call on the pipeline with this name.
pub struct PipelineCall(pub u32, pub Action);

#[derive(Clone, Copy)]
pub enum Action {
    Bind,
    UseStages { stages: u32, program: u32 },
    Activate(u32),
    Validate,
    Get(u32),
    GetLog { room: i32 },
}

impl<F: ProgramFacts> Check<F> for PipelineCall {
    fn check(&self, gl: &F) -> Checked {
        let was_generated = || name::was_generated(gl, ObjectKind::Pipeline.named(self.0));
        match self.1 {
            Action::Bind => {
                capture::is_not_running(gl, "the pipeline").left_to_driver(gl)?;
                if self.0 == 0 { Ok(()) } else { was_generated() }
            }
            Action::UseStages { stages, program } => {
                if stages != GL_ALL_SHADER_BITS {
                    only_bits("stages", stages, STAGE_BITS)?;
                    has_stages(gl.device(), stages).left_to_driver(gl)?;
                }
                if program != 0 {
                    let program = linked_program(gl, program)?;
                    // The flag may have been changed since the link.
                    ensure(known(gl.parameter(program, GL_PROGRAM_SEPARABLE))? != 0, || NotSeparable { program })
                        .only_explains()?;
                }
                if known(gl.unsigned(GL_PROGRAM_PIPELINE_BINDING))? == self.0 {
                    capture::is_not_running(gl, "the pipeline").left_to_driver(gl)?;
                }
                was_generated()
            }
            Action::Activate(program @ 1..) => linked_program(gl, program).and_then(|_| was_generated()),
            Action::Activate(0) | Action::Validate => was_generated(),
            Action::Get(parameter) => usually_one_of(gl, "pname", parameter, PARAMETERS).and_then(|()| was_generated()),
            Action::GetLog { room } => {
                not_negative("bufSize", room)?;
                was_generated().amend(|violation| violation.raising(GL_INVALID_VALUE))
            }
        }
    }
}

fn has_stages(device: &Device, stages: u32) -> Checked {
    for (bit, stage, feature) in [
        (GL_GEOMETRY_SHADER_BIT, GL_GEOMETRY_SHADER, Feature::Geometry),
        (GL_TESS_CONTROL_SHADER_BIT, GL_TESS_CONTROL_SHADER, Feature::Tessellation),
        (GL_TESS_EVALUATION_SHADER_BIT, GL_TESS_EVALUATION_SHADER, Feature::Tessellation),
        (GL_COMPUTE_SHADER_BIT, GL_COMPUTE_SHADER, Feature::Compute),
    ] {
        if stages & bit != 0 {
            offers(device, stage, feature.into(), GL_INVALID_VALUE)?;
        }
    }
    Ok(())
}

//! The commands that run compute shaders.

use super::{DrawFacts, Work, blocks, indirect, sources, stages};
use crate::gl::enums::*;
use crate::gl::{Limit, Stage};
use crate::rules::buffer::object::Span;
use crate::rules::context::argument::{at_most, multiple_of, not_negative};
use crate::rules::{Check, Checked, ensure, known};

rules! {
    "draw" for "glDispatchCompute*";

    NoComputeShader { cause: String } => "no-compute-shader", Error GL_INVALID_OPERATION, "19", Absolute;
        says "there is no compute shader to run: {cause}";
        why "A dispatch runs the compute shader of the program in use.";
        fix "call glUseProgram with the compute program first";

    VariableSize {} => "variable-group-size", Error GL_INVALID_OPERATION, "19";
        says "the compute shader has a variable group size, so it needs glDispatchComputeGroupSizeARB";
        why "A shader with local_size_variable gets the size from its dispatch.";
        fix "declare a fixed local_size_x in the shader, or use that command";
}

#[derive(Clone, Copy)]
pub enum Dispatch {
    Groups([u32; 3]),
    Indirect(i64),
}

impl<F: DrawFacts> Check<F> for Dispatch {
    fn check(&self, gl: &F) -> Checked {
        match *self {
            Self::Groups([x, y, z]) => {
                at_most(gl.device(), "num_groups_x", x, Limit::GroupsInX)?;
                at_most(gl.device(), "num_groups_y", y, Limit::GroupsInY)?;
                at_most(gl.device(), "num_groups_z", z, Limit::GroupsInZ)?;
            }
            Self::Indirect(offset) => {
                not_negative("indirect", offset)?;
                multiple_of("indirect", offset, 4)?;
                indirect::is_readable(gl, GL_DISPATCH_INDIRECT_BUFFER, Span { offset, size: 12 })?;
            }
        }
        let program = gl.program_for(Stage::Compute);
        if !matches!(*self, Self::Groups([0, _, _] | [_, 0, _] | [_, _, 0])) && program != Some(0) {
            blocks::have_buffers(gl, Work::Dispatch)?;
        }
        ensure(known(program)? != 0, || NoComputeShader {
            cause: match (gl.unsigned(GL_CURRENT_PROGRAM), gl.unsigned(GL_PROGRAM_PIPELINE_BINDING)) {
                (Some(program @ 1..), _) => format!("program {program}, which is in use, has none"),
                (_, Some(pipeline @ 1..)) => format!("pipeline {pipeline}, which is bound, has none"),
                _ => "no program is in use".into(),
            },
        })?;
        if !gl.has_raised(GL_INVALID_OPERATION) {
            return Ok(());
        }
        let mut is_variable = false;
        known(gl.for_each_interface(Work::Dispatch, |_, interface, _| is_variable |= interface.has_variable_size))?;
        sources::samplers_agree(gl, Work::Dispatch)?;
        ensure(!is_variable, || VariableSize {})?;
        stages::pipeline_runs(gl, || None)
    }
}

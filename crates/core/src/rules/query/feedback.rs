//! Transform feedback.

use super::QueryFacts;
use crate::gl::enums::*;
use crate::gl::{Feature, Limit, Object, ObjectKind, Stage};
use crate::rules::buffer::binding::{can_be_a_range, point_count};
use crate::rules::buffer::object::Span;
use crate::rules::context::argument::{below, not_negative, one_of, usually_one_of};
use crate::rules::context::name;
use crate::rules::program::capture::{Active, is_active, is_not_running, is_running};
use crate::rules::{Amend, Check, Checked, Choices, by_elimination, ensure, known, unsure_unless};

rules! {
    "transform-feedback" for "gl*TransformFeedback", "glDeleteTransformFeedbacks", "glTransformFeedback*";

    OutOfOrder { state: &'static str } => "out-of-order", Error GL_INVALID_OPERATION, "13.3.2", Absolute;
        says "transform feedback {state}";
        why "It is begun, perhaps paused and resumed, and ended. A glBeginTransformFeedback that failed began nothing.";
        fix "pair the calls, and resume with the program and the object that were in use at the start";

    NothingCaptured { cause: String } => "nothing-to-capture", Error GL_INVALID_OPERATION, "13.3.2";
        says "there is nothing to capture: {cause}";
        why "The outputs to capture are chosen when the program is linked.";
        fix "call glTransformFeedbackVaryings, then glLinkProgram, then glUseProgram";

    NoBuffer { index: u32 } => "no-buffer", Error GL_INVALID_OPERATION, "13.3.2";
        says "no buffer is bound to index {index} of GL_TRANSFORM_FEEDBACK_BUFFER";
        why "Each separate varying needs its own indexed binding. glBindBuffer sets none of those.";
        fix "call glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, index, buffer) first";
}

pub const MODES: Choices = choices!(GL_POINTS GL_LINES GL_TRIANGLES);

pub enum FeedbackCall {
    Bind { target: u32, name: u32 },
    Begin(u32),
    Pause,
    Resume,
    End,
    Delete(i32),
    Buffer { name: u32, index: u32, buffer: u32, span: Option<Span> },
    Get { name: u32, index: u32, parameter: u32, parameters: Choices },
}

pub const FLAGS: Choices = choices!(GL_TRANSFORM_FEEDBACK_ACTIVE GL_TRANSFORM_FEEDBACK_PAUSED);
pub const BINDING: Choices = choices!(GL_TRANSFORM_FEEDBACK_BUFFER_BINDING);
pub const RANGE: Choices = choices!(GL_TRANSFORM_FEEDBACK_BUFFER_START GL_TRANSFORM_FEEDBACK_BUFFER_SIZE);

impl<F: QueryFacts> Check<F> for FeedbackCall {
    fn check(&self, gl: &F) -> Checked {
        let in_order = |holds, state| ensure(holds, || OutOfOrder { state });
        let exists = |name| if name == 0 { Ok(()) } else { name::exists(gl, object(name)).only_explains() };
        match *self {
            Self::Bind { target, name } => {
                one_of(gl, "target", target, choices!(GL_TRANSFORM_FEEDBACK))?;
                is_not_running(gl, "its object")?;
                if name == 0 { Ok(()) } else { name::was_generated(gl, object(name)) }
            }
            Self::Begin(mode) => {
                one_of(gl, "primitiveMode", mode, MODES)?;
                in_order(!is_active(gl)?, "is already active")?;
                has_outputs(gl)
            }
            Self::End => in_order(is_active(gl)?, "is not active"),
            Self::Pause => {
                in_order(is_active(gl)?, "is not active").and_then(|()| in_order(is_running(gl)?, "is already paused"))
            }
            Self::Resume => {
                in_order(is_active(gl)?, "is not active")?;
                in_order(!is_running(gl)?, "is not paused")?;
                by_elimination(gl, GL_INVALID_OPERATION, || OutOfOrder {
                    state: "began with another program than the one in use",
                })
            }
            Self::Delete(count) => {
                not_negative("n", count)?;
                by_elimination(gl, GL_INVALID_OPERATION, || OutOfOrder {
                    state: "is still active in one of these objects",
                })
            }
            Self::Buffer { name, index, buffer, span } => {
                let device = gl.device();
                below(device, "index", index, point_count(device, GL_TRANSFORM_FEEDBACK_BUFFER))?;
                exists(name)?;
                if buffer != 0 {
                    let missing = name::exists(gl, ObjectKind::Buffer.named(buffer));
                    missing.amend(|violation| violation.raising(GL_INVALID_VALUE)).or_code(gl, GL_INVALID_OPERATION)?;
                }
                span.map_or(Ok(()), |span| can_be_a_range(device, GL_TRANSFORM_FEEDBACK_BUFFER, span))
                    .only_explains()?;
                by_elimination(gl, GL_INVALID_OPERATION, || Active { what: "its buffers" })
            }
            Self::Get { name, index, parameter, parameters } => {
                below(gl.device(), "index", index, Limit::FeedbackBuffers)?;
                usually_one_of(gl, "pname", parameter, parameters)?;
                exists(name)
            }
        }
    }
}

fn object(name: u32) -> Object {
    ObjectKind::TransformFeedback.named(name)
}

fn has_outputs(gl: &impl QueryFacts) -> Checked {
    let mut last = 0;
    for stage in [Stage::Vertex, Stage::Evaluation, Stage::Geometry] {
        last = Some(known(gl.program_for(stage))?).filter(|&program| program != 0).unwrap_or(last);
    }
    ensure(last != 0, || NothingCaptured { cause: "no program is in use".into() })
        .left_to_driver(gl)
        .amend(|violation| violation.doubtful_if(gl.device().has(Feature::Legacy)))?;
    let program = ObjectKind::Program.named(last);
    let varyings = known(gl.parameter(program, GL_TRANSFORM_FEEDBACK_VARYINGS))?;
    // Layouts in the shader can choose varyings and buffers too.
    let cause = || format!("{program} was linked with no glTransformFeedbackVaryings before");
    ensure(varyings > 0, || NothingCaptured { cause: cause() }).only_explains()?;
    let is_separate = known(gl.parameter(program, GL_TRANSFORM_FEEDBACK_BUFFER_MODE))? as u32 == GL_SEPARATE_ATTRIBS;
    for index in 0..if is_separate { varyings as u32 } else { 1 } {
        ensure(known(gl.indexed(GL_TRANSFORM_FEEDBACK_BUFFER_BINDING, index))? != 0, || NoBuffer { index })
            .only_explains()?;
    }
    unsure_unless(is_separate || varyings == 1)?;
    by_elimination(gl, GL_INVALID_OPERATION, || NothingCaptured {
        cause: format!("{program} has not been linked since its glTransformFeedbackVaryings"),
    })
}

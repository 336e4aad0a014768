//! What cannot change while transform feedback captures a program's outputs.

use crate::gl::enums::*;
use crate::rules::context::StateFacts;
use crate::rules::{Checked, ensure, known};

rules! {
    "transform-feedback" for "gl*TransformFeedback", "glDeleteTransformFeedbacks", "glTransformFeedback*", "glUseProgram",
        "glUseProgramStages*", "glBindProgramPipeline*";

    Active { what: &'static str } => "active", Error GL_INVALID_OPERATION, "13.3.2";
        says "transform feedback is active, so {what} cannot be changed";
        why "What is captured, and where to, is fixed from glBeginTransformFeedback on.";
        fix "call glEndTransformFeedback first; glPauseTransformFeedback is enough for a change of program or object";
}

#[inline]
pub fn is_active(gl: &impl StateFacts) -> Checked<bool> {
    Ok(!gl.lacks(GL_TRANSFORM_FEEDBACK_BUFFER) && known(gl.integer(GL_TRANSFORM_FEEDBACK_ACTIVE))? != 0)
}

/// Whether it is active, and not paused.
#[inline]
pub fn is_running(gl: &impl StateFacts) -> Checked<bool> {
    Ok(is_active(gl)? && known(gl.integer(GL_TRANSFORM_FEEDBACK_PAUSED))? == 0)
}

#[inline]
pub fn is_not_running(gl: &impl StateFacts, what: &'static str) -> Checked {
    ensure(!is_running(gl)?, || Active { what })
}

pub fn is_inactive(gl: &impl StateFacts, what: &'static str) -> Checked {
    ensure(!is_active(gl)?, || Active { what })
}

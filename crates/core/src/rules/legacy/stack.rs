//! The stacks of matrices, attributes and names, and the matrices themselves.

use crate::gl::Enum;
use crate::gl::enums::*;
use crate::rules::context::StateFacts;
use crate::rules::context::argument::usually_one_of;
use crate::rules::{Check, Checked, Stop, ensure, known};

rules! {
    "legacy" for "glP*Matrix", "glP*Attrib", "glP*Name", "glOrtho", "glFrustum";

    Full { stack: &'static str, depth: i32, limit: Enum } => "stack-full", Error GL_STACK_OVERFLOW, "";
        says "the stack of {stack} is full: {limit} is {depth}";
        why "A push with no pop in the loop over frames fills a stack within a second.";
        fix "pair each push with a pop on every path, and for matrices under the same glMatrixMode";

    Empty { stack: &'static str } => "stack-empty", Error GL_STACK_UNDERFLOW, "", Absolute;
        says "the stack of {stack} has nothing to pop";
        why "Each matrix mode has a stack of its own, and each texture unit one for GL_TEXTURE.";
        fix "pair each pop with an earlier push, and for matrices under the same glMatrixMode";

    Flat { problem: String } => "flat-projection", Error GL_INVALID_VALUE, "", Absolute;
        says "{problem}";
        why "The matrix divides by the volume's width, height and depth, and a perspective one starts in front of the eye.";
        fix "skip the call while the window has no size, and give glFrustum a near plane above 0";
}

#[derive(Clone, Copy)]
pub enum Stack {
    Matrices,
    Attributes,
    ClientAttributes,
    Names,
}

pub enum StackCall {
    Push(Stack),
    Pop(Stack),
    MatrixMode(u32),
    /// Left, right, bottom, top, near and far.
    Project {
        planes: [f64; 6],
        is_perspective: bool,
    },
}

impl Stack {
    /// Its name, and the query for its limit.
    fn describe(self, gl: &impl StateFacts) -> Checked<(&'static str, u32)> {
        Ok(match self {
            Self::Attributes => ("attributes", GL_MAX_ATTRIB_STACK_DEPTH),
            Self::ClientAttributes => ("client attributes", GL_MAX_CLIENT_ATTRIB_STACK_DEPTH),
            Self::Names => ("names", GL_MAX_NAME_STACK_DEPTH),
            Self::Matrices => match known(gl.unsigned(GL_MATRIX_MODE))? {
                GL_MODELVIEW => ("GL_MODELVIEW matrices", GL_MAX_MODELVIEW_STACK_DEPTH),
                GL_PROJECTION => ("GL_PROJECTION matrices", GL_MAX_PROJECTION_STACK_DEPTH),
                GL_TEXTURE => ("GL_TEXTURE matrices", GL_MAX_TEXTURE_STACK_DEPTH),
                _ => return Err(Stop::Unsure),
            },
        })
    }
}

impl<F: StateFacts> Check<F> for StackCall {
    fn check(&self, gl: &F) -> Checked {
        match *self {
            Self::Push(stack) if gl.has_raised(GL_STACK_OVERFLOW) => {
                let (name, limit) = stack.describe(gl)?;
                Err(Full { stack: name, depth: known(gl.integer(limit))?, limit: Enum(limit) }.into())
            }
            Self::Pop(stack) if gl.has_raised(GL_STACK_UNDERFLOW) => Err(Empty { stack: stack.describe(gl)?.0 }.into()),
            Self::Push(_) | Self::Pop(_) => Ok(()),
            Self::MatrixMode(mode) => usually_one_of(gl, "mode", mode, choices!(GL_MODELVIEW GL_PROJECTION GL_TEXTURE)),
            Self::Project { planes, is_perspective } => {
                for (pair, names) in
                    planes.as_chunks().0.iter().zip(["left and right", "bottom and top", "near and far"])
                {
                    let [first, second] = *pair;
                    ensure(first != second, || Flat { problem: format!("{names} are both {first}") })?;
                }
                let nearest = planes[4].min(planes[5]);
                ensure(!is_perspective || nearest > 0.0 || nearest.is_nan(), || Flat {
                    problem: format!("a plane is at {nearest}, but near and far must both be more than 0"),
                })
            }
        }
    }
}

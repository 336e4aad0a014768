//! Values of uniforms that are legal, and hardly ever meant.

use super::ProgramFacts;
use super::uniform::Set;
use crate::gl::{GlslType, Object, Scalar, Shape};
use crate::rules::{Checked, advise};

rules! {
    "uniform-value" for "glUniform*", "glProgramUniform*", "gl*Draw*Arrays*", "gl*Draw*Elements*", "glDrawTransformFeedback*", "glDispatchCompute*",
        "glGetUniformLocation";

    NotANumber { name: String, component: usize } => "nan", Warning GL_NO_ERROR, "2.3.4.1";
        says "the uniform {name} is set to NaN, in component {component}";
        why "All that is computed from NaN is NaN. Such a position draws nothing, and such a colour is often black.";
        fix "look for 0 / 0, as in the aspect ratio of a window with no size, or for a zero vector that was normalised";

    ZeroMatrix { name: String } => "zero-matrix", Warning GL_NO_ERROR, "7.6.1", Thorough;
        says "the matrix {name} is set to all zeros, which maps everything to one point";
        why "Many libraries start a matrix as zeros, or leave it as it was, and not as the identity.";
        fix "start from the identity, such as glm::mat4(1.0f)";

    NeverSet { name: String, glsl: GlslType, program: Object } => "never-set", Warning GL_NO_ERROR, "7.6.1", Thorough;
        says "the {glsl} uniform {name} of {program} has never been set, so it is zero";
        why "Uniforms start as zero, and again after each link.";
        fix "set it while its program is in use; only -1 means that glGetUniformLocation found nothing, and 0 is a location";

    Misspelt { given: String, program: Object, meant: String } => "misspelt", Warning GL_NO_ERROR, "7.6", Thorough;
        says "the shaders of {program} have no {given}; did you mean {meant}?";
        why "glGetUniformLocation gives -1 for a name that it does not know, and setting location -1 does nothing.";
        fix "spell the name as the shader does; upper and lower case differ";
}

impl Set {
    /// Of an array, GL may read no more than the first element, so no more is looked at.
    #[inline(always)]
    pub(super) fn floats(&self) -> impl Iterator<Item = f32> {
        let components = match self.given {
            GlslType { scalar: Scalar::Float, shape: Shape::Numbers { columns, rows } } => columns * rows,
            _ => 0,
        };
        let (values, are_read) = (self.values, self.location >= 0 && self.count > 0);
        (0..usize::from(components))
            .map(move |index| are_read.then(|| values.get(index)).flatten().map_or(1.0, f32::from_bits))
    }

    pub(super) fn values_make_sense(&self, gl: &impl ProgramFacts) -> Checked {
        if let Some(component) = self.floats().position(f32::is_nan) {
            gl.set_aside(NotANumber { name: self.name(gl), component }.into())?;
        }
        advise(gl, !gl.reviews() || !self.is_zero_matrix(), || ZeroMatrix { name: self.name(gl) })
    }

    #[inline]
    pub fn is_zero_matrix(&self) -> bool {
        matches!(self.given, GlslType { scalar: Scalar::Float, shape: Shape::Numbers { columns: 3.., .. } })
            && self.count == 1
            && self.floats().all(|value| value == 0.0)
    }

    #[cold]
    fn name(&self, gl: &impl ProgramFacts) -> String {
        let program = self.program.or_else(|| gl.uniform_program());
        let name = |program| gl.with_uniforms(program, |uniforms| Some(uniforms.at(self.location)?.0.name.clone()))?;
        program.and_then(name).unwrap_or_else(|| format!("at location {}", self.location))
    }
}

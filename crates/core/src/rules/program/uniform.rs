//! Setting and reading uniforms.

use super::ProgramFacts;
use super::interface::{Uniform, Uniforms};
use super::object::linked_program;
use crate::gl::enums::*;
use crate::gl::{Elements, Enum, Feature, GlslType, Limit, Object, ObjectKind, Scalar, Shape};
use crate::rules::context::argument::{must_be, not_negative};
use crate::rules::{Check, Checked, Facts, Stop, Violation, ensure, known};

rules! {
    "uniform" for "glUniform1*", "glUniform2*", "glUniform3*", "glUniform4*", "glUniformMatrix*", "glProgramUniform*",
        "glGet*Uniform?v", "glGet*Uniformuiv", "glGet*Uniform*64vARB";

    NoProgram {} => "no-program", Error GL_INVALID_OPERATION, "7.6.1", Absolute;
        says "no program is in use, so there is no uniform to set";
        why "glUniform* changes the program of the last glUseProgram, and not the one that the location came from.";
        fix "call glUseProgram first, or use glProgramUniform*";

    BadLocation { location: i32, program: Object } => "no-such-location", Error GL_INVALID_OPERATION, "7.6.1", Absolute;
        says "{program} has no uniform at location {location}";
        why "A location belongs to one link of one program.";
        fix "call glGetUniformLocation for each program and after each link, and check which program is in use";

    WrongType { name: String, actual: GlslType, given: GlslType, fitting: String } => "wrong-type",
        Error GL_INVALID_OPERATION, "7.6.1";
        says "the uniform {name} has the type {actual}, which {fitting}, but this command sets the type {given}";
        why "Uniforms are not converted: the command must have the type and the size that the shader declares. If the \
             name is not the one that you meant, the location is from another program.";
        fix "use the command that fits the type, and check which program is in use";

    NotArray { name: String, actual: GlslType, count: i32 } => "not-an-array", Error GL_INVALID_OPERATION, "7.6.1", Absolute;
        says "count is {count}, but the uniform {name} is one {actual} and not an array";
        why "The count is of array elements, and not of floats or bytes.";
        fix "pass a count of 1";

    BadUnit { name: String, given: i32, limit: Limit, units: i32, hint: String } => "bad-unit", Error GL_INVALID_VALUE, "7.11";
        says "the uniform {name} is set to unit {given}, but {limit} is {units}{hint}";
        why "A sampler or an image holds the number of a unit, from 0. That is not GL_TEXTURE0 + n, and not a texture's name.";
        fix "pass the n of glActiveTexture(GL_TEXTURE0 + n)";

    NoRoom { name: String, room: i32, needed: i32 } => "no-room", Error GL_INVALID_OPERATION, "7.14";
        says "bufSize is {room}, but the uniform {name} takes {needed} bytes";
        why "The query writes all components of the uniform, or nothing.";
        fix "pass the size in bytes of a buffer for all its components";
}

pub struct Set {
    /// `None` for the one in use.
    pub program: Option<u32>,
    pub location: i32,
    pub count: i32,
    pub given: GlslType,
    pub is_transposed: bool,
    /// Where the values are, each of its own type.
    pub values: Values,
}

#[derive(Clone, Copy)]
pub enum Values {
    /// Arguments of the call, cut to 32 bits.
    Given([u32; 4]),
    Array(Elements<u32>),
}

impl Values {
    /// The bits of a value of four bytes.
    #[inline(always)]
    pub fn get(self, index: usize) -> Option<u32> {
        match self {
            Self::Given(values) => values.get(index).copied(),
            Self::Array(values) => values.get(index),
        }
    }
}

impl<F: ProgramFacts> Check<F> for Set {
    fn check(&self, gl: &F) -> Checked {
        not_negative("count", self.count)?;
        must_be(
            !self.is_transposed || !gl.device().is_es() || gl.device().has(Feature::Es3),
            "transpose",
            1.0,
            "GL_FALSE in OpenGL ES 2.0",
        )?;
        self.values_make_sense(gl)?;
        let name = known(self.program.or_else(|| gl.uniform_program()))?;
        ensure(name != 0 || self.program.is_some(), || NoProgram {})?;
        // A program that is in use goes on working if a later link fails.
        let program = if self.program.is_some() { linked_program(gl, name)? } else { ObjectKind::Program.named(name) };
        if self.location == -1 {
            return Ok(());
        }
        known(gl.with_uniforms(name, |uniforms| self.fits(gl, program, uniforms)))?
    }

    #[inline(always)]
    fn passes_quick_test(&self, _: &F) -> bool {
        self.count >= 0 && !self.is_transposed && !self.floats().fold(false, |found, value| found | value.is_nan())
    }

    fn subject(&self, gl: &F) -> Option<Object> {
        Some(ObjectKind::Program.named(self.program.or_else(|| gl.uniform_program())?))
    }
}

impl Set {
    fn fits(&self, gl: &impl Facts, program: Object, uniforms: &Uniforms) -> Checked {
        let (uniform, element) = find(program, uniforms, self.location)?;
        let (actual, given, name) = (known(uniform.glsl)?, self.given, || uniform.name.clone());
        let is_es = gl.device().is_es();
        let family = if self.program.is_some() { "glProgramUniform" } else { "glUniform" };
        let (is_taken, units) = match actual.shape {
            Shape::Numbers { .. } => {
                let converts = actual.scalar == Scalar::Bool && given.scalar != Scalar::Double;
                (actual.shape == given.shape && (actual.scalar == given.scalar || converts), None)
            }
            Shape::Sampler { .. } => (given == UNIT, Some(Limit::TextureUnits)),
            Shape::Image(_) => (given == UNIT && !is_es, Some(Limit::ImageUnits)),
            Shape::Counter => (false, None),
        };
        ensure(is_taken, || WrongType {
            name: name(),
            actual,
            given,
            fitting: fitting(actual, is_es).replace("glUniform", family),
        })?;
        ensure(self.count <= 1 || uniform.length.is_some(), || NotArray { name: name(), actual, count: self.count })?;
        let Some(limit) = units else { return Ok(()) };
        let units = gl.device().limit(limit);
        for index in 0..self.count.min(uniform.length.unwrap_or(1) - element) {
            let given = known(self.values.get(index as usize))? as i32;
            ensure((0..units).contains(&given), || {
                let unit = (given as u32).wrapping_sub(GL_TEXTURE0);
                let hint = if unit < 32 {
                    format!("; {given} is {}, so pass {unit}", Enum(given as u32))
                } else if given < 0 {
                    ", and no unit is negative".into()
                } else {
                    String::new()
                };
                Violation::from(BadUnit { name: name(), given, limit, units, hint }).beyond([limit])
            })?;
        }
        Ok(())
    }
}

pub const UNIT: GlslType = GlslType::numbers(Scalar::Int, 1, 1);

fn fitting(actual: GlslType, is_es: bool) -> String {
    let ending = match actual.scalar {
        Scalar::Float => "f",
        Scalar::Double => "d",
        Scalar::Int | Scalar::Bool => "i",
        Scalar::Uint => "ui",
        Scalar::Int64 => "i64ARB",
        Scalar::Uint64 => "ui64ARB",
    };
    match actual.shape {
        Shape::Numbers { columns: 1, rows } => format!("takes glUniform{rows}{ending}"),
        Shape::Numbers { columns, rows } if columns == rows => format!("takes glUniformMatrix{rows}{ending}v"),
        Shape::Numbers { columns, rows } => format!("takes glUniformMatrix{columns}x{rows}{ending}v"),
        Shape::Image(_) if !is_es => "takes glUniform1i".into(),
        Shape::Sampler { .. } => "takes glUniform1i".into(),
        Shape::Image(_) | Shape::Counter => "gets its binding only from the shader's layout".into(),
    }
}

/// A uniform with an explicit location may be set although it is not active, so the lack of one only explains, unless
/// the text rules that out.
fn find(program: Object, uniforms: &Uniforms, location: i32) -> Checked<(&Uniform, i32)> {
    const MAX_LISTED: usize = 12;
    uniforms.at(location).ok_or_else(|| {
        let listed =
            uniforms.all.iter().take(MAX_LISTED).map(|uniform| format!("{} at {}", uniform.name, uniform.location));
        let rest = (uniforms.all.len() > MAX_LISTED).then(|| "and more".into());
        let note = match listed.chain(rest).collect::<Vec<_>>() {
            listed if listed.is_empty() => "it has no active uniform".into(),
            listed => format!("it has {}", listed.join(", ")),
        };
        let explicit = uniforms.explicit_locations.as_ref();
        let may_be_inactive =
            location >= 0 && explicit.is_none_or(|all| all.iter().any(|own| own.contains(&location.into())));
        Stop::from(Violation::from(BadLocation { location, program }).with_notes([note]).doubtful_if(may_be_inactive))
    })
}

pub struct Get {
    pub program: u32,
    pub location: i32,
    /// The bytes that there is room for, and those of one component.
    pub room: Option<(i32, i32)>,
}

impl<F: ProgramFacts> Check<F> for Get {
    fn check(&self, gl: &F) -> Checked {
        let program = linked_program(gl, self.program)?;
        known(gl.with_uniforms(self.program, |uniforms| {
            let (uniform, _) = find(program, uniforms, self.location)?;
            let Some((room, component)) = self.room else { return Ok(()) };
            let components =
                if let Shape::Numbers { columns, rows } = known(uniform.glsl)?.shape { columns * rows } else { 1 };
            let needed = i32::from(components) * component;
            ensure(room >= needed, || NoRoom { name: uniform.name.clone(), room, needed })
        }))?
    }
}

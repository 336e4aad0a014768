//! Making, compiling and querying shaders.

use super::ProgramFacts;
use super::object::{shader, stage};
use crate::gl::enums::*;
use crate::gl::{Elements, Enum, Object};
use crate::rules::context::argument::{not_negative, one_of, usually_one_of};
use crate::rules::{Check, Checked, Choices, Violation, by_elimination, ensure, known};

rules! {
    "shader" for "glShaderSource", "glShaderBinary", "glProgramBinary", "glCompileShader", "glSpecializeShader";

    NullSource { what: String } => "null-source", Error GL_INVALID_VALUE, "7.1", Absolute;
        says "{what} is NULL";
        why "The source is an array of pointers to strings.";
        fix "check that the shader's file was found and read";

    BadBinaryFormat { given: Enum } => "bad-binary-format", Error GL_INVALID_ENUM, "7.5";
        says "{given} is not a binary format that this driver has";
        why "A binary is for one driver, and often for one version of it.";
        fix "store the format with the binary, and compile from source if it is not accepted";

    BadBinary {} => "bad-binary", Error GL_INVALID_VALUE, "7.2";
        says "the data is not of the format that the call names, or lacks the entry point or a constant";
        why "The driver could not read the module.";
        fix "check the file's length, and run it through spirv-val";

    WrongLanguage { shader: Object, problem: &'static str } => "wrong-language", Error GL_INVALID_OPERATION, "7.2.1";
        says "{shader} {problem}";
        why "GLSL is compiled with glCompileShader. A SPIR-V module is specialised instead, and only once.";
        fix "call glSpecializeShader once after glShaderBinary, or glCompileShader after glShaderSource";
}

const PARAMETERS: Choices = choices!(GL_COMPILE_STATUS GL_INFO_LOG_LENGTH GL_SHADER_TYPE GL_DELETE_STATUS
    GL_SHADER_SOURCE_LENGTH GL_SPIR_V_BINARY GL_COMPLETION_STATUS_KHR);
const PRECISIONS: Choices = choices!(GL_LOW_FLOAT GL_MEDIUM_FLOAT GL_HIGH_FLOAT GL_LOW_INT GL_MEDIUM_INT GL_HIGH_INT);

pub enum ShaderCall {
    Create { kind: u32, strings: i32 },
    Source { name: u32, count: i32, strings: Elements<usize> },
    Binary { count: i32, names: Elements<u32>, format: u32, length: i32 },
    Compile(u32),
    Specialize(u32),
    Delete(u32),
    Get { name: u32, parameter: u32 },
    GetText { name: u32, room: i32 },
    GetPrecision { kind: u32, precision: u32 },
}

impl<F: ProgramFacts> Check<F> for ShaderCall {
    fn check(&self, gl: &F) -> Checked {
        match *self {
            Self::Create { kind, strings } => stage(gl, "type", kind).and_then(|_| not_negative("count", strings)),
            Self::Source { name, count, strings } => {
                not_negative("count", count)?;
                shader(gl, name)?;
                has_strings(gl, count, strings)
            }
            Self::Binary { count, names, format, length } => {
                not_negative("count", count)?;
                not_negative("length", length)?;
                (0..count as usize).try_for_each(|index| shader(gl, known(names.get(index))?).map(drop))?;
                has_format(gl, format)?;
                by_elimination(gl, GL_INVALID_VALUE, || BadBinary {})
            }
            Self::Compile(name) => {
                let shader = shader(gl, name)?;
                let is_module =
                    gl.should_look_for(GL_INVALID_OPERATION) && known(gl.parameter(shader, GL_SPIR_V_BINARY))? != 0;
                ensure(!is_module, || WrongLanguage { shader, problem: "holds SPIR-V, which is not compiled" })
            }
            Self::Specialize(name) => {
                let shader = shader(gl, name)?;
                let wrong = |problem| WrongLanguage { shader, problem };
                ensure(known(gl.parameter(shader, GL_SPIR_V_BINARY))? != 0, || wrong("holds no SPIR-V"))?;
                ensure(known(gl.parameter(shader, GL_COMPILE_STATUS))? == 0, || wrong("has been specialised already"))?;
                by_elimination(gl, GL_INVALID_VALUE, || BadBinary {})
            }
            Self::Delete(0) => Ok(()),
            Self::Delete(name) => shader(gl, name).map(drop),
            Self::Get { name, parameter } => {
                usually_one_of(gl, "pname", parameter, PARAMETERS)?;
                shader(gl, name).map(drop)
            }
            Self::GetText { name, room } => not_negative("bufSize", room).and_then(|()| shader(gl, name).map(drop)),
            Self::GetPrecision { kind, precision } => {
                one_of(gl, "shadertype", kind, choices!(GL_VERTEX_SHADER GL_FRAGMENT_SHADER))?;
                one_of(gl, "precisiontype", precision, PRECISIONS)
            }
        }
    }
}

/// The specification leaves these undefined, so it is the driver that chooses the code.
fn has_strings(gl: &impl ProgramFacts, count: i32, strings: Elements<usize>) -> Checked {
    let is_due = |error: &u32| gl.has_raised(*error) || (count > 0 && gl.should_look_for(*error));
    let Some(error) = [GL_INVALID_VALUE, GL_INVALID_OPERATION].into_iter().find(is_due) else {
        return Ok(());
    };
    let null = |what| Violation::from(NullSource { what }).raising(error);
    ensure(!strings.is_null(), || null("the array of strings".into()))?;
    (0..count as usize).try_for_each(|index| ensure(strings.get(index) != Some(0), || null(format!("string {index}"))))
}

pub(super) fn has_format(gl: &impl ProgramFacts, format: u32) -> Checked {
    by_elimination(gl, GL_INVALID_ENUM, || BadBinaryFormat { given: Enum(format) })
}

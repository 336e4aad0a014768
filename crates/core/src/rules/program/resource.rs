//! Queries about what a linked program has, and the bindings of its blocks and subroutines.

use super::ProgramFacts;
use super::object::{STAGES, linked_program, program, stage};
use crate::gl::enums::*;
use crate::gl::{Elements, Enum, Limit, Object, ObjectKind, Stage};
use crate::rules::context::argument::{below, each_of_array, must_be, not_negative, one_of, usually_one_of};
use crate::rules::{Amend, Check, Checked, Choices, by_elimination, early, ensure, known};
use crate::text::counted;

rules! {
    "program" for "glGetActive*", "glGetProgramResource*", "glGetProgramInterfaceiv", "gl*BlockBinding",
        "glGetTransformFeedbackVarying", "gl*UniformSubroutine*";

    BadIndex { given: u32, program: Object, count: i32, what: &'static str, hint: &'static str } => "bad-index",
        Error GL_INVALID_VALUE, "7.3.1";
        says "the index is {given}, but the number of {what} of {program} is {count}{hint}";
        why "Only what the shaders use is active, and a program that has not linked has nothing. An index is not a location.";
        fix "check the result of each look-up, and the spelling of the name";

    WrongProperty { interface: Enum } => "wrong-property", Error GL_INVALID_OPERATION, "7.3.1.1";
        says "the resources of {interface} do not have the property that the call asks for";
        why "Each property belongs to some interfaces only: a block has no type, and a buffer no name.";
        fix "see table 7.2 of the specification for the interfaces of each property";

    NoStageInUse { stage: Stage } => "stage-not-in-use", Error GL_INVALID_OPERATION, "7.10";
        says "no program with a {stage} is in use";
        why "Subroutine uniforms are state of the context, for the program that is in use at the time.";
        fix "call glUseProgram first, and set the subroutines after every use of it";

    BadSubroutines { problem: String } => "bad-subroutines", Error GL_INVALID_VALUE, "7.10";
        says "{problem}";
        why "One call sets all of a stage's subroutine uniforms, in the order of their locations.";
        fix "pass GL_ACTIVE_SUBROUTINE_UNIFORM_LOCATIONS indices, each from glGetSubroutineIndex";
}

const INTERFACES: Choices = choices!(GL_UNIFORM GL_UNIFORM_BLOCK GL_PROGRAM_INPUT GL_PROGRAM_OUTPUT GL_BUFFER_VARIABLE
    GL_SHADER_STORAGE_BLOCK GL_ATOMIC_COUNTER_BUFFER GL_TRANSFORM_FEEDBACK_VARYING GL_TRANSFORM_FEEDBACK_BUFFER
    GL_VERTEX_SUBROUTINE GL_FRAGMENT_SUBROUTINE GL_GEOMETRY_SUBROUTINE GL_TESS_CONTROL_SUBROUTINE
    GL_TESS_EVALUATION_SUBROUTINE GL_COMPUTE_SUBROUTINE GL_VERTEX_SUBROUTINE_UNIFORM GL_FRAGMENT_SUBROUTINE_UNIFORM
    GL_GEOMETRY_SUBROUTINE_UNIFORM GL_TESS_CONTROL_SUBROUTINE_UNIFORM GL_TESS_EVALUATION_SUBROUTINE_UNIFORM
    GL_COMPUTE_SUBROUTINE_UNIFORM);
pub const NAMED: Choices = choices!(GL_UNIFORM GL_UNIFORM_BLOCK GL_PROGRAM_INPUT GL_PROGRAM_OUTPUT GL_BUFFER_VARIABLE
    GL_SHADER_STORAGE_BLOCK GL_TRANSFORM_FEEDBACK_VARYING GL_VERTEX_SUBROUTINE GL_FRAGMENT_SUBROUTINE GL_GEOMETRY_SUBROUTINE
    GL_TESS_CONTROL_SUBROUTINE GL_TESS_EVALUATION_SUBROUTINE GL_COMPUTE_SUBROUTINE GL_VERTEX_SUBROUTINE_UNIFORM
    GL_FRAGMENT_SUBROUTINE_UNIFORM GL_GEOMETRY_SUBROUTINE_UNIFORM GL_TESS_CONTROL_SUBROUTINE_UNIFORM
    GL_TESS_EVALUATION_SUBROUTINE_UNIFORM GL_COMPUTE_SUBROUTINE_UNIFORM);
pub const LOCATED: Choices = choices!(GL_UNIFORM GL_PROGRAM_INPUT GL_PROGRAM_OUTPUT GL_VERTEX_SUBROUTINE_UNIFORM
    GL_FRAGMENT_SUBROUTINE_UNIFORM GL_GEOMETRY_SUBROUTINE_UNIFORM GL_TESS_CONTROL_SUBROUTINE_UNIFORM
    GL_TESS_EVALUATION_SUBROUTINE_UNIFORM GL_COMPUTE_SUBROUTINE_UNIFORM);
pub const OUTPUTS: Choices = choices!(GL_PROGRAM_OUTPUT);
const OF_INTERFACES: Choices =
    choices!(GL_ACTIVE_RESOURCES GL_MAX_NAME_LENGTH GL_MAX_NUM_ACTIVE_VARIABLES GL_MAX_NUM_COMPATIBLE_SUBROUTINES);
const PROPERTIES: Choices = choices!(GL_NAME_LENGTH GL_TYPE GL_ARRAY_SIZE GL_LOCATION GL_OFFSET GL_BLOCK_INDEX
    GL_ARRAY_STRIDE GL_MATRIX_STRIDE GL_BUFFER_BINDING GL_BUFFER_DATA_SIZE GL_NUM_ACTIVE_VARIABLES GL_ACTIVE_VARIABLES
    GL_IS_ROW_MAJOR GL_ATOMIC_COUNTER_BUFFER_INDEX GL_REFERENCED_BY_VERTEX_SHADER GL_REFERENCED_BY_TESS_CONTROL_SHADER
    GL_REFERENCED_BY_TESS_EVALUATION_SHADER GL_REFERENCED_BY_GEOMETRY_SHADER GL_REFERENCED_BY_FRAGMENT_SHADER
    GL_REFERENCED_BY_COMPUTE_SHADER GL_NUM_COMPATIBLE_SUBROUTINES GL_COMPATIBLE_SUBROUTINES GL_TOP_LEVEL_ARRAY_SIZE
    GL_TOP_LEVEL_ARRAY_STRIDE GL_LOCATION_INDEX GL_IS_PER_PATCH GL_LOCATION_COMPONENT GL_TRANSFORM_FEEDBACK_BUFFER_INDEX
    GL_TRANSFORM_FEEDBACK_BUFFER_STRIDE);
const OF_UNIFORMS: Choices = choices!(GL_UNIFORM_TYPE GL_UNIFORM_SIZE GL_UNIFORM_NAME_LENGTH GL_UNIFORM_BLOCK_INDEX
    GL_UNIFORM_OFFSET GL_UNIFORM_ARRAY_STRIDE GL_UNIFORM_MATRIX_STRIDE GL_UNIFORM_IS_ROW_MAJOR
    GL_UNIFORM_ATOMIC_COUNTER_BUFFER_INDEX);
pub const OF_BLOCKS: Choices = choices!(GL_UNIFORM_BLOCK_BINDING GL_UNIFORM_BLOCK_DATA_SIZE GL_UNIFORM_BLOCK_NAME_LENGTH
    GL_UNIFORM_BLOCK_ACTIVE_UNIFORMS GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES GL_UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER
    GL_UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER GL_UNIFORM_BLOCK_REFERENCED_BY_GEOMETRY_SHADER
    GL_UNIFORM_BLOCK_REFERENCED_BY_TESS_CONTROL_SHADER GL_UNIFORM_BLOCK_REFERENCED_BY_TESS_EVALUATION_SHADER
    GL_UNIFORM_BLOCK_REFERENCED_BY_COMPUTE_SHADER);
pub const OF_COUNTER_BUFFERS: Choices = choices!(GL_ATOMIC_COUNTER_BUFFER_BINDING GL_ATOMIC_COUNTER_BUFFER_DATA_SIZE
    GL_ATOMIC_COUNTER_BUFFER_ACTIVE_ATOMIC_COUNTERS GL_ATOMIC_COUNTER_BUFFER_ACTIVE_ATOMIC_COUNTER_INDICES
    GL_ATOMIC_COUNTER_BUFFER_REFERENCED_BY_VERTEX_SHADER GL_ATOMIC_COUNTER_BUFFER_REFERENCED_BY_FRAGMENT_SHADER
    GL_ATOMIC_COUNTER_BUFFER_REFERENCED_BY_GEOMETRY_SHADER GL_ATOMIC_COUNTER_BUFFER_REFERENCED_BY_TESS_CONTROL_SHADER
    GL_ATOMIC_COUNTER_BUFFER_REFERENCED_BY_TESS_EVALUATION_SHADER GL_ATOMIC_COUNTER_BUFFER_REFERENCED_BY_COMPUTE_SHADER);
pub const OF_SUBROUTINE_UNIFORMS: Choices =
    choices!(GL_NUM_COMPATIBLE_SUBROUTINES GL_COMPATIBLE_SUBROUTINES GL_UNIFORM_SIZE GL_UNIFORM_NAME_LENGTH);
const OF_STAGES: Choices = choices!(GL_ACTIVE_SUBROUTINES GL_ACTIVE_SUBROUTINE_UNIFORMS
    GL_ACTIVE_SUBROUTINE_UNIFORM_LOCATIONS GL_ACTIVE_SUBROUTINE_MAX_LENGTH GL_ACTIVE_SUBROUTINE_UNIFORM_MAX_LENGTH);

/// One of a program's lists.
#[derive(Clone, Copy)]
pub enum List {
    Inputs,
    Uniforms,
    UniformBlocks,
    StorageBlocks,
    CounterBuffers,
    Varyings,
    Interface(u32),
    /// With the type of shader.
    Subroutines(u32),
    SubroutineUniforms(u32),
}

impl List {
    fn has(self, gl: &impl ProgramFacts, program: Object, given: u32) -> Checked {
        let of_stage = |kind, parameter| gl.stage_parameter(program.name, Stage::of(kind)?, parameter);
        let (what, count) = match self {
            Self::Inputs => ("active attributes", gl.parameter(program, GL_ACTIVE_ATTRIBUTES)),
            Self::Uniforms => ("active uniforms", gl.parameter(program, GL_ACTIVE_UNIFORMS)),
            Self::UniformBlocks => ("uniform blocks", gl.parameter(program, GL_ACTIVE_UNIFORM_BLOCKS)),
            Self::StorageBlocks => ("storage blocks", gl.resource_count(program.name, GL_SHADER_STORAGE_BLOCK)),
            Self::CounterBuffers => ("counter buffers", gl.parameter(program, GL_ACTIVE_ATOMIC_COUNTER_BUFFERS)),
            Self::Varyings => ("captured varyings", gl.parameter(program, GL_TRANSFORM_FEEDBACK_VARYINGS)),
            Self::Interface(interface) => ("resources in that interface", gl.resource_count(program.name, interface)),
            Self::Subroutines(kind) => ("subroutines", of_stage(kind, GL_ACTIVE_SUBROUTINES)),
            Self::SubroutineUniforms(kind) => ("subroutine uniforms", of_stage(kind, GL_ACTIVE_SUBROUTINE_UNIFORMS)),
        };
        let count = known(count)?;
        let hint = if given == GL_INVALID_INDEX {
            "; that is GL_INVALID_INDEX, so the look-up of its name failed"
        } else {
            ""
        };
        ensure(given < count as u32, || BadIndex { given, program, count, what, hint })
    }
}

/// A call on the program with this name.
pub struct ResourceCall(pub u32, pub Request);

#[derive(Clone, Copy)]
pub enum Request {
    /// Of a name, which needs a link.
    Location,
    /// Of names, which does not.
    Indices {
        count: i32,
    },
    Name {
        list: List,
        index: u32,
        room: i32,
    },
    Parameter {
        list: List,
        index: u32,
        parameter: u32,
        parameters: Choices,
    },
    UniformParameters {
        count: i32,
        indices: Elements<u32>,
        parameter: u32,
    },
    Binding {
        list: List,
        index: u32,
        binding: u32,
        limit: Limit,
    },
    InterfaceParameter {
        interface: u32,
        parameter: u32,
    },
    ResourceIndex {
        interface: u32,
    },
    ResourceLocation {
        interface: u32,
        interfaces: Choices,
    },
    Properties {
        interface: u32,
        index: u32,
        count: i32,
        properties: Elements<u32>,
        room: i32,
    },
    /// `parameter` is zero for a look-up by name.
    Stage {
        kind: u32,
        parameter: u32,
    },
}

impl<F: ProgramFacts> Check<F> for ResourceCall {
    fn check(&self, gl: &F) -> Checked {
        let program = early(program(gl, self.0))?;
        self.1.arguments_fit(gl)?;
        if matches!(self.1, Request::Location | Request::ResourceLocation { .. }) {
            return linked_program(gl, self.0).map(drop);
        }
        let program = program?;
        match self.1 {
            Request::Binding { list, index, .. } => list.has(gl, program, index),
            // Drivers count some resources differently in different queries.
            Request::Name { list, index, .. } | Request::Parameter { list, index, .. } => {
                list.has(gl, program, index).or_code(gl, GL_INVALID_OPERATION).only_explains()
            }
            Request::UniformParameters { count, indices, .. } => (0..count as usize)
                .try_for_each(|index| List::Uniforms.has(gl, program, known(indices.get(index))?))
                .only_explains(),
            Request::Properties { interface, index, .. } => {
                List::Interface(interface).has(gl, program, index).only_explains()?;
                by_elimination(gl, GL_INVALID_OPERATION, || WrongProperty { interface: Enum(interface) })
            }
            Request::InterfaceParameter { interface, parameter } if OF_INTERFACES.contains(parameter) => {
                by_elimination(gl, GL_INVALID_OPERATION, || WrongProperty { interface: Enum(interface) })
            }
            Request::Stage { .. } => linked_program(gl, self.0).map(drop).only_explains(),
            _ => Ok(()),
        }
    }

    fn subject(&self, _: &F) -> Option<Object> {
        Some(ObjectKind::Program.named(self.0))
    }
}

impl Request {
    fn arguments_fit(self, gl: &impl ProgramFacts) -> Checked {
        // Mesa gives another code than the specification for most bad enums here.
        let choice = |parameter, value, choices| {
            one_of(gl, parameter, value, choices).or_code(gl, GL_INVALID_OPERATION).only_explains()
        };
        if let Self::Name { list, .. } | Self::Parameter { list, .. } = self {
            match list {
                List::Interface(interface) => choice("programInterface", interface, NAMED)?,
                List::Subroutines(kind) | List::SubroutineUniforms(kind) => choice("shadertype", kind, STAGES)?,
                _ => {}
            }
        }
        match self {
            Self::Location => Ok(()),
            Self::Indices { count } => not_negative("uniformCount", count),
            Self::Name { room, .. } => not_negative("bufSize", room),
            Self::Parameter { parameter, parameters, .. } => usually_one_of(gl, "pname", parameter, parameters),
            Self::UniformParameters { count, parameter, .. } => {
                not_negative("uniformCount", count)?;
                usually_one_of(gl, "pname", parameter, OF_UNIFORMS)
            }
            Self::Binding { binding, limit, .. } => below(gl.device(), "the binding", binding, limit),
            Self::InterfaceParameter { interface, parameter } => {
                choice("programInterface", interface, INTERFACES)?;
                choice("pname", parameter, OF_INTERFACES)
            }
            Self::ResourceIndex { interface } => choice("programInterface", interface, NAMED),
            Self::ResourceLocation { interface, interfaces } => choice("programInterface", interface, interfaces),
            Self::Properties { interface, count, properties, room, .. } => {
                must_be(count > 0, "propCount", count.into(), "at least 1").only_explains()?;
                not_negative("bufSize", room)?;
                choice("programInterface", interface, INTERFACES).or_code(gl, GL_INVALID_VALUE).only_explains()?;
                each_of_array(count, |index| {
                    usually_one_of(gl, "a property", known(properties.get(index))?, PROPERTIES)
                })
            }
            Self::Stage { kind, parameter } => {
                choice("shadertype", kind, STAGES)?;
                if parameter == 0 { Ok(()) } else { usually_one_of(gl, "pname", parameter, OF_STAGES) }
            }
        }
    }
}

/// `glUniformSubroutinesuiv` and `glGetUniformSubroutineuiv`.
pub enum Subroutines {
    Set { kind: u32, count: i32, indices: Elements<u32> },
    Get { kind: u32, location: i32 },
}

impl<F: ProgramFacts> Check<F> for Subroutines {
    fn check(&self, gl: &F) -> Checked {
        let (Self::Set { kind, .. } | Self::Get { kind, .. }) = *self;
        let stage = stage(gl, "shadertype", kind).or_code(gl, GL_INVALID_OPERATION)?;
        let name = known(gl.program_for(stage))?;
        ensure(name != 0, || NoStageInUse { stage })?;
        let locations = known(gl.stage_parameter(name, stage, GL_ACTIVE_SUBROUTINE_UNIFORM_LOCATIONS))?;
        let bad = |what, given| BadSubroutines {
            problem: format!(
                "{what} is {given}, but the {stage} has {} of subroutine uniforms",
                counted(locations as u64, "location")
            ),
        };
        match *self {
            Self::Get { location, .. } => {
                ensure((0..locations).contains(&location), || bad("location", location)).left_to_driver(gl)
            }
            Self::Set { count, indices, .. } => {
                ensure(count == locations, || bad("count", count)).left_to_driver(gl)?;
                let (list, program) = (List::Subroutines(kind), ObjectKind::Program.named(name));
                (0..count as usize)
                    .try_for_each(|index| list.has(gl, program, known(indices.get(index))?))
                    .only_explains()?;
                by_elimination(gl, GL_INVALID_OPERATION, || BadSubroutines {
                    problem: "one of the subroutines is not of its uniform's type".into(),
                })
            }
        }
    }
}

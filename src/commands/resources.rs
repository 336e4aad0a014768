//! The queries about what a linked program has, and the bindings of its blocks and subroutines.

use crate::course::checked;
use glvet_core::gl::Limit;
use glvet_core::rules::Choices;
use glvet_core::rules::program::resource::{self, List, Request, ResourceCall, Subroutines};

commands! {
    glGetUniformLocation | glGetAttribLocation | glGetFragDataLocation | glGetFragDataIndex (program, _)
        => checked(ResourceCall(program, Request::Location));
    glGetUniformBlockIndex (program, _) => checked(ResourceCall(program, Request::Indices { count: 1 }));
    glGetUniformIndices (program, count, _, _) => checked(ResourceCall(program, Request::Indices { count }));

    glGetActiveAttrib (program, index, room, ..) => checked(name(program, List::Inputs, index, room));
    glGetActiveUniform | glGetActiveUniformName (program, index, room, ..) => checked(name(program, List::Uniforms, index, room));
    glGetActiveUniformBlockName (program, index, room, _, _) => checked(name(program, List::UniformBlocks, index, room));
    glGetTransformFeedbackVarying (program, index, room, ..) => checked(name(program, List::Varyings, index, room));
    glGetProgramResourceName (program, interface, index, room, _, _) => checked(name(program, List::Interface(interface), index, room));
    glGetActiveSubroutineName (program, kind, index, room, _, _) => checked(name(program, List::Subroutines(kind), index, room));
    glGetActiveSubroutineUniformName (program, kind, index, room, _, _)
        => checked(name(program, List::SubroutineUniforms(kind), index, room));

    glGetActiveUniformsiv (program, count, indices, parameter, _)
        => checked(ResourceCall(program, Request::UniformParameters { count, indices, parameter }));
    glGetActiveUniformBlockiv (program, index, parameter, _)
        => checked(get(program, List::UniformBlocks, index, parameter, resource::OF_BLOCKS));
    glGetActiveAtomicCounterBufferiv (program, index, parameter, _)
        => checked(get(program, List::CounterBuffers, index, parameter, resource::OF_COUNTER_BUFFERS));
    glGetActiveSubroutineUniformiv (program, kind, index, parameter, _)
        => checked(get(program, List::SubroutineUniforms(kind), index, parameter, resource::OF_SUBROUTINE_UNIFORMS));
    glGetProgramStageiv (program, kind, parameter, _) => checked(ResourceCall(program, Request::Stage { kind, parameter }));
    glGetSubroutineIndex | glGetSubroutineUniformLocation (program, kind, _)
        => checked(ResourceCall(program, Request::Stage { kind, parameter: 0 }));

    glGetProgramInterfaceiv (program, interface, parameter, _)
        => checked(ResourceCall(program, Request::InterfaceParameter { interface, parameter }));
    glGetProgramResourceIndex (program, interface, _) => checked(ResourceCall(program, Request::ResourceIndex { interface }));
    glGetProgramResourceLocation (program, interface, _)
        => checked(ResourceCall(program, Request::ResourceLocation { interface, interfaces: resource::LOCATED }));
    glGetProgramResourceLocationIndex | glGetProgramResourceLocationIndexEXT (program, interface, _)
        => checked(ResourceCall(program, Request::ResourceLocation { interface, interfaces: resource::OUTPUTS }));
    glGetProgramResourceiv (program, interface, index, count, properties, room, _, _)
        => checked(ResourceCall(program, Request::Properties { interface, index, count, properties, room }));

    glUniformBlockBinding (program, index, binding)
        => checked(ResourceCall(program, Request::Binding { list: List::UniformBlocks, index, binding, limit: Limit::UniformBindings }));
    glShaderStorageBlockBinding (program, index, binding)
        => checked(ResourceCall(program, Request::Binding { list: List::StorageBlocks, index, binding, limit: Limit::StorageBindings }));
    glUniformSubroutinesuiv (kind, count, indices) => checked(Subroutines::Set { kind, count, indices });
    glGetUniformSubroutineuiv (kind, location, _) => checked(Subroutines::Get { kind, location });
}

#[inline(always)]
fn name(program: u32, list: List, index: u32, room: i32) -> ResourceCall {
    ResourceCall(program, Request::Name { list, index, room })
}

#[inline(always)]
fn get(program: u32, list: List, index: u32, parameter: u32, parameters: Choices) -> ResourceCall {
    ResourceCall(program, Request::Parameter { list, index, parameter, parameters })
}

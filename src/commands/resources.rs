//! The queries about what a linked program has, and the bindings of its blocks and subroutines.

use super::program::Asks;
use crate::context::Context;
use crate::dispatch::{Call, Effect, checked};
use crate::state::bindings::Stale;
use crate::state::program::Asked;
use glvet_core::gl::Limit;
use glvet_core::gl::enums::*;
use glvet_core::rules::Choices;
use glvet_core::rules::program::resource::{self, List, Request, ResourceCall, Subroutines};
use std::sync::atomic::Ordering::Relaxed;

commands! {
    glGetUniformLocation (program, _) => checked(ResourceCall(program, Request::Location));
    glGetAttribLocation (program, _) => checked(ResourceCall(program, Request::Location)).and(Asks(program, Asked::Inputs));
    glGetFragDataLocation | glGetFragDataIndex (program, _)
        => checked(ResourceCall(program, Request::Location)).and(Asks(program, Asked::Outputs));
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

    glGetActiveUniformsiv (program, count, indices[count], parameter, _)
        => checked(ResourceCall(program, Request::UniformParameters { count, indices, parameter })).and(Asks(program, Asked::Offsets));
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
        => checked(ResourceCall(program, Request::ResourceLocation { interface, interfaces: resource::LOCATED }))
            .and(Asks(program, Asked::Anything));
    glGetProgramResourceLocationIndex | glGetProgramResourceLocationIndexEXT (program, interface, _)
        => checked(ResourceCall(program, Request::ResourceLocation { interface, interfaces: resource::OUTPUTS }));
    glGetProgramResourceiv (program, interface, index, count, properties[count], room, _, _)
        => checked(ResourceCall(program, Request::Properties { interface, index, count, properties, room }))
            .and(Asks(program, Asked::Anything));

    glUniformBlockBinding (program, index, binding)
        => checked(ResourceCall(program, Request::Binding { list: List::UniformBlocks, index, binding, limit: Limit::UniformBindings }))
            .and(BindBlock { program, target: GL_UNIFORM_BUFFER, index, binding });
    glShaderStorageBlockBinding (program, index, binding)
        => checked(ResourceCall(program, Request::Binding { list: List::StorageBlocks, index, binding, limit: Limit::StorageBindings }))
            .and(BindBlock { program, target: GL_SHADER_STORAGE_BUFFER, index, binding });
    glUniformSubroutinesuiv (kind, count, indices[count]) => checked(Subroutines::Set { kind, count, indices });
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

struct BindBlock {
    program: u32,
    target: u32,
    index: u32,
    binding: u32,
}

impl Effect for BindBlock {
    fn track(&self, context: &Context, _: Call, _: u64) {
        let Some(program) = context.programs.get(self.program) else { return };
        let mut blocks = program.state.linked().into_iter().flat_map(|linked| &linked.interface.blocks);
        if let Some(block) = blocks.find(|block| (block.target, block.index) == (self.target, self.index))
            && block.binding.swap(self.binding, Relaxed) != self.binding
        {
            context.group.count_change();
        }
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Objects)
    }
}

//! Which objects a call makes, deletes or uses.

use crate::dispatch::{Call, Lifetime, Typed};
use glvet_core::any_of;
use glvet_core::gl::Command;
use glvet_core::gl::ObjectKind::{self, *};
use glvet_core::rules::empty_draw::{Role, usual_role};
use glvet_core::rules::growth::pile::Kind;

/// An object's name, or the address of a sync object.
pub type Key = (Kind, u64);

/// A range of display lists may span all names. Its first ones stand for it.
const MAX_LISTS_AT_ONCE: i32 = 4096;

pub fn key(kind: ObjectKind, name: u32) -> Key {
    (Kind::Object(kind), name.into())
}

fn lifetime(typed: &dyn Typed) -> Option<Lifetime> {
    typed.effect()?.lifetime()
}

pub fn allocates(typed: &dyn Typed) -> bool {
    matches!(lifetime(typed), Some(Lifetime::Allocates))
}

pub fn makes_or_deletes(command: Command, typed: &dyn Typed) -> bool {
    matches!(lifetime(typed), Some(Lifetime::Creates(..) | Lifetime::Deletes(..)))
        || matches!(
            command.canonical(),
            any_of!(glCreateShader glCreateProgram glCreateShaderProgramv glCreateShaderProgramvEXT glFenceSync glGenLists
                glDeleteShader glDeleteProgram glDeleteObjectARB glDeleteSync glDeleteLists)
        )
}

pub fn for_each_made(call: Call, typed: &dyn Typed, result: u64, mut visit: impl FnMut(Key)) {
    if let Some(Lifetime::Creates(kind, names)) = lifetime(typed) {
        return names.iter().for_each(|name| visit(key(kind, name)));
    }
    match call.command.canonical() {
        _ if result == 0 => {}
        Command::glCreateShader => visit(key(Shader, result as u32)),
        any_of!(glCreateProgram glCreateShaderProgramv glCreateShaderProgramvEXT) => visit(key(Program, result as u32)),
        Command::glFenceSync => visit((Kind::Sync, result)),
        Command::glGenLists => {
            let count = call.argument::<i32>(0).clamp(0, MAX_LISTS_AT_ONCE) as u64;
            (result..result + count).for_each(|name| visit((Kind::List, name)));
        }
        _ => {}
    }
}

pub enum Deleted {
    One(Key),
    Lists(std::ops::Range<u64>),
}

pub fn for_each_deleted(call: Call, typed: &dyn Typed, mut visit: impl FnMut(Deleted)) {
    if let Some(Lifetime::Deletes(kind, names)) = lifetime(typed) {
        return names.iter().for_each(|name| visit(Deleted::One(key(kind, name))));
    }
    let first: u32 = call.argument(0);
    match call.command.canonical() {
        // Shaders and programs take their names from one set.
        any_of!(glDeleteShader glDeleteProgram glDeleteObjectARB) => {
            visit(Deleted::One(key(Shader, first)));
            visit(Deleted::One(key(Program, first)));
        }
        Command::glDeleteSync => visit(Deleted::One((Kind::Sync, call.argument(0)))),
        Command::glDeleteLists => {
            visit(Deleted::Lists(first.into()..u64::from(first) + call.argument::<i32>(1).max(0) as u64));
        }
        _ => {}
    }
}

/// How a command uses objects. A number is the position of the argument that names one.
#[derive(Clone, Copy)]
pub enum Use {
    /// The arguments before the name say where it is bound.
    Bind(ObjectKind, usize),
    Name(Kind, usize),
    /// It may use any of this kind, through names in memory or through handles.
    Any(Kind),
    ActiveTexture,
    Draw,
}

pub fn use_of(command: Command) -> Option<Use> {
    let name = |kind, position| Use::Name(Kind::Object(kind), position);
    Some(match command.canonical() {
        any_of!(glBindTexture glBindTextureUnit glBindImageTexture) => Use::Bind(Texture, 1),
        Command::glBindMultiTextureEXT => Use::Bind(Texture, 2),
        any_of!(glBindBuffer glBindVertexBuffer) => Use::Bind(Buffer, 1),
        any_of!(glBindBufferBase glBindBufferRange) => Use::Bind(Buffer, 2),
        any_of!(glBindFramebuffer glBindFramebufferEXT) => Use::Bind(Framebuffer, 1),
        any_of!(glBindRenderbuffer glBindRenderbufferEXT) => Use::Bind(Renderbuffer, 1),
        any_of!(glBindVertexArray glBindVertexArrayAPPLE) => Use::Bind(VertexArray, 0),
        any_of!(glBindProgramPipeline glBindProgramPipelineEXT) => Use::Bind(Pipeline, 0),
        Command::glBindSampler => Use::Bind(Sampler, 1),
        Command::glBindTransformFeedback => Use::Bind(TransformFeedback, 1),
        Command::glUseProgram => Use::Bind(Program, 0),
        any_of!(glUseProgramStages glUseProgramStagesEXT) => name(Program, 2),
        Command::glAttachShader => name(Shader, 1),
        any_of!(glVertexArrayVertexBuffer glTexBuffer glTexBufferRange) => name(Buffer, 2),
        Command::glVertexArrayElementBuffer => name(Buffer, 1),
        Command::glCopyNamedBufferSubData => name(Buffer, 0),
        Command::glCopyImageSubData => name(Texture, 0),
        any_of!(glFramebufferTexture2D glFramebufferRenderbuffer) => {
            name(if command.has_parameter("texture") { Texture } else { Renderbuffer }, 3)
        }
        any_of!(glFramebufferTexture glFramebufferTextureLayer glNamedFramebufferTexture) => name(Texture, 2),
        Command::glBlitNamedFramebuffer => name(Framebuffer, 0),
        any_of!(glBeginQuery glBeginQueryEXT) => name(Query, 1),
        any_of!(glQueryCounter glBeginConditionalRender glGetQueryObjectiv glGetQueryObjectuiv glGetQueryObjectuivEXT
            glGetQueryObjecti64v glGetQueryObjectui64v
        ) => name(Query, 0),
        any_of!(glClientWaitSync glWaitSync glGetSynciv) => Use::Name(Kind::Sync, 0),
        Command::glCallList => Use::Name(Kind::List, 0),
        Command::glCallLists => Use::Any(Kind::List),
        any_of!(glBindTextures glBindImageTextures glGetTextureHandleARB glGetTextureSamplerHandleARB
            glGetImageHandleARB glGetTextureHandleNV glGetTextureSamplerHandleNV glGetImageHandleNV
        ) => Use::Any(Kind::Object(Texture)),
        any_of!(glBindBuffersBase glBindBuffersRange glBindVertexBuffers glVertexArrayVertexBuffers) => {
            Use::Any(Kind::Object(Buffer))
        }
        Command::glBindSamplers => Use::Any(Kind::Object(Sampler)),
        Command::glActiveTexture => Use::ActiveTexture,
        _ if matches!(usual_role(command), Role::Draw | Role::Begin | Role::Read | Role::Blit) => Use::Draw,
        _ => return None,
    })
}

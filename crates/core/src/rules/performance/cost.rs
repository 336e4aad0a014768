//! The ways in which a call can waste time.

use crate::any_of;
use crate::gl::Command;
use crate::rules::empty_draw::{Role, usual_role};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Cost {
    StateQuery,
    Lookup,
    Stall,
    SmallUpload,
    Compile,
    Allocation,
    RedundantState,
    Draw,
}

const SMALL_BYTES: u64 = 1024;
const SMALL_TEXELS: u64 = 1024;

/// What a command may cost. Whether a stall or a small upload is one depends on the call.
pub fn usual_cost(command: Command) -> Option<Cost> {
    Some(match command.canonical() {
        any_of!(glGetBooleanv glGetIntegerv glGetInteger64v glGetFloatv glGetDoublev glGetIntegeri_v glIsEnabled glGetError
            glGetString glGetStringi glGetTexParameteriv glGetTexParameterfv glGetTexLevelParameteriv glGetBufferParameteriv
            glGetProgramiv glGetUniformfv glGetUniformiv glGetVertexAttribiv glCheckFramebufferStatus
            glCheckNamedFramebufferStatus glGetFramebufferAttachmentParameteriv glIsTexture glIsBuffer glIsProgram
        ) => Cost::StateQuery,
        any_of!(glGetUniformLocation glGetAttribLocation glGetUniformBlockIndex glGetProgramResourceIndex
            glGetProgramResourceLocation
        ) => Cost::Lookup,
        any_of!(glFinish glGetBufferSubData glGetNamedBufferSubData) => Cost::Stall,
        _ if reads_pixels(command) || reads_query(command) => Cost::Stall,
        any_of!(glBufferData glNamedBufferData glBufferSubData glNamedBufferSubData glTexSubImage2D glTextureSubImage2D
            glTexSubImage3D glTextureSubImage3D
        ) => Cost::SmallUpload,
        any_of!(glCompileShader glLinkProgram glCreateShaderProgramv glCreateShaderProgramvEXT) => Cost::Compile,
        // Not `glBufferData`: new storage for each frame is the usual way to stream without a stall.
        any_of!(glGenBuffers glCreateBuffers glGenFramebuffers glCreateFramebuffers glGenVertexArrays glCreateVertexArrays
            glTexImage2D glTexImage3D glTexStorage2D glTexStorage3D glTextureStorage2D glTextureStorage3D
            glTexImage2DMultisample glTexStorage2DMultisample glCopyTexImage2D glRenderbufferStorage
            glRenderbufferStorageMultisample glNamedRenderbufferStorage glNamedRenderbufferStorageMultisample
        ) => Cost::Allocation,
        _ if usual_role(command) == Role::Draw => Cost::Draw,
        _ => return None,
    })
}

/// Into a pack buffer, if one is bound, and then it does not wait.
pub fn reads_pixels(command: Command) -> bool {
    matches!(
        command.canonical(),
        any_of!(glReadPixels glReadnPixels glGetTexImage glGetTextureImage glGetTextureSubImage)
    )
}

pub fn reads_query(command: Command) -> bool {
    matches!(
        command.canonical(),
        any_of!(glGetQueryObjectiv glGetQueryObjectuiv glGetQueryObjectivEXT glGetQueryObjectuivEXT glGetQueryObjecti64v
            glGetQueryObjectui64v)
    )
}

/// For an upload. A single row is small, however wide.
pub fn is_small(command: Command, words: &[u64]) -> bool {
    let argument = |name| Some(words[command.parameters().iter().position(|parameter| parameter.is_named(name))?]);
    if let Some(size) = argument("size") {
        return size <= SMALL_BYTES;
    }
    let [width, height, depth] = ["width", "height", "depth"].map(|name| argument(name).unwrap_or(1));
    let rows = height.saturating_mul(depth);
    rows == 1 || rows.saturating_mul(width) <= SMALL_TEXELS
}

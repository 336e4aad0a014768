//! What each command means to the search for empty draws.

use crate::any_of;
use crate::gl::Command;
use crate::gl::enums::*;
use crate::rules::framebuffer::clear::bits_of;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It can be made again.
    Draw,
    Begin,
    /// It may write pixels in a way that is not probed.
    Render,
    /// It takes pixels out of a framebuffer or a texture, or lets another API do so.
    Read,
    Blit,
    /// With its framebuffer, unless that is the bound one, and the bits of `glClear`.
    Clear(Option<u32>, u32),
    Set(Setter),
    /// With its program, unless that is the one in use, and its location.
    SetMatrix(Option<u32>, i32),
    Restore,
    /// It runs display lists, which may draw anything and change any state.
    CallList,
    /// One that counts, captures or skips what draws do.
    BeginQuery,
    EndQuery,
    Other,
}

/// A piece of state, for which the call that set it last is remembered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Setter {
    Switch(u32),
    Viewport,
    Scissor,
    CullFace,
    FrontFace,
    AlphaFunction,
    StencilFunction,
    DepthFunction,
    BlendFunction,
    ColorMask,
    DepthMask,
    /// Of this framebuffer, with one bit of `glClear`.
    Clear(u32, u32),
    /// Of this program, at this location.
    Uniform(u32, i32),
    Framebuffer,
}

/// Whether it is a frequent command that neither draws, nor can show or disturb an occlusion query that is open.
pub fn is_blind_to_queries(command: Command) -> bool {
    matches!(
        command.canonical(),
        any_of!(glActiveTexture glBindTexture glBindTextureUnit glBindSampler glBindVertexArray glBindBuffer glBindBufferBase
            glBindBufferRange glUseProgram glEnable glDisable glDepthFunc glDepthMask glBlendFunc glCullFace glScissor
            glViewport glVertexAttribPointer glEnableVertexAttribArray glDisableVertexAttribArray glBufferData glBufferSubData glGetError glUniform1i glUniform1f glUniform2f glUniform3f glUniform4f
            glUniform1fv glUniform2fv glUniform3fv glUniform4fv glUniformMatrix3fv glUniformMatrix4fv)
    )
}

/// Whether it can tell that a query exists, leaves glvet unable to read one, or waits for all draws anyway.
pub fn needs_queries_gone(command: Command) -> bool {
    matches!(
        command.canonical(),
        any_of!(glGenQueries glGenQueriesEXT glCreateQueries glDeleteQueries glDeleteQueriesEXT glIsQuery glIsQueryEXT
            glBeginQuery glBeginQueryEXT glBeginQueryIndexed glQueryCounter glBeginConditionalRender glGetQueryObjectiv
            glGetQueryObjectuiv glGetQueryObjectuivEXT glGetQueryObjecti64v glGetQueryObjectui64v glGetQueryBufferObjectiv
            glGetQueryBufferObjectuiv glGetQueryBufferObjecti64v glGetQueryBufferObjectui64v glGenOcclusionQueriesNV
            glDeleteOcclusionQueriesNV glIsOcclusionQueryNV glBeginOcclusionQueryNV glObjectLabel glGetObjectLabel
            glLabelObjectEXT glGetObjectLabelEXT glNewList glCallList glCallLists glFinish)
    )
}

/// A command has a role with arguments of zero if it has one with any.
pub fn usual_role(command: Command) -> Role {
    role(command, &[0; 2])
}

#[inline]
pub fn role(command: Command, words: &[u64]) -> Role {
    let first = words.first().map_or(0, |&word| word as u32);
    match command.canonical() {
        any_of!(glDrawArrays glDrawArraysInstanced glDrawArraysInstancedBaseInstance glDrawElements
            glDrawElementsBaseVertex glDrawElementsInstanced glDrawElementsInstancedBaseVertex
            glDrawElementsInstancedBaseInstance glDrawElementsInstancedBaseVertexBaseInstance glDrawRangeElements
            glDrawRangeElementsBaseVertex glMultiDrawArrays glMultiDrawElements glMultiDrawElementsBaseVertex
            glDrawArraysIndirect glDrawElementsIndirect glMultiDrawArraysIndirect glMultiDrawElementsIndirect
            glMultiDrawArraysIndirectCount glMultiDrawElementsIndirectCount glDrawTransformFeedback
            glDrawTransformFeedbackInstanced glDrawTransformFeedbackStream glDrawTransformFeedbackStreamInstanced
        ) => Role::Draw,
        Command::glBegin => Role::Begin,
        any_of!(glDrawPixels glCopyPixels glBitmap glAccum glRectd glRectf glRecti glRects glRectdv glRectfv glRectiv
            glRectsv glEvalMesh1 glEvalMesh2 glDrawTextureNV glDrawMeshTasksEXT glDrawMeshTasksIndirectEXT
            glMultiDrawMeshTasksIndirectEXT glMultiDrawMeshTasksIndirectCountEXT glDrawMeshTasksNV
            glDrawMeshTasksIndirectNV glMultiDrawMeshTasksIndirectNV glMultiDrawMeshTasksIndirectCountNV
        ) => Role::Render,
        any_of!(glReadPixels glReadnPixels glGetTexImage glGetnTexImage glGetnTexImageARB glGetTextureImage
            glGetTextureImageEXT glGetTextureSubImage glCopyImageSubData glCopyTexImage2D glCopyTexSubImage2D
            glCopyTexSubImage3D glCopyTextureSubImage2D glCopyTextureSubImage3D glDispatchCompute
            glDispatchComputeIndirect glEGLImageTargetTexture2DOES glEGLImageTargetRenderbufferStorageOES
            glEGLImageTargetTexStorageEXT glImportMemoryFdEXT glSignalSemaphoreEXT
        ) => Role::Read,
        any_of!(glBlitFramebuffer glBlitFramebufferANGLE glBlitNamedFramebuffer) => Role::Blit,
        Command::glClear => Role::Clear(None, first),
        any_of!(glClearBufferfv glClearBufferiv glClearBufferuiv glClearBufferfi) => Role::Clear(None, bits_of(first)),
        any_of!(glClearNamedFramebufferfv glClearNamedFramebufferiv glClearNamedFramebufferuiv
            glClearNamedFramebufferfi
        ) => Role::Clear(Some(first), bits_of(words[1] as u32)),
        any_of!(glEnable glEnablei glDisable glDisablei) => Role::Set(Setter::Switch(first)),
        any_of!(glViewport glViewportIndexedf glViewportIndexedfv glViewportArrayv) => Role::Set(Setter::Viewport),
        any_of!(glScissor glScissorIndexed glScissorIndexedv glScissorArrayv) => Role::Set(Setter::Scissor),
        Command::glCullFace => Role::Set(Setter::CullFace),
        Command::glFrontFace => Role::Set(Setter::FrontFace),
        Command::glAlphaFunc => Role::Set(Setter::AlphaFunction),
        any_of!(glStencilFunc glStencilFuncSeparate) => Role::Set(Setter::StencilFunction),
        Command::glDepthFunc => Role::Set(Setter::DepthFunction),
        any_of!(glBlendFunc glBlendFuncSeparate glBlendFunci glBlendFuncSeparatei) => Role::Set(Setter::BlendFunction),
        any_of!(glColorMask glColorMaski) => Role::Set(Setter::ColorMask),
        Command::glDepthMask => Role::Set(Setter::DepthMask),
        any_of!(glBindFramebuffer glBindFramebufferEXT) if first != GL_READ_FRAMEBUFFER => {
            Role::Set(Setter::Framebuffer)
        }
        Command::glUniformMatrix4fv => Role::SetMatrix(None, first as i32),
        Command::glProgramUniformMatrix4fv => Role::SetMatrix(Some(first), words[1] as i32),
        Command::glPopAttrib => Role::Restore,
        any_of!(glCallList glCallLists) => Role::CallList,
        any_of!(glBeginQuery glBeginQueryEXT glBeginQueryIndexed glEndQuery glEndQueryEXT glEndQueryIndexed)
            if first == GL_TIME_ELAPSED =>
        {
            Role::Other
        }
        any_of!(glBeginQuery glBeginQueryEXT glBeginQueryIndexed glBeginOcclusionQueryNV glBeginConditionalRender
            glBeginTransformFeedback glBeginPerfMonitorAMD glBeginPerfQueryINTEL
        ) => Role::BeginQuery,
        any_of!(glEndQuery glEndQueryEXT glEndQueryIndexed glEndOcclusionQueryNV glEndConditionalRender
            glEndTransformFeedback glEndPerfMonitorAMD glEndPerfQueryINTEL
        ) => Role::EndQuery,
        _ => Role::Other,
    }
}

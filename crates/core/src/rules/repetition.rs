//! Which calls can be made twice with the effect of once.

use crate::any_of;
use crate::gl::Command;
use crate::rules::empty_draw::{Role, role};

/// False for a command whose effect adds up. It may have done a part of its work before it failed, or the error
/// may be that of an earlier call which went around glvet.
pub fn is_repeatable(command: Command, words: &[u64]) -> bool {
    let command = command.canonical();
    let draws_or_counts = matches!(
        role(command, words),
        Role::Draw | Role::Begin | Role::Render | Role::Blit | Role::BeginQuery | Role::EndQuery | Role::Restore
    );
    !(draws_or_counts
        || command.allowed_in_primitive()
        || makes_or_deletes(command)
        || opens_or_closes(command)
        || multiplies_matrix(command)
        || does_other_work(command))
}

fn makes_or_deletes(command: Command) -> bool {
    matches!(
        command,
        any_of!(glCreateBuffers glCreateCommandListsNV glCreateFramebuffers glCreateMemoryObjectsEXT
        glCreatePerfQueryINTEL glCreateProgram glCreateProgramPipelines glCreateProgressFenceNVX glCreateQueries
        glCreateRenderbuffers glCreateSamplers glCreateSemaphoresNV glCreateShader glCreateShaderProgramEXT
        glCreateShaderProgramv glCreateShaderProgramvEXT glCreateStatesNV glCreateSyncFromCLeventARB glCreateTextures
        glCreateTransformFeedbacks glCreateVertexArrays glFenceSync glGenBuffers glGenFramebuffers glGenFramebuffersOES
        glGenLists glGenProgramPipelines glGenProgramPipelinesEXT glGenProgramsARB glGenQueries glGenQueriesEXT
        glGenRenderbuffers glGenRenderbuffersOES glGenSamplers glGenTextures glGenTexturesEXT glGenTransformFeedbacks
        glGenVertexArrays glGenVertexShadersEXT glImportMemoryFdEXT glImportSemaphoreFdEXT glImportSyncEXT
        glDeleteNamedStringARB glDeleteObjectARB glDeletePerfMonitorsAMD glDeletePerfQueryINTEL glDeleteProgram
        glDeleteShader glDeleteSync)
    )
}

fn opens_or_closes(command: Command) -> bool {
    matches!(
        command,
        any_of!(glBeginConditionalRenderNVX glBeginFragmentShaderATI glBeginQuery glBeginQueryEXT
        glBeginQueryIndexed glBeginVertexShaderEXT glBeginVideoCaptureNV glEnd glEndFragmentShaderATI glEndList glEndQuery
        glEndQueryEXT glEndQueryIndexed glEndTilingQCOM glEndVertexShaderEXT glEndVideoCaptureNV glNewList glRenderMode
        glMapBuffer glMapBufferRange glMapNamedBuffer glMapNamedBufferEXT glMapNamedBufferRange glMapNamedBufferRangeEXT
        glMapObjectBufferATI glMapTexture2DINTEL glUnmapBuffer glUnmapNamedBuffer glUnmapNamedBufferEXT
        glUnmapObjectBufferATI glUnmapTexture2DINTEL glMatrixPopEXT glMatrixPushEXT glPopClientAttrib glPopDebugGroup
        glPopGroupMarkerEXT glPopMatrix glPopName glPushAttrib glPushClientAttrib glPushClientAttribDefaultEXT
        glPushDebugGroup glPushGroupMarkerEXT glPushMatrix glPushName)
    )
}

fn multiplies_matrix(command: Command) -> bool {
    matches!(
        command,
        any_of!(glFrustum glFrustumf glFrustumfOES glFrustumx glFrustumxOES glMatrixFrustumEXT
        glMatrixMult3x2fNV glMatrixMult3x3fNV glMatrixMultTranspose3x3fNV glMatrixMultTransposedEXT
        glMatrixMultTransposefEXT glMatrixMultdEXT glMatrixMultfEXT glMatrixOrthoEXT glMatrixRotatedEXT glMatrixRotatefEXT
        glMatrixScaledEXT glMatrixScalefEXT glMatrixTranslatedEXT glMatrixTranslatefEXT glMultMatrixd glMultMatrixf
        glMultMatrixx glMultMatrixxOES glMultTransposeMatrixd glMultTransposeMatrixf glMultTransposeMatrixxOES glOrtho
        glOrthof glOrthofOES glOrthox glOrthoxOES glRotated glRotatef glRotatex glRotatexOES glScaled glScalef glScalex
        glScalexOES glTranslated glTranslatef glTranslatex glTranslatexOES)
    )
}

fn does_other_work(command: Command) -> bool {
    matches!(
        command,
        any_of!(glAccumxOES glBitmapxOES glBlitFramebufferLayerEXT glBlitFramebufferLayersEXT
        glDebugMessageCallback glDebugMessageCallbackAMD glDebugMessageControl glDebugMessageEnableAMD glDebugMessageInsert
        glDebugMessageInsertAMD glDispatchCompute glDispatchComputeGroupSizeARB glDispatchComputeIndirect
        glDrawMeshArraysSUN glDrawRangeElementArrayAPPLE glDrawRangeElementArrayATI glEvalMapsNV glGetDebugMessageLog
        glGetDebugMessageLogAMD glGetError glMultiDrawArraysIndirectBindlessCountNV glMultiDrawArraysIndirectBindlessNV
        glMultiDrawElementArrayAPPLE glMultiDrawElementsIndirectBindlessCountNV glMultiDrawElementsIndirectBindlessNV
        glMultiDrawRangeElementArrayAPPLE glMultiModeDrawArraysIBM glMultiModeDrawElementsIBM glMulticastBlitFramebufferNV
        glPassThrough glPassThroughxOES glRectxOES glRectxvOES glWaitSemaphoreEXT)
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_adds_up_is_not_repeated() {
        let is_repeated = |command: Command| is_repeatable(command, &vec![0; command.parameter_count()]);
        let once = [Command::glDrawArraysEXT, Command::glCallList, Command::glGenBuffersARB, Command::glMultMatrixf];
        assert_eq!(once.map(is_repeated), [false; 4]);
        let twice = [Command::glMultiTexParameteriEXT, Command::glMatrixMode, Command::glMap1f, Command::glHint];
        assert_eq!(twice.map(is_repeated), [true; 4]);
    }
}

//! The driver's own words for an error that no rule explains.
//!
//! Listening all the time would change how a driver works, and show in the program's debug output. But a
//! call that failed has changed nothing, so glvet makes it once more and listens then.

use super::call::Call;
use crate::context::{Context, detour};
use glvet_core::gl::Command;
use glvet_core::gl::enums::*;

/// The starts of the names of commands whose effect adds up. They may have done a part of their work before
/// they failed, or the error may be that of an earlier call which went around glvet.
const NOT_REPEATABLE: &str = "glAccum glArrayElement glBegin glBitmap glBlit glCallList glCopyPixels glCreate glDelete \
    glDispatch glDrawArrays glDrawElements glDrawMesh glDrawPixels glDrawRange glDrawTransform glEnd glEval glFence \
    glFrustum glGenBuffers glGenFramebuffers glGenLists glGenProgram glGenQueries glGenRenderbuffers glGenSamplers \
    glGenTextures glGenTransform glGenVertex glGetDebugMessageLog glGetError glImport glMap glMatrix glMult glNewList \
    glOrtho glPassThrough glPop glPush glRect glRenderMode glRotate glScale glTranslate glUnmap glDebug glWaitSemaphore";

fn is_repeatable(command: Command) -> bool {
    !NOT_REPEATABLE.split(' ').any(|start| command.name().starts_with(start))
}

pub fn of(context: &Context, call: Call, raised: u32) -> Option<String> {
    let has_changed_nothing = matches!(raised, GL_INVALID_ENUM | GL_INVALID_VALUE | GL_INVALID_OPERATION);
    let is_free = !context.is(!detour::UNCHECKED);
    let function = context.functions[call.command.index()]
        .get()
        .filter(|_| has_changed_nothing && is_free && is_repeatable(call.command))?;
    context.inspect(|| context.driver.overhear(|| _ = call.forward(function)))?
}

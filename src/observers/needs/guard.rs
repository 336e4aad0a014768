//! Queries that a program makes only if the context has them.
//!
//! GLFW, SDL and GLEW read the version or the extensions, and then ask for whatever those allow. No call shows that
//! a query depends on that answer, so each one that follows it is taken to.

use crate::dispatch::Call;
use glvet_core::any_of;
use glvet_core::gl::enums::*;

/// Whether the call tells the program what the context has.
pub fn is_check(call: Call) -> bool {
    is_query(call) && matches!(call.argument(0), GL_VERSION | GL_EXTENSIONS | GL_MAJOR_VERSION | GL_NUM_EXTENSIONS)
}

/// Whether the call only asks about the context or its framebuffer.
pub fn is_query(call: Call) -> bool {
    matches!(
        call.command.canonical(),
        any_of!(glGetString glGetStringi glGetBooleanv glGetIntegerv glGetInteger64v glGetFloatv glGetDoublev
            glGetIntegeri_v glIsEnabled glGetFramebufferAttachmentParameteriv)
    )
}

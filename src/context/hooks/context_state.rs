//! Debug output and the attribute stacks.

use crate::context::Context;
use crate::context::debug_output::{Control, PopGroup, PushGroup};
use crate::context::hook::Hook;
use crate::context::legacy::{PopAttributes, PushAttributes};

hooks! {
    glDebugMessageControl | glDebugMessageControlARB | glDebugMessageControlKHR
        (source, kind, severity, count, ids, enabled)
        => Control { selection: [source, kind, severity], count, ids, enabled };
    glPushDebugGroup | glPushDebugGroupKHR (_, _, _, _) => PushGroup;
    glPopDebugGroup | glPopDebugGroupKHR () => PopGroup;

    glPushAttrib (mask) => PushAttributes(mask);
    glPopAttrib () => PopAttributes;
    glPopClientAttrib () => ResetClientState;
    glClientAttribDefaultEXT | glPushClientAttribDefaultEXT (_) => ResetClientState;
}

struct ResetClientState;

impl Hook for ResetClientState {
    fn track(&self, context: &Context, _: u64) {
        context.bindings.forget_unpacking();
    }
}

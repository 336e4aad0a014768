//! KHR_debug's filters, groups, labels and message log.

use crate::context::Context;
use crate::dispatch::announce::MESSAGE_ID;
use crate::dispatch::{Call, Effect, UNLISTED, both, checked, findings, forward_with};
use glvet_core::gl::enums::*;
use glvet_core::rules::context::debug::{Access, Control, Insert, Label, PopGroup, PushGroup, ReadLog};

commands! {
    glDebugMessageControl (source, kind, severity, count, ids[count], enabled)
        => both(Control { selection: [source, kind, severity], count, ids, enabled });
    glDebugMessageInsert (source, kind, _, severity, length, text[length])
        => checked(Insert { selection: [source, kind, severity], text });
    glPushDebugGroup (source, _, length, name[length]) => both(PushGroup { source, name });
    glPopDebugGroup () => both(PopGroup);
    glGetDebugMessageLog (_, room, _, _, _, _, _, log) => checked(ReadLog { room, log }), first read_log;
    glObjectLabel (identifier, name, length, label[length]) => checked(Label { identifier, name, access: Access::Set(label) });
    glGetObjectLabel (identifier, name, room, _, _) => checked(Label { identifier, name, access: Access::Get(room) });
}

impl Effect for Control {
    fn track(&self, context: &Context, _: Call, _: u64) {
        let ours = [GL_DEBUG_SOURCE_API, GL_DEBUG_TYPE_ERROR, GL_DEBUG_SEVERITY_HIGH];
        let selects_ours = self.selection.iter().zip(ours).all(|(&given, ours)| given == ours || given == GL_DONT_CARE);
        let allows_ids = self.selection == [ours[0], ours[1], GL_DONT_CARE];
        let lists_ours = || allows_ids && self.ids.iter().any(|id| id == MESSAGE_ID);
        if selects_ours && (self.count == 0 || lists_ours()) {
            context.debug.set_passes_errors(self.enabled != 0);
        }
    }
}

impl Effect for PushGroup {
    fn track(&self, context: &Context, _: Call, _: u64) {
        const MAX_KEPT: usize = 200;
        context.debug.push(&self.name.start(MAX_KEPT));
    }
}

impl Effect for PopGroup {
    fn track(&self, context: &Context, _: Call, _: u64) {
        context.debug.pop();
    }
}

/// `glGetDebugMessageLog`: gives glvet's logged messages the source that the driver's would have had.
fn read_log(context: &Context, call: Call) -> Option<u64> {
    const SOURCES: usize = 2;
    const IDS: usize = 4;
    let (sources, mut ids) = (call.argument::<usize>(SOURCES) as *mut u32, call.argument::<usize>(IDS) as *mut u32);
    if sources.is_null() || !context.debug.has_logged.get() {
        return None;
    }
    // Only the id tells whose a message is, so it is fetched even if the program does not want it.
    let capacity = context.driver.unsigned(GL_MAX_DEBUG_LOGGED_MESSAGES).unwrap_or(0).min(call.argument(0));
    let mut own_ids = vec![0; capacity as usize];
    if ids.is_null() && capacity > 0 {
        ids = own_ids.as_mut_ptr();
    }
    // SAFETY: `ids` is the program's own argument, or has room for all that the call can return.
    let fetched = unsafe { forward_with(context, call, &[(IDS, ids as u64)]) };
    findings::settle(context, call, context.poll(), UNLISTED);
    for index in 0..(fetched as u32).min(capacity) as usize {
        // SAFETY: the driver has just written this many elements to both arrays.
        unsafe {
            if ids.add(index).read() == MESSAGE_ID {
                sources.add(index).write(GL_DEBUG_SOURCE_API);
            }
        }
    }
    Some(fetched)
}

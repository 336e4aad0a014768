//! KHR_debug's filters, groups, labels and message log.

use crate::context::Context;
use crate::course::announce::MESSAGE_ID;
use crate::course::run::forward_with;
use crate::course::{Call, Effect, UNLISTED, both, checked, findings};
use crate::driver::Function;
use glvet_core::gl::enums::*;
use glvet_core::rules::context::debug::{Access, Control, Insert, Label, PopGroup, PushGroup, ReadLog, Text};

commands! {
    glDebugMessageControl (source, kind, severity, count, ids, enabled)
        => both(Control { selection: [source, kind, severity], count, ids, enabled });
    glDebugMessageInsert (source, kind, _, severity, length, address)
        => checked(Insert { selection: [source, kind, severity], text: Text { address, length } });
    glPushDebugGroup (source, _, length, address) => both(PushGroup { source, name: Text { address, length } });
    glPopDebugGroup () => both(PopGroup);
    glGetDebugMessageLog (_, room, _, _, _, _, _, log) => checked(ReadLog { room, log }), first read_log;
    glObjectLabel (identifier, name, length, address) => checked(Label { identifier, name, access: Access::Set(Text { address, length }) });
    glGetObjectLabel (identifier, name, room, _, _) => checked(Label { identifier, name, access: Access::Get(room) });
}

impl Effect for Control {
    fn track(&self, context: &Context, _: Call, _: u64) {
        let ours = [GL_DEBUG_SOURCE_API, GL_DEBUG_TYPE_ERROR, GL_DEBUG_SEVERITY_HIGH];
        let selects_ours = self.selection.iter().zip(ours).all(|(&given, ours)| given == ours || given == GL_DONT_CARE);
        let lists_ours = || {
            // SAFETY: the driver has just read these ids, since the selection is one that allows them.
            let ids = || unsafe { std::slice::from_raw_parts(self.ids as *const u32, self.count as usize) };
            let allows_ids = self.selection == [ours[0], ours[1], GL_DONT_CARE];
            self.count > 0 && self.ids != 0 && allows_ids && ids().contains(&MESSAGE_ID)
        };
        if selects_ours && (self.count == 0 || lists_ours()) {
            context.debug.set_passes_errors(self.enabled != 0);
        }
    }
}

impl Effect for PushGroup {
    fn track(&self, context: &Context, _: Call, _: u64) {
        const MAX_KEPT: usize = 200;
        let most = if self.name.address == 0 {
            0
        } else {
            usize::try_from(self.name.length).map_or(MAX_KEPT, |length| length.min(MAX_KEPT))
        };
        // SAFETY: the driver has just read the name, up to its length or its NUL.
        let name = (most > 0).then(|| unsafe {
            std::slice::from_raw_parts(self.name.address as *const u8, libc::strnlen(self.name.address as _, most))
        });
        context.debug.push(name.unwrap_or_default());
    }
}

impl Effect for PopGroup {
    fn track(&self, context: &Context, _: Call, _: u64) {
        context.debug.pop();
    }
}

/// `glGetDebugMessageLog`: gives glvet's logged messages the source that the driver's would have had.
fn read_log(context: &Context, call: Call, function: Function) -> Option<u64> {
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
    let fetched = unsafe { forward_with(context, call, function, &[(IDS, ids as u64)]) };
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

//! Remembers which call has bound texture 0 to a unit, for the finding about a sampler that reads nothing there.

use crate::context::Context;
use crate::dispatch::Call;
use crate::facts::Cached;
use glvet_core::any_of;
use glvet_core::gl::{Command, TextureKind};

pub fn binds_textures(command: Command) -> bool {
    matches!(command.canonical(), any_of!(glBindTexture glBindTextureUnit glBindTextures glBindMultiTextureEXT))
}

pub fn follow(context: &Context, call: Call) -> Option<()> {
    let unbound_by = &context.bindings.unbound_by;
    if call.command.canonical() != Command::glBindTexture || context.has_mode() {
        unbound_by.borrow_mut().clear();
        return None;
    }
    let place = (Cached::of(context).active_unit()?, TextureKind::of(call.argument(0))?);
    match call.argument::<u32>(1) {
        0 => unbound_by.borrow_mut().insert(place, call.footprint(context)),
        _ => unbound_by.borrow_mut().remove(&place),
    };
    Some(())
}

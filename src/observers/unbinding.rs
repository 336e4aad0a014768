//! Remembers which call has bound texture 0 to a unit, for the finding about a sampler that reads nothing there.

use crate::context::Context;
use crate::dispatch::{Call, Completion, Observer, Typed};
use crate::facts::Cached;
use crate::report;
use glvet_core::any_of;
use glvet_core::gl::{Command, TextureKind};
use glvet_core::rules::draw::sampler_use::NoTexture;

pub struct Unbinding;

impl Observer for Unbinding {
    fn start(context: &Context) -> Option<Self> {
        (report::settings().checks(&NoTexture) && context.is_checked()).then_some(Self)
    }

    fn wants(&self, command: Command, _: &dyn Typed) -> bool {
        matches!(command.canonical(), any_of!(glBindTexture glBindTextureUnit glBindTextures glBindMultiTextureEXT))
    }

    fn after(&self, context: &Context, call: Call, _: &dyn Typed, completion: &mut Completion) {
        if !completion.has_failed {
            follow(context, call);
        }
    }
}

fn follow(context: &Context, call: Call) -> Option<()> {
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

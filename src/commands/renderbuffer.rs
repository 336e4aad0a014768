//! Renderbuffers.

use super::arguments::extent;
use crate::context::Context;
use crate::dispatch::{Call, Effect, Lifetime, both, checked, tracked};
use crate::facts::Cached;
use crate::report::FindingId;
use crate::state::objects::Held;
use glvet_core::gl::{Image, Object, ObjectKind};
use glvet_core::rules::Check;
use glvet_core::rules::context::leak;
use glvet_core::rules::framebuffer::renderbuffer::RenderbufferArgument::{self, Bound, Named};
use glvet_core::rules::framebuffer::renderbuffer::{BindRenderbuffer, GetParameter, RenderbufferStorage};

commands! {
    glBindRenderbuffer (target, name) => both(BindRenderbuffer { target, name });
    // The extension's command takes names that were never generated.
    glBindRenderbufferEXT (target, name) => tracked(BindRenderbuffer { target, name });

    glRenderbufferStorage (target, format, w, h) => both(storage(Bound(target), 0, format, [w, h]));
    glRenderbufferStorageMultisample (target, samples, format, w, h) => both(storage(Bound(target), samples, format, [w, h]));
    glRenderbufferStorageMultisampleEXT | glRenderbufferStorageMultisampleNV | glRenderbufferStorageMultisampleANGLE
        | glRenderbufferStorageMultisampleAPPLE | glRenderbufferStorageMultisampleIMG (target, samples, format, w, h)
        => both(RenderbufferStorage { is_alias: true, ..storage(Bound(target), samples, format, [w, h]) });
    glRenderbufferStorageMultisampleAdvancedAMD | glRenderbufferStorageMultisampleCoverageNV (target, _, samples, format, w, h)
        => tracked(storage(Bound(target), samples, format, [w, h]));
    glNamedRenderbufferStorageMultisampleAdvancedAMD (name, _, samples, format, w, h) => tracked(storage(Named(name), samples, format, [w, h]));
    glNamedRenderbufferStorage (name, format, w, h) => both(storage(Named(name), 0, format, [w, h]));
    glNamedRenderbufferStorageMultisample (name, samples, format, w, h) => both(storage(Named(name), samples, format, [w, h]));

    glGetRenderbufferParameteriv (target, parameter, _) => checked(GetParameter(Bound(target), parameter));
    glGetNamedRenderbufferParameteriv (name, parameter, _) => checked(GetParameter(Named(name), parameter));
}

#[inline(always)]
fn storage(renderbuffer: RenderbufferArgument, samples: i32, format: u32, size: [i32; 2]) -> RenderbufferStorage {
    RenderbufferStorage { renderbuffer, samples, format, size: extent(size), is_alias: false }
}

impl Effect for BindRenderbuffer {
    fn track(&self, context: &Context, _: Call, _: u64) {
        if self.name != 0 {
            context.renderbuffers.get_or_add(self.name).create();
        }
        context.bindings.renderbuffer.set(Some(self.name));
    }
}

fn changed_renderbuffer(context: &Context, call: &RenderbufferStorage) -> Option<Held<()>> {
    context.renderbuffers.get(call.subject(&Cached::of(context))?.name)
}

impl Effect for RenderbufferStorage {
    fn track(&self, context: &Context, _: Call, _: u64) {
        context.bindings.forget_framebuffer_state();
        changed_renderbuffer(context, self).inspect(|renderbuffer| renderbuffer.allocated(None));
    }

    fn lifetime(&self) -> Option<Lifetime> {
        Some(Lifetime::Allocates)
    }

    fn allocated(&self, context: &Context) -> Option<(Object, u64)> {
        let bytes = leak::estimated_bytes(Image { size: self.size, border: 0, format: self.format }, self.samples);
        Some((ObjectKind::Renderbuffer.named(changed_renderbuffer(context, self)?.name), bytes))
    }

    fn failed(&self, context: &Context, finding: Option<FindingId>) {
        if let Some(renderbuffer) = changed_renderbuffer(context, self) {
            renderbuffer.allocation_failed(0, finding.map(FindingId::number));
        }
    }
}

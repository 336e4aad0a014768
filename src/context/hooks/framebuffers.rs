//! Binding framebuffers and renderbuffers, and attaching images.

use crate::context::Context;
use crate::context::hook::{Hook, Stale};
use glvet_core::gl::enums::*;
use glvet_core::rules::Side;
use glvet_core::rules::attachment::FramebufferArgument::{self, Bound, Named};
use glvet_core::rules::attachment::{Attach, Attached};
use glvet_core::rules::binding::BindRenderbuffer;

hooks! {
    glBindRenderbuffer (target, name) => BindRenderbuffer { target, name };
    glBindRenderbufferEXT (target, name) => BindAnyRenderbuffer(BindRenderbuffer { target, name });
    glBindFramebuffer | glBindFramebufferEXT (target, name) => BindFramebuffer { target, name };
    glReadBuffer | glReadBufferNV (_) => ChooseBuffers;
    glNamedFramebufferReadBuffer | glFramebufferReadBufferEXT (_, _) => ChooseBuffers;

    glFramebufferRenderbuffer | glFramebufferRenderbufferEXT (side, point, target, name)
        => attach(Bound(side), point, name, Attached::Renderbuffer { target });
    glNamedFramebufferRenderbuffer (framebuffer, point, target, name)
        => attach(Named(framebuffer), point, name, Attached::Renderbuffer { target });
    glFramebufferTexture | glFramebufferTextureARB | glFramebufferTextureEXT | glFramebufferTextureOES
        (side, point, name, level) => attach(Bound(side), point, name, Attached::Level { level });
    glNamedFramebufferTexture (framebuffer, point, name, level)
        => attach(Named(framebuffer), point, name, Attached::Level { level });
    glFramebufferTexture1D | glFramebufferTexture1DEXT (side, point, target, name, level)
        => attach(Bound(side), point, name, Attached::Image { dimensions: 1, target, level, layer: 0 });
    glFramebufferTexture2D | glFramebufferTexture2DEXT (side, point, target, name, level)
        => attach(Bound(side), point, name, Attached::Image { dimensions: 2, target, level, layer: 0 });
    glFramebufferTexture3D | glFramebufferTexture3DEXT | glFramebufferTexture3DOES
        (side, point, target, name, level, layer)
        => attach(Bound(side), point, name, Attached::Image { dimensions: 3, target, level, layer });
    glFramebufferTextureLayer | glFramebufferTextureLayerARB | glFramebufferTextureLayerEXT
        (side, point, name, level, layer) => attach(Bound(side), point, name, Attached::Layer { level, layer });
    glNamedFramebufferTextureLayer (framebuffer, point, name, level, layer)
        => attach(Named(framebuffer), point, name, Attached::Layer { level, layer });
}

#[inline(always)]
fn attach(framebuffer: FramebufferArgument, point: u32, name: u32, what: Attached) -> Attach {
    Attach { framebuffer, point, name, what }
}

impl Hook for Attach {
    checked!();

    fn track(&self, context: &Context, _: u64) {
        context.forget_framebuffer_state();
    }

    fn needs_images(&self) -> bool {
        true
    }
}

impl Hook for BindRenderbuffer {
    checked!();

    fn track(&self, context: &Context, _: u64) {
        if self.name != 0 {
            context.renderbuffers.get_or_add(self.name).create();
        }
        context.bindings.renderbuffer.set(Some(self.name));
    }
}

/// The extension's command takes names that were never generated.
struct BindAnyRenderbuffer(BindRenderbuffer);

impl Hook for BindAnyRenderbuffer {
    fn track(&self, context: &Context, result: u64) {
        self.0.track(context, result);
    }
}

struct BindFramebuffer {
    target: u32,
    name: u32,
}

impl Hook for BindFramebuffer {
    #[inline]
    fn track(&self, context: &Context, _: u64) {
        let bindings = &context.bindings;
        if self.name != 0 {
            bindings.framebuffers.borrow_mut().entry(self.name).or_default();
        }
        if matches!(self.target, GL_FRAMEBUFFER | GL_DRAW_FRAMEBUFFER) {
            bindings.framebuffer[Side::Draw as usize].set(Some(self.name));
        }
        if matches!(self.target, GL_FRAMEBUFFER | GL_READ_FRAMEBUFFER) {
            bindings.framebuffer[Side::Read as usize].set(Some(self.name));
        }
        context.forget_framebuffer_state();
    }
}

struct ChooseBuffers;

impl Hook for ChooseBuffers {
    fn track(&self, context: &Context, _: u64) {
        context.forget_framebuffer_state();
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}

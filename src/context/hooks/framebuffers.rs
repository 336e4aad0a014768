//! Binding framebuffers and renderbuffers, and attaching images.

use super::Array;
use crate::context::bindings::{Framebuffer, Target};
use crate::context::call::Call;
use crate::context::hook::{self, Hook, Stale};
use crate::context::{Context, draw, explain, findings};
use crate::driver::Function;
use crate::report;
use glvet_core::gl::Command;
use glvet_core::gl::enums::*;
use glvet_core::rules::attachment::FramebufferArgument::{self, Bound, Named};
use glvet_core::rules::attachment::{Attach, Attached};
use glvet_core::rules::binding::BindRenderbuffer;
use glvet_core::rules::{Facts, FramebufferRef, Side};

hooks! {
    glBindRenderbuffer (target, name) => BindRenderbuffer { target, name };
    glBindRenderbufferEXT (target, name) => BindAnyRenderbuffer(BindRenderbuffer { target, name });
    glBindFramebuffer | glBindFramebufferEXT (target, name) => BindFramebuffer { target, name };
    glReadBuffer | glReadBufferNV (_) => ChooseBuffers;
    glNamedFramebufferReadBuffer | glFramebufferReadBufferEXT (_, _) => ChooseBuffers;

    glDrawBuffer (point) => draw_to(Bound(GL_FRAMEBUFFER), move || [point].into_iter());
    glDrawBuffers | glDrawBuffersARB | glDrawBuffersATI | glDrawBuffersEXT | glDrawBuffersNV (count, address)
        => draw_to(Bound(GL_FRAMEBUFFER), move || Array { count, address }.iter());
    glNamedFramebufferDrawBuffer | glFramebufferDrawBufferEXT (name, point) => draw_to(Named(name), move || [point].into_iter());
    glNamedFramebufferDrawBuffers | glFramebufferDrawBuffersEXT (name, count, address)
        => draw_to(Named(name), move || Array { count, address }.iter());
    glDepthMask (writes) => DepthMask(writes);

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

/// Changes the record of a framebuffer object.
fn change(context: &Context, argument: FramebufferArgument, change: impl FnOnce(&mut Framebuffer)) {
    let name = match argument {
        Bound(target) => Side::of(target).and_then(|side| context.cached().bound_framebuffer(side)).unwrap_or(0),
        Named(name) => name,
    };
    context.bindings.framebuffers.borrow_mut().entry(name).and_modify(change);
    context.forget_framebuffer_state();
}

impl Hook for Attach {
    checked!();

    fn track(&self, context: &Context, _: u64) {
        let attached = match self.what {
            Attached::Renderbuffer { .. } => None,
            Attached::Level { level } | Attached::Image { level, .. } | Attached::Layer { level, .. } => {
                context.textures.get(self.name).map(|texture| (texture, level))
            }
        };
        let both = [GL_DEPTH_ATTACHMENT, GL_STENCIL_ATTACHMENT];
        let points = if self.point == GL_DEPTH_STENCIL_ATTACHMENT { &both[..] } else { &[self.point] };
        change(context, self.framebuffer, |framebuffer| {
            let Some(targets) = &mut framebuffer.textures else { return };
            targets.retain(|target| !points.contains(&target.point));
            for (texture, level) in attached.iter() {
                targets.extend(points.iter().map(|&point| Target { point, level: *level, texture: texture.clone() }));
            }
        });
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
        draw::end_pass(context);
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

struct DrawTo<P>(FramebufferArgument, P);

#[inline(always)]
fn draw_to<I: Iterator<Item = u32>>(framebuffer: FramebufferArgument, points: impl Fn() -> I) -> impl Hook {
    DrawTo(framebuffer, points)
}

impl<I: Iterator<Item = u32>, P: Fn() -> I> Hook for DrawTo<P> {
    fn track(&self, context: &Context, _: u64) {
        let chosen = self.1().take(32).fold(0, |chosen, point| chosen | Framebuffer::bit(point));
        change(context, self.0, |framebuffer| framebuffer.draw_buffers = Some(chosen));
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}

struct DepthMask(u8);

impl Hook for DepthMask {
    #[inline]
    fn cannot_fail(&self, _: &Context) -> bool {
        true
    }

    #[inline]
    fn track(&self, context: &Context, _: u64) {
        context.bindings.depth_mask.set(Some(self.0 != 0));
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}

pub fn check_status(context: &Context, call: Call, function: Function) -> u64 {
    hook::run(context, call, function, CheckStatus(call))
}

/// Programs probe with it, so a status that is not complete is only a warning.
struct CheckStatus<'a>(Call<'a>);

impl Hook for CheckStatus<'_> {
    fn track(&self, context: &Context, status: u64) {
        let (call, status) = (self.0, status as u32);
        let framebuffer = match call.command {
            Command::glCheckNamedFramebufferStatus => Some(FramebufferRef::Named(call.argument(0))),
            _ => Side::of(call.argument(0)).map(FramebufferRef::Bound),
        };
        if status != GL_FRAMEBUFFER_COMPLETE
            && report::settings().checks_family("framebuffer-incomplete")
            && let Some(Some(violation)) = context.inspect(|| explain::with_status(context, framebuffer?, status))
        {
            findings::warn(context, call, &violation.into_warning());
        }
    }
}

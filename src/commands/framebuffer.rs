//! Framebuffers: binding them, attaching images, choosing buffers, clearing and blitting.

use super::contents::{self, RENDERS, Touch};
use super::draw::sampling;
use super::fixed_state::Sets;
use crate::context::Context;
use crate::dispatch::{Call, Effect, both, checked, findings, tracked};
use crate::facts::{Cached, Live};
use crate::report;
use crate::state::bindings::Stale;
use crate::state::framebuffer::{Framebuffer, Target};
use glvet_core::gl::enums::*;
use glvet_core::gl::{Format, TextureKind};
use glvet_core::rules::framebuffer::Attachment;
use glvet_core::rules::framebuffer::FramebufferArgument::{self, Bound, Named};
use glvet_core::rules::framebuffer::attachment::{Attach, Attached};
use glvet_core::rules::framebuffer::blit::Blit;
use glvet_core::rules::framebuffer::buffers::Choose;
use glvet_core::rules::framebuffer::buffers::Chosen::{One, Several};
use glvet_core::rules::framebuffer::clear::{self, Clear, ClearBuffer, Invalidate};
use glvet_core::rules::framebuffer::framebuffer_incomplete::{self, READS_AND_DRAWS};
use glvet_core::rules::framebuffer::object::Bind;
use glvet_core::rules::framebuffer::object::FramebufferCall::{Get, GetAttachment, Set, Status};
use glvet_core::rules::framebuffer::{FramebufferFacts, FramebufferRef, Side};
use glvet_core::rules::{Choices, Stop};

commands! {
    glBindFramebuffer (target, name) => both(Bind { target, name });
    // The extension's command takes any name, and its framebuffers are shared.
    glBindFramebufferEXT (target, name) => tracked(Bind { target, name });

    glReadBuffer | glReadBufferNV (buffer) => checked(Choose(Bound(GL_READ_FRAMEBUFFER), One(buffer))).and(ChooseSource);
    glNamedFramebufferReadBuffer (name, buffer) => checked(Choose(Named(name), One(buffer))).and(ChooseSource);
    glFramebufferReadBufferEXT | glReadBufferIndexedEXT | glFramebufferShadingRateEXT | glFramebufferPixelLocalStorageSizeEXT (..)
        => tracked(ChooseSource);
    glDrawBuffer (buffer) => both(Choose(Bound(GL_FRAMEBUFFER), One(buffer)));
    glDrawBuffers | glDrawBuffersNV (count, list[count]) => both(Choose(Bound(GL_FRAMEBUFFER), Several(count, list)));
    glNamedFramebufferDrawBuffer (name, buffer) => both(Choose(Named(name), One(buffer)));
    glNamedFramebufferDrawBuffers (name, count, list[count]) => both(Choose(Named(name), Several(count, list)));
    glFramebufferDrawBufferEXT (name, buffer) => tracked(Choose(Named(name), One(buffer)));
    glFramebufferDrawBuffersEXT (name, count, list[count]) => tracked(Choose(Named(name), Several(count, list)));
    glDepthMask (writes) => tracked(DepthMask(writes));

    glFramebufferRenderbuffer (side, point, target, name)
        => both(attach(Bound(side), point, name, Attached::Renderbuffer { target }));
    glNamedFramebufferRenderbuffer (framebuffer, point, target, name)
        => both(attach(Named(framebuffer), point, name, Attached::Renderbuffer { target }));
    glFramebufferTexture
        (side, point, name, level) => both(attach(Bound(side), point, name, Attached::Level { level }));
    glNamedFramebufferTexture (framebuffer, point, name, level)
        => both(attach(Named(framebuffer), point, name, Attached::Level { level }));
    glFramebufferTexture1D (side, point, target, name, level)
        => both(attach(Bound(side), point, name, Attached::Image { dimensions: 1, target, level, layer: 0 }));
    glFramebufferTexture2D (side, point, target, name, level)
        => both(attach(Bound(side), point, name, Attached::Image { dimensions: 2, target, level, layer: 0 }));
    glFramebufferTexture3D | glFramebufferTexture3DOES
        (side, point, target, name, level, layer)
        => both(attach(Bound(side), point, name, Attached::Image { dimensions: 3, target, level, layer }));
    glFramebufferTextureLayer
        (side, point, name, level, layer) => both(attach(Bound(side), point, name, Attached::Layer { level, layer }));
    glNamedFramebufferTextureLayer (framebuffer, point, name, level, layer)
        => both(attach(Named(framebuffer), point, name, Attached::Layer { level, layer }));
    // These have errors of their own.
    glFramebufferTexture2DMultisampleEXT | glFramebufferTexture2DMultisampleIMG | glFramebufferTexture2DDownsampleIMG
        (side, point, target, name, level, ..)
        => tracked(attach(Bound(side), point, name, Attached::Image { dimensions: 2, target, level, layer: 0 }));
    glFramebufferTextureMultiviewOVR | glFramebufferTextureLayerDownsampleIMG (side, point, name, level, layer, ..)
        => tracked(attach(Bound(side), point, name, Attached::Layer { level, layer }));
    glFramebufferTextureMultisampleMultiviewOVR (side, point, name, level, _, layer, _)
        => tracked(attach(Bound(side), point, name, Attached::Layer { level, layer }));
    glFramebufferTextureFaceARB (side, point, name, level, target)
        => tracked(attach(Bound(side), point, name, Attached::Image { dimensions: 2, target, level, layer: 0 }));

    glCheckFramebufferStatus (target) => checked(Status { name: 0, target }).and(CheckStatus(Side::of(target).map(FramebufferRef::Bound)));
    glCheckNamedFramebufferStatus (name, target) => checked(Status { name, target }).and(CheckStatus(Some(FramebufferRef::Named(name))));
    glFramebufferParameteri (target, parameter, value) => checked(Set { framebuffer: Bound(target), parameter, value }).and(Sets(parameter));
    glNamedFramebufferParameteri (name, parameter, value) => checked(Set { framebuffer: Named(name), parameter, value }).and(Sets(parameter));
    glGetFramebufferParameteriv (target, parameter, _) => checked(Get { framebuffer: Bound(target), parameter });
    glGetNamedFramebufferParameteriv (name, parameter, _) => checked(Get { framebuffer: Named(name), parameter });
    glGetFramebufferAttachmentParameteriv (target, point, parameter, _)
        => checked(GetAttachment { framebuffer: Bound(target), point, parameter });
    glGetNamedFramebufferAttachmentParameteriv (name, point, parameter, _)
        => checked(GetAttachment { framebuffer: Named(name), point, parameter });

    glClear (mask) => checked(Clear(mask)).and(RENDERS);
    glClearBufferfv (buffer, index, _) => checked(clear(None, buffer, index, clear::OF_FLOATS)).and(RENDERS);
    glClearBufferiv (buffer, index, _) => checked(clear(None, buffer, index, clear::OF_INTEGERS)).and(RENDERS);
    glClearBufferuiv (buffer, index, _) => checked(clear(None, buffer, index, clear::OF_UNSIGNED)).and(RENDERS);
    glClearBufferfi (buffer, index, _, _) => checked(clear(None, buffer, index, clear::OF_PAIRS)).and(RENDERS);
    glClearNamedFramebufferfv (name, buffer, index, _) => checked(clear(Some(name), buffer, index, clear::OF_FLOATS)).and(Touch::Render(FramebufferRef::Named(name)));
    glClearNamedFramebufferiv (name, buffer, index, _) => checked(clear(Some(name), buffer, index, clear::OF_INTEGERS)).and(Touch::Render(FramebufferRef::Named(name)));
    glClearNamedFramebufferuiv (name, buffer, index, _) => checked(clear(Some(name), buffer, index, clear::OF_UNSIGNED)).and(Touch::Render(FramebufferRef::Named(name)));
    glClearNamedFramebufferfi (name, buffer, index, _, _) => checked(clear(Some(name), buffer, index, clear::OF_PAIRS)).and(Touch::Render(FramebufferRef::Named(name)));
    glInvalidateFramebuffer | glDiscardFramebufferEXT (target, count, points[count])
        => both(Invalidate { framebuffer: Bound(target), count, points, size: None });
    glInvalidateNamedFramebufferData (name, count, points[count]) => both(Invalidate { framebuffer: Named(name), count, points, size: None });
    glInvalidateSubFramebuffer (target, count, points[count], _, _, width, height)
        => both(Invalidate { framebuffer: Bound(target), count, points, size: Some([width, height]) });
    glInvalidateNamedFramebufferSubData (name, count, points[count], _, _, width, height)
        => both(Invalidate { framebuffer: Named(name), count, points, size: Some([width, height]) });

    glBlitFramebuffer | glBlitFramebufferANGLE (x0, y0, x1, y1, to_x0, to_y0, to_x1, to_y1, mask, filter)
        => both(blit(READS_AND_DRAWS.0, [x0, y0, x1, y1], [to_x0, to_y0, to_x1, to_y1], mask, filter));
    glBlitNamedFramebuffer (read, draw, x0, y0, x1, y1, to_x0, to_y0, to_x1, to_y1, mask, filter)
        => both(blit([read, draw].map(FramebufferRef::Named), [x0, y0, x1, y1], [to_x0, to_y0, to_x1, to_y1], mask, filter));
}

#[inline(always)]
fn blit([read, draw]: [FramebufferRef; 2], from: [i32; 4], to: [i32; 4], mask: u32, filter: u32) -> Blit {
    Blit { read, draw, from, to, mask, filter }
}

#[inline(always)]
fn clear(name: Option<u32>, buffer: u32, index: i32, buffers: Choices) -> ClearBuffer {
    ClearBuffer {
        framebuffer: name.map_or(FramebufferRef::Bound(Side::Draw), FramebufferRef::Named),
        buffer,
        index,
        buffers,
    }
}

#[inline(always)]
fn attach(framebuffer: FramebufferArgument, point: u32, name: u32, what: Attached) -> Attach {
    Attach { framebuffer, point, name, what }
}

/// Changes the record of a framebuffer object.
fn change(context: &Context, argument: FramebufferArgument, change: impl FnOnce(&mut Framebuffer)) {
    let name = match argument {
        Bound(target) => Side::of(target).and_then(|side| Cached::of(context).bound_framebuffer(side)).unwrap_or(0),
        Named(name) => name,
    };
    context.bindings.framebuffers.borrow_mut().entry(name).and_modify(change);
    context.bindings.forget_framebuffer_state();
}

impl Effect for Attach {
    fn track(&self, context: &Context, _: Call, _: u64) {
        let attached = match self.what {
            Attached::Renderbuffer { .. } => None,
            Attached::Level { level } | Attached::Image { level, .. } | Attached::Layer { level, .. } => {
                context.textures.get(self.name).map(|texture| (texture, level))
            }
        };
        let is_layered = matches!(self.what, Attached::Level { .. });
        let both = [GL_DEPTH_ATTACHMENT, GL_STENCIL_ATTACHMENT];
        let points = if self.point == GL_DEPTH_STENCIL_ATTACHMENT { &both[..] } else { &[self.point] };
        change(context, self.framebuffer, |framebuffer| {
            let Some(targets) = &mut framebuffer.textures else { return };
            targets.retain(|target| !points.contains(&target.point));
            for (texture, level) in attached.iter() {
                targets.extend(points.iter().map(|&point| Target {
                    point,
                    level: *level,
                    is_layered,
                    texture: texture.clone(),
                }));
            }
        });
    }
}

impl Effect for Bind {
    #[inline]
    fn track(&self, context: &Context, _: Call, _: u64) {
        sampling::end_pass(context);
        let bindings = &context.bindings;
        if self.name != 0 {
            context.framebuffers.get_or_add(self.name).create();
            bindings.framebuffers.borrow_mut().entry(self.name).or_default();
        }
        if matches!(self.target, GL_FRAMEBUFFER | GL_DRAW_FRAMEBUFFER) {
            bindings.framebuffer[Side::Draw as usize].set(Some(self.name));
        }
        if matches!(self.target, GL_FRAMEBUFFER | GL_READ_FRAMEBUFFER) {
            bindings.framebuffer[Side::Read as usize].set(Some(self.name));
        }
        context.bindings.forget_framebuffer_state();
    }
}

struct ChooseSource;

impl Effect for ChooseSource {
    fn track(&self, context: &Context, _: Call, _: u64) {
        context.bindings.forget_framebuffer_state();
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}

impl Effect for Choose {
    fn track(&self, context: &Context, _: Call, _: u64) {
        let chosen = match self.1 {
            One(point) => Framebuffer::bit(point),
            Several(_, list) => list.iter().take(32).fold(0, |chosen, point| chosen | Framebuffer::bit(point)),
        };
        change(context, self.0, |framebuffer| framebuffer.draw_buffers = Some(chosen));
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}

struct DepthMask(u8);

impl Effect for DepthMask {
    #[inline]
    fn track_if_certain(&self, context: &Context) -> bool {
        context.bindings.depth_mask.set(Some(self.0 != 0));
        true
    }

    #[inline]
    fn track(&self, context: &Context, _: Call, _: u64) {
        self.track_if_certain(context);
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}

/// Programs probe with it, so a status that is not complete is only a warning.
struct CheckStatus(Option<FramebufferRef>);

impl Effect for CheckStatus {
    fn track(&self, context: &Context, call: Call, status: u64) {
        context.bindings.has_checked_status.set(true);
        let status = status as u32;
        // The second is how a program asks whether it has a window.
        if !matches!(status, GL_FRAMEBUFFER_COMPLETE | GL_FRAMEBUFFER_UNDEFINED)
            && report::settings().checks(&framebuffer_incomplete::Other)
            && let Some(framebuffer) = self.0
            && let Some(Err(Stop::Violation(violation))) =
                context.inspect(|| framebuffer_incomplete::has_status(&Live::of(context), framebuffer, status))
        {
            findings::warn(context, call, &violation.into_warning());
        }
    }
}

impl Effect for Invalidate {
    fn track(&self, context: &Context, call: Call, _: u64) {
        let gl = Live::cached(context);
        if context.checks.review
            && self.size.is_none()
            && let Ok((framebuffer, _)) = self.framebuffer.resolve(&gl)
        {
            let is_listed = |point| self.points.iter().any(|listed| listed == point);
            // Contents are followed for a texture as a whole, and these may be a level, or one half of two.
            let is_whole = |attachment: &Attachment| {
                let has_stencil =
                    attachment.image.and_then(|image| Format::of(image.format)).is_none_or(Format::has_stencil);
                attachment.kind == Some(TextureKind::D2) && attachment.level == 0 && !has_stencil
            };
            let is_wanted = |attachment: &Attachment| is_listed(attachment.point) && is_whole(attachment);
            contents::attached(context, framebuffer, is_wanted, |_, contents| {
                contents.empty(call.footprint(context), true)
            });
        }
    }
}

impl Effect for Blit {
    fn track(&self, context: &Context, call: Call, _: u64) {
        Touch::Render(self.draw).track(context, call, 0);
    }
}

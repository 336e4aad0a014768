//! Facts about what a draw writes.

use super::{Live, Lookup};
use crate::state::framebuffer::{Framebuffer, Target};
use glvet_core::gl::enums::*;
use glvet_core::gl::{Feature, Format, ObjectKind};
use glvet_core::rules::draw::texture_incomplete;
use glvet_core::rules::framebuffer::{FramebufferFacts, FramebufferRef, Side};
use glvet_core::rules::texture::{TextureFacts, TextureRef};

impl<const LIVE: bool> Lookup<'_, LIVE> {
    /// Visits the record of the bound draw framebuffer, which has this name, with its textures known.
    pub fn with_draw_framebuffer<T>(&self, name: u32, visit: impl FnOnce(&Framebuffer) -> T) -> Option<T> {
        let (context, framebuffers) = (self.context, &self.context.bindings.framebuffers);
        let is_known = framebuffers.borrow().get(&name).is_some_and(|framebuffer| framebuffer.textures.is_some());
        self.fact(is_known.then_some(()), || {
            let attachments = Live::of(context).attachments(FramebufferRef::Bound(Side::Draw))?;
            let textures = attachments.into_iter().filter(|attachment| attachment.object.kind == ObjectKind::Texture);
            let targets = textures.filter_map(|a| {
                Some(Target {
                    point: a.point,
                    level: a.level,
                    is_layered: a.is_layered,
                    texture: context.textures.get(a.object.name)?,
                })
            });
            framebuffers.borrow_mut().entry(name).or_default().textures = Some(targets.collect());
            context.bindings.draw_targets.take();
            Some(())
        })?;
        framebuffers.borrow().get(&name).map(visit)
    }

    /// Whether a draw writes what `texture`, which is attached to `point`, gives when sampled.
    pub fn writes(
        &self,
        framebuffer: u32,
        (point, level): (u32, i32),
        on_unit: &Self,
        texture: TextureRef,
    ) -> Option<bool> {
        let reads_stencil = || {
            let format = Format::of(on_unit.image(texture, 0, level)?.format)?;
            texture_incomplete::reads_stencil(on_unit, texture, format).ok()
        };
        let writes = match point {
            GL_DEPTH_ATTACHMENT => !reads_stencil()? && self.writes_depth()?,
            GL_STENCIL_ATTACHMENT => reads_stencil()? && self.fact(None, || self.writes_stencil())?,
            _ => self.writes_attachment(framebuffer, point)?,
        };
        Some(writes && !self.fact(None, || self.discards_fragments())?)
    }

    fn writes_depth(&self) -> Option<bool> {
        if !self.is_live() && self.context.bindings.depth_mask.get() == Some(false) {
            return Some(false);
        }
        let driver = &self.context.driver;
        self.fact(None, || Some(driver.integer(GL_DEPTH_WRITEMASK)? != 0 && driver.is_enabled(GL_DEPTH_TEST)?))
    }

    fn writes_attachment(&self, framebuffer: u32, point: u32) -> Option<bool> {
        let chosen = self.context.bindings.framebuffers.borrow().get(&framebuffer)?.draw_buffers;
        if !self.is_live() && chosen.is_some_and(|chosen| chosen & Framebuffer::bit(point) == 0) {
            return Some(false);
        }
        let live = Live::of(self.context);
        self.fact(None, || match live.draw_buffers()?.iter().position(|&buffer| buffer == point) {
            Some(index) => live.writes_color(index as u32),
            None => Some(false),
        })
    }

    pub fn writes_stencil(&self) -> Option<bool> {
        let driver = &self.context.driver;
        let operations = [
            GL_STENCIL_FAIL,
            GL_STENCIL_PASS_DEPTH_FAIL,
            GL_STENCIL_PASS_DEPTH_PASS,
            GL_STENCIL_BACK_FAIL,
            GL_STENCIL_BACK_PASS_DEPTH_FAIL,
            GL_STENCIL_BACK_PASS_DEPTH_PASS,
        ];
        let changes = || operations.into_iter().any(|operation| driver.unsigned(operation) != Some(GL_KEEP));
        let has_bits = || {
            [GL_STENCIL_WRITEMASK, GL_STENCIL_BACK_WRITEMASK].into_iter().any(|mask| driver.integer(mask) != Some(0))
        };
        Some(driver.is_enabled(GL_STENCIL_TEST)? && has_bits() && changes())
    }

    pub fn discards_fragments(&self) -> Option<bool> {
        if self.context.device.has(Feature::RasterizerDiscard) {
            self.context.driver.is_enabled(GL_RASTERIZER_DISCARD)
        } else {
            Some(false)
        }
    }
}

//! A framebuffer of glvet's own that lasts, on which a draw leaves a mark wherever a fragment passes.

use super::Scope;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Area, ObjectKind};

/// It has a copy of the depth and the stencil of one of the program's framebuffers.
pub struct Sheet {
    framebuffer: u32,
    images: [u32; 2],
    pub area: Area,
    /// `GL_NONE` if it has neither.
    pub depth_format: u32,
}

fn bits_of(depth_format: u32) -> u32 {
    match depth_format {
        GL_NONE => 0,
        GL_STENCIL_INDEX8 => GL_STENCIL_BUFFER_BIT,
        GL_DEPTH24_STENCIL8 | GL_DEPTH32F_STENCIL8 => GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT,
        _ => GL_DEPTH_BUFFER_BIT,
    }
}

impl Scope<'_> {
    pub fn make_sheet(&self, area: Area, depth_format: u32) -> Option<Sheet> {
        self.tools.blit?;
        let (scope, before) = (self.inner(), self.rebindable(GL_RENDERBUFFER_BINDING, ObjectKind::Renderbuffer)?);
        let mut sheet = Sheet { framebuffer: 0, images: [0; 2], area, depth_format };
        call!(self.tools.make_framebuffers, 1, &raw mut sheet.framebuffer);
        call!(self.tools.make_renderbuffers, 2, sheet.images.as_mut_ptr());
        scope.bind_framebuffer(GL_DRAW_FRAMEBUFFER, sheet.framebuffer)?;
        afterwards!(scope, bind_renderbuffer, GL_RENDERBUFFER, before);
        let depth_point = match bits_of(depth_format) {
            GL_DEPTH_BUFFER_BIT => GL_DEPTH_ATTACHMENT,
            GL_STENCIL_BUFFER_BIT => GL_STENCIL_ATTACHMENT,
            _ => GL_DEPTH_STENCIL_ATTACHMENT,
        };
        let parts = [(GL_COLOR_ATTACHMENT0, GL_RGBA8), (depth_point, depth_format)].into_iter().zip(sheet.images);
        for ((point, format), image) in parts.filter(|((_, format), _)| *format != GL_NONE) {
            call!(self.tools.bind_renderbuffer, GL_RENDERBUFFER, image);
            call!(self.tools.renderbuffer_storage, GL_RENDERBUFFER, format, area.width, area.height);
            call!(self.tools.attach_renderbuffer, GL_DRAW_FRAMEBUFFER, point, GL_RENDERBUFFER, image);
        }
        Some(sheet)
    }

    pub fn delete_sheet(&self, sheet: Sheet) -> Option<()> {
        call!(self.tools.delete_framebuffers, 1, &raw const sheet.framebuffer);
        call!(self.tools.delete_renderbuffers, 2, sheet.images.as_ptr());
        Some(())
    }

    /// From the draw framebuffer.
    pub fn copy_depth(&self, sheet: &Sheet, area: Area) -> Option<()> {
        let (scope, [right, top], bits) =
            (self.inner(), [area.x + area.width, area.y + area.height], bits_of(sheet.depth_format));
        if bits != 0 && area.pixels() > 0 {
            scope.bind_framebuffer(GL_READ_FRAMEBUFFER, self.driver.unsigned(GL_FRAMEBUFFER_BINDING)?)?;
            scope.bind_framebuffer(GL_DRAW_FRAMEBUFFER, sheet.framebuffer)?;
            [GL_SCISSOR_TEST, GL_RASTERIZER_DISCARD]
                .into_iter()
                .try_for_each(|capability| scope.disable(capability))?;
            call!(self.tools.blit, area.x, area.y, right, top, area.x, area.y, right, top, bits, GL_NEAREST);
        }
        Some(())
    }

    /// Sends draws to a part of the sheet, which is made white. They write nothing until [`Self::mark_in`].
    pub fn draw_to_sheet(&self, sheet: &Sheet, area: Area) -> Option<()> {
        self.bind_framebuffer(GL_DRAW_FRAMEBUFFER, sheet.framebuffer)?;
        self.is_complete()?.then_some(())?;
        self.cut_to(area)?;
        self.write_colors(true)?;
        call!(self.tools.clear_buffer, GL_COLOR, 0, [1.0; 4].as_ptr());
        self.write_nothing()?;
        self.disable_any(GL_COLOR_LOGIC_OP)?;
        self.blend_to_zero()
    }

    /// Makes each fragment set one component to zero.
    pub fn mark_in(&self, component: usize) -> Option<()> {
        self.write_colors(false)?;
        let [red, green, blue, alpha] = [0, 1, 2, 3].map(|own| u8::from(own == component));
        call!(self.tools.color_mask, red, green, blue, alpha);
        Some(())
    }

    /// Has the scissor test let only this area through.
    pub fn cut_to(&self, area: Area) -> Option<()> {
        let ([x, y, width, height], has_several) =
            (self.driver.integers(GL_SCISSOR_BOX)?, self.device.defines(GL_MAX_VIEWPORTS));
        if has_several {
            afterwards!(self, indexed_scissor, 0, x, y, width, height);
            call!(self.tools.indexed_scissor, 0, area.x, area.y, area.width, area.height);
        } else {
            afterwards!(self, scissor, x, y, width, height);
            call!(self.tools.scissor, area.x, area.y, area.width, area.height);
        }
        self.enable(GL_SCISSOR_TEST, has_several)
    }

    fn enable(&self, capability: u32, has_several: bool) -> Option<()> {
        match (self.driver.is_enabled(capability)?, has_several) {
            (true, _) => {}
            (false, true) => {
                afterwards!(self, disable_indexed, capability, 0);
                call!(self.tools.enable_indexed, capability, 0);
            }
            (false, false) => {
                afterwards!(self, disable, capability);
                call!(self.tools.enable, capability);
            }
        }
        Some(())
    }

    fn blend_to_zero(&self) -> Option<()> {
        let queries = [
            GL_BLEND_SRC_RGB,
            GL_BLEND_DST_RGB,
            GL_BLEND_SRC_ALPHA,
            GL_BLEND_DST_ALPHA,
            GL_BLEND_EQUATION_RGB,
            GL_BLEND_EQUATION_ALPHA,
        ];
        let [source, target, source_alpha, target_alpha, equation, alpha_equation] =
            queries.map(|query| self.driver.unsigned(query).unwrap_or(GL_NONE));
        // An advanced equation could not be put back this way.
        (GL_FUNC_ADD..=GL_FUNC_REVERSE_SUBTRACT).contains(&equation).then_some(())?;
        if self.tools.indexed_blend_function.is_some() {
            afterwards!(self, indexed_blend_function, 0, source, target, source_alpha, target_alpha);
            afterwards!(self, indexed_blend_equation, 0, equation, alpha_equation);
            call!(self.tools.indexed_blend_function, 0, GL_ZERO, GL_ZERO, GL_ZERO, GL_ZERO);
            call!(self.tools.indexed_blend_equation, 0, GL_FUNC_ADD, GL_FUNC_ADD);
        } else {
            afterwards!(self, blend_function, source, target, source_alpha, target_alpha);
            afterwards!(self, blend_equation, equation, alpha_equation);
            call!(self.tools.blend_function, GL_ZERO, GL_ZERO, GL_ZERO, GL_ZERO);
            call!(self.tools.blend_equation, GL_FUNC_ADD, GL_FUNC_ADD);
        }
        self.enable(GL_BLEND, self.device.has(glvet_core::gl::Feature::IndexedColorMask))
    }
}

//! Queries about textures, samplers and framebuffers.

use super::Driver;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Extent, Image, Object, ObjectKind, TextureKind};
use glvet_core::rules::texture::SampleCounts;

impl Driver {
    pub fn compressed_formats(&self) -> Option<Vec<u32>> {
        let mut formats = vec![0_u32; self.integer(GL_NUM_COMPRESSED_TEXTURE_FORMATS)?.try_into().ok()?];
        call!(self.get_integer, GL_COMPRESSED_TEXTURE_FORMATS, formats.as_mut_ptr().cast());
        Some(formats)
    }

    pub fn format_parameter(&self, target: u32, format: u32, parameter: u32) -> Option<i32> {
        ask!(self.get_format, target, format, parameter, 1)
    }

    pub fn sample_counts(&self, target: u32, format: u32) -> Option<SampleCounts> {
        let mut counts = SampleCounts::default();
        let listed = self.format_parameter(target, format, GL_NUM_SAMPLE_COUNTS)?.min(counts.0.len() as i32);
        if listed > 0 {
            call!(self.get_format, target, format, GL_SAMPLES, listed, counts.0.as_mut_ptr());
        }
        Some(counts)
    }

    pub fn texture_parameter(&self, kind: TextureKind, parameter: u32) -> Option<i32> {
        ask!(self.get_bound_texture, kind.target(), parameter)
    }

    /// Any name may be given.
    pub fn texture_kind(&self, name: u32) -> Option<TextureKind> {
        self.get_named_texture?;
        self.exists(ObjectKind::Texture.named(name)).filter(|&exists| exists)?;
        TextureKind::of(ask!(self.get_named_texture, name, GL_TEXTURE_TARGET)? as u32)
    }

    pub fn level_parameter(&self, target: u32, level: i32, parameter: u32) -> Option<i32> {
        ask!(self.get_level, target, level, parameter)
    }

    /// An image with no texels cannot be told from none.
    pub fn image(&self, target: u32, level: i32, has_borders: bool) -> Option<Image> {
        let get = |parameter| self.level_parameter(target, level, parameter);
        let size = Extent([get(GL_TEXTURE_WIDTH)?, get(GL_TEXTURE_HEIGHT)?, get(GL_TEXTURE_DEPTH)?]);
        if size.is_empty() {
            return Some(Image::UNDEFINED);
        }
        let border = if has_borders { get(GL_TEXTURE_BORDER)? } else { 0 };
        Some(Image { size, border, format: get(GL_TEXTURE_INTERNAL_FORMAT)? as u32 })
    }

    pub fn renderbuffer_parameter(&self, parameter: u32) -> Option<i32> {
        ask!(self.get_renderbuffer, GL_RENDERBUFFER, parameter)
    }

    pub fn attachment_parameter(&self, target: u32, point: u32, parameter: u32) -> Option<i32> {
        ask!(self.get_attachment, target, point, parameter)
    }

    pub fn named_attachment_parameter(&self, framebuffer: u32, point: u32, parameter: u32) -> Option<i32> {
        ask!(self.get_named_attachment, framebuffer, point, parameter)
    }

    /// `name` takes the place of what is bound to `target`. Debug output must be off; see [`Self::quietly`].
    pub fn framebuffer_status(&self, target: u32, name: Option<u32>) -> Option<u32> {
        Some(match name {
            Some(name) => call!(self.check_named_framebuffer, name, target),
            None => call!(self.check_framebuffer, target),
        })
    }

    /// Whether any colour component is written, for one draw buffer or for all.
    pub fn writes_color(&self, draw_buffer: Option<u32>) -> Option<bool> {
        let mut mask = [0; 4];
        match draw_buffer {
            Some(index) => call!(self.get_indexed_integer, GL_COLOR_WRITEMASK, index, mask.as_mut_ptr()),
            None => call!(self.get_integer, GL_COLOR_WRITEMASK, mask.as_mut_ptr()),
        }
        Some(mask != [0; 4])
    }

    /// Any name may be given.
    pub fn sampler_parameter(&self, name: u32, parameter: u32) -> Option<i32> {
        self.exists(ObjectKind::Sampler.named(name)).filter(|&exists| exists)?;
        ask!(self.get_sampler, name, parameter)
    }

    /// Runs `query` with another texture unit active.
    pub fn on_unit<T>(&self, unit: u32, query: impl FnOnce() -> Option<T>) -> Option<T> {
        let previous = self.unsigned(GL_ACTIVE_TEXTURE)?;
        if previous == GL_TEXTURE0 + unit {
            return query();
        }
        call!(self.for_change(self.active_texture), GL_TEXTURE0 + unit);
        let answer = query();
        call!(self.active_texture, previous);
        answer
    }

    /// Runs `query` with a texture, buffer or renderbuffer bound to `target`, and then puts back what was
    /// there. That cannot be done for an object which has been deleted meanwhile, so then it gives `None`.
    pub fn with_bound<T>(
        &self,
        object: Object,
        target: u32,
        binding: u32,
        query: impl FnOnce() -> Option<T>,
    ) -> Option<T> {
        let bind = match object.kind {
            ObjectKind::Texture => self.for_change(self.bind_texture),
            ObjectKind::Buffer => self.bind_buffer,
            _ => self.bind_renderbuffer,
        };
        let previous = self.unsigned(binding)?;
        if !self.exists(object)? || (previous != 0 && !self.exists(object.kind.named(previous))?) {
            return None;
        }
        call!(bind, target, object.name);
        let answer = query();
        call!(bind, target, previous);
        answer
    }
}

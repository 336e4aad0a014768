//! Reading framebuffers and textures.

use super::Scope;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Area, Encoding, Feature, ObjectKind, Pixels};

const MAX_BYTES: usize = 256 << 20;

fn format_and_type(encoding: Encoding) -> (u32, u32) {
    match encoding {
        Encoding::Bytes => (GL_RGBA, GL_UNSIGNED_BYTE),
        Encoding::Floats | Encoding::Fractions => (GL_RGBA, GL_FLOAT),
        Encoding::Signed => (GL_RGBA_INTEGER, GL_INT),
        Encoding::Unsigned => (GL_RGBA_INTEGER, GL_UNSIGNED_INT),
        Encoding::Depth => (GL_DEPTH_COMPONENT, GL_UNSIGNED_INT),
        Encoding::Stencil => (GL_STENCIL_INDEX, GL_UNSIGNED_BYTE),
    }
}

impl Scope<'_> {
    /// Makes the pack state plain, and gives memory that is filled with `fill`.
    fn room(&self, area: Area, encoding: Encoding, fill: u8) -> Option<Pixels> {
        let bytes = Some(area.pixels() * encoding.bytes()).filter(|&bytes| bytes <= MAX_BYTES)?;
        if self.device.defines(GL_PIXEL_PACK_BUFFER_BINDING) {
            self.bind_buffer(GL_PIXEL_PACK_BUFFER, GL_PIXEL_PACK_BUFFER_BINDING, 0)?;
        }
        let zeros =
            [GL_PACK_ROW_LENGTH, GL_PACK_SKIP_PIXELS, GL_PACK_SKIP_ROWS, GL_PACK_SWAP_BYTES, GL_PACK_INVERT_MESA];
        for (parameter, plain) in zeros.map(|parameter| (parameter, 0)).into_iter().chain([(GL_PACK_ALIGNMENT, 1)]) {
            let before = if self.device.defines(parameter) { self.driver.integer(parameter)? } else { plain };
            if before != plain {
                afterwards!(self, pixel_store, parameter, before);
                call!(self.tools.pixel_store, parameter, plain);
            }
        }
        Some(Pixels { area, encoding, data: vec![fill; bytes] })
    }

    pub fn bind_framebuffer(&self, target: u32, name: u32) -> Option<()> {
        let binding = if target == GL_READ_FRAMEBUFFER { GL_READ_FRAMEBUFFER_BINDING } else { GL_FRAMEBUFFER_BINDING };
        let before = self.driver.unsigned(binding)?;
        if before != name {
            afterwards!(self, bind_framebuffer, target, before);
            call!(self.tools.bind_framebuffer, target, name);
        }
        Some(())
    }

    /// Reads from the draw framebuffer. `buffer` is `None` for depth and stencil. Where the framebuffer ends, most
    /// drivers leave `fill`.
    pub fn read(&self, buffer: Option<u32>, area: Area, encoding: Encoding, fill: u8) -> Option<Pixels> {
        let scope = self.inner();
        if self.device.has(Feature::ReadFramebuffer) {
            scope.bind_framebuffer(GL_READ_FRAMEBUFFER, self.driver.unsigned(GL_FRAMEBUFFER_BINDING)?)?;
        }
        if let Some(buffer) = buffer.filter(|_| self.tools.read_buffer.is_some()) {
            let before = self.driver.unsigned(GL_READ_BUFFER)?;
            if before != buffer {
                afterwards!(scope, read_buffer, before);
                call!(self.tools.read_buffer, buffer);
            }
        }
        let (mut pixels, (format, kind)) = (scope.room(area, encoding, fill)?, format_and_type(encoding));
        call!(self.tools.read_pixels, area.x, area.y, area.width, area.height, format, kind, pixels.data.as_mut_ptr());
        Some(pixels)
    }

    /// The same for a colour buffer of this format that has several samples.
    pub fn read_resolved(&self, buffer: u32, format: u32, area: Area, encoding: Encoding) -> Option<Pixels> {
        let (scope, [right, top]) = (self.inner(), [area.x + area.width, area.y + area.height]);
        scope.bind_framebuffer(GL_READ_FRAMEBUFFER, self.driver.unsigned(GL_FRAMEBUFFER_BINDING)?)?;
        let before = self.driver.unsigned(GL_READ_BUFFER)?;
        afterwards!(scope, read_buffer, before);
        call!(self.tools.read_buffer, buffer);
        let resolving = scope.inner();
        resolving.new_framebuffer()?;
        resolving.attach_scratch(GL_COLOR_ATTACHMENT0, format, right, top)?;
        [GL_SCISSOR_TEST, GL_RASTERIZER_DISCARD]
            .into_iter()
            .try_for_each(|capability| resolving.disable(capability))?;
        call!(self.tools.blit, area.x, area.y, right, top, area.x, area.y, right, top, GL_COLOR_BUFFER_BIT, GL_NEAREST);
        resolving.read(Some(GL_COLOR_ATTACHMENT0), area, encoding, 0)
    }

    /// Reads from a framebuffer that may not be bound, and may have been deleted.
    pub fn read_from(&self, framebuffer: u32, buffer: u32, area: Area, encoding: Encoding) -> Option<Pixels> {
        self.device.has(Feature::ReadFramebuffer).then_some(())?;
        (framebuffer == 0 || self.driver.exists(ObjectKind::Framebuffer.named(framebuffer))?).then_some(())?;
        let scope = self.inner();
        scope.bind_framebuffer(GL_DRAW_FRAMEBUFFER, framebuffer)?;
        scope.is_complete()?.then(|| scope.read(Some(buffer), area, encoding, 0))?
    }

    /// Reads a level of the 2D texture on the active unit, which has this name and this size.
    pub fn read_texture(&self, name: u32, level: i32, area: Area, encoding: Encoding) -> Option<Pixels> {
        let scope = self.inner();
        if self.tools.get_texture_image.is_none() {
            scope.new_framebuffer()?;
            call!(self.tools.attach_texture, GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, name, level);
            return scope.is_complete()?.then(|| scope.read(Some(GL_COLOR_ATTACHMENT0), area, encoding, 0))?;
        }
        let (mut pixels, (format, kind)) = (scope.room(area, encoding, 0)?, format_and_type(encoding));
        call!(self.tools.get_texture_image, GL_TEXTURE_2D, level, format, kind, pixels.data.as_mut_ptr());
        Some(pixels)
    }

    fn new_framebuffer(&self) -> Option<()> {
        // That is OpenGL 3.0 or OpenGL ES 3.0.
        self.tools.clear_buffer?;
        let mut name = 0;
        call!(self.tools.make_framebuffers, 1, &raw mut name);
        afterwards!(self, delete_framebuffers, 1, &raw const name);
        self.bind_framebuffer(GL_DRAW_FRAMEBUFFER, name)
    }

    pub(super) fn is_complete(&self) -> Option<bool> {
        Some(self.driver.framebuffer_status(GL_DRAW_FRAMEBUFFER, None)? == GL_FRAMEBUFFER_COMPLETE)
    }

    /// Sends draws to a new image of this size and colour. Gives the way to read it.
    pub fn draw_to_scratch(&self, Area { width, height, .. }: Area, colour: [f32; 4]) -> Option<Encoding> {
        let has_floats = self.device.has(Feature::RenderFloat);
        let (format, encoding) = if has_floats { (GL_RGBA32F, Encoding::Floats) } else { (GL_RGBA8, Encoding::Bytes) };
        (width as usize * height as usize * encoding.bytes() <= MAX_BYTES).then_some(())?;
        self.new_framebuffer()?;
        self.attach_scratch(GL_COLOR_ATTACHMENT0, format, width, height)?;
        self.write_colors(true)?;
        self.disable(GL_BLEND)?;
        call!(self.tools.clear_buffer, GL_COLOR, 0, colour.as_ptr());
        Some(encoding)
    }

    /// Gives the image of [`Self::draw_to_scratch`] a depth buffer, and switches the test on. It must be off before.
    pub fn test_depth_in_scratch(&self, Area { width, height, .. }: Area) -> Option<()> {
        self.attach_scratch(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24, width, height)?;
        let (mask, function) = (self.driver.integer(GL_DEPTH_WRITEMASK)? as u8, self.driver.unsigned(GL_DEPTH_FUNC)?);
        afterwards!(self, depth_mask, mask);
        call!(self.tools.depth_mask, 1);
        afterwards!(self, depth_function, function);
        // Layers in one plane then keep their order.
        call!(self.tools.depth_function, GL_LEQUAL);
        afterwards!(self, disable, GL_DEPTH_TEST);
        call!(self.tools.enable, GL_DEPTH_TEST);
        call!(self.tools.clear_buffer, GL_DEPTH, 0, &1.0);
        Some(())
    }

    fn attach_scratch(&self, point: u32, format: u32, width: i32, height: i32) -> Option<()> {
        let before = self.rebindable(GL_RENDERBUFFER_BINDING, ObjectKind::Renderbuffer)?;
        let mut image = 0;
        call!(self.tools.make_renderbuffers, 1, &raw mut image);
        afterwards!(self, delete_renderbuffers, 1, &raw const image);
        afterwards!(self, bind_renderbuffer, GL_RENDERBUFFER, before);
        call!(self.tools.bind_renderbuffer, GL_RENDERBUFFER, image);
        call!(self.tools.renderbuffer_storage, GL_RENDERBUFFER, format, width, height);
        call!(self.tools.attach_renderbuffer, GL_DRAW_FRAMEBUFFER, point, GL_RENDERBUFFER, image);
        self.is_complete()?.then_some(())
    }
}

//! Facts about framebuffers and their attachments.

use super::{Live, Lookup};
use glvet_core::gl::enums::*;
use glvet_core::gl::{Binding, Extent, Feature, Image, Limit, ObjectKind, TextureKind};
use glvet_core::rules::framebuffer::{Attachment, FramebufferFacts, FramebufferRef, Side};
use glvet_core::rules::texture::{TextureFacts, TextureRef};

impl<const LIVE: bool> FramebufferFacts for Lookup<'_, LIVE> {
    fn bound_renderbuffer(&self) -> Option<u32> {
        self.cell(&self.context.bindings.renderbuffer, || self.context.driver.unsigned(GL_RENDERBUFFER_BINDING))
    }

    #[inline]
    fn bound_framebuffer(&self, side: Side) -> Option<u32> {
        let binding =
            if self.target(side) == GL_READ_FRAMEBUFFER { GL_READ_FRAMEBUFFER_BINDING } else { GL_FRAMEBUFFER_BINDING };
        self.cell(&self.context.bindings.framebuffer[side as usize], || {
            if self.context.device.has(Feature::FramebufferObject) {
                self.context.driver.unsigned(binding)
            } else {
                Some(0)
            }
        })
    }

    #[inline]
    fn status(&self, framebuffer: FramebufferRef) -> Option<u32> {
        self.uncached(|| {
            let driver = &self.context.driver;
            let (target, name) = match framebuffer {
                FramebufferRef::Bound(side) => (self.target(side), None),
                FramebufferRef::Named(name) => (GL_FRAMEBUFFER, Some(name)),
            };
            if let Some(name @ 1..) = name {
                driver.exists(ObjectKind::Framebuffer.named(name)).filter(|&exists| exists)?;
            }
            driver.quietly(|| driver.framebuffer_status(target, name))
        })
    }

    fn attachments(&self, framebuffer: FramebufferRef) -> Option<Vec<Attachment>> {
        self.uncached(|| {
            let mut attachments = Vec::new();
            if framebuffer.name(self)? != 0 {
                let device = &self.context.device;
                let colors = if device.has(Feature::ColorAttachments) {
                    device.limit(Limit::ColorAttachments).min(16)
                } else {
                    1
                };
                for point in
                    (GL_COLOR_ATTACHMENT0..).take(colors as usize).chain([GL_DEPTH_ATTACHMENT, GL_STENCIL_ATTACHMENT])
                {
                    attachments.extend(Live::of(self.context).attachment(framebuffer, point)?.held());
                }
            }
            Some(attachments)
        })
    }

    fn attachment_type(&self, framebuffer: FramebufferRef, point: u32) -> Option<u32> {
        self.uncached(|| {
            let (driver, parameter) = (&self.context.driver, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE);
            let kind = match framebuffer {
                // Before that, the default framebuffer has no attachments to ask about.
                _ if framebuffer.name(self)? == 0 && !self.context.native().has(Feature::DepthStencilAttachment) => {
                    let bits = match point {
                        GL_DEPTH => driver.integer(GL_DEPTH_BITS)?,
                        GL_STENCIL => driver.integer(GL_STENCIL_BITS)?,
                        _ => return None,
                    };
                    return Some(if bits > 0 { GL_FRAMEBUFFER_DEFAULT } else { GL_NONE });
                }
                FramebufferRef::Bound(side) => driver.attachment_parameter(self.target(side), point, parameter),
                FramebufferRef::Named(name) => driver.named_attachment_parameter(name, point, parameter),
            };
            kind.map(|kind| kind as u32)
        })
    }

    fn renderbuffer(&self, name: u32) -> Option<(Image, i32)> {
        let object = ObjectKind::Renderbuffer.named(name);
        let query = || Live::of(self.context).bound_renderbuffer_image();
        self.uncached(|| self.context.driver.with_bound(object, GL_RENDERBUFFER, GL_RENDERBUFFER_BINDING, query))
    }

    fn draw_buffers(&self) -> Option<Vec<u32>> {
        self.uncached(|| {
            if !self.context.device.has(Feature::DrawBuffers) {
                return Some(vec![GL_COLOR_ATTACHMENT0]);
            }
            let count = self.context.device.limit(Limit::DrawBuffers).min(16) as u32;
            (0..count).map(|index| self.context.driver.unsigned(GL_DRAW_BUFFER0 + index)).collect()
        })
    }

    fn read_buffer(&self) -> Option<u32> {
        let can_choose = self.context.device.has(Feature::Desktop) || self.context.device.has(Feature::Es3);
        self.uncached(|| {
            if can_choose { self.context.driver.unsigned(GL_READ_BUFFER) } else { Some(GL_COLOR_ATTACHMENT0) }
        })
    }

    fn writes_color(&self, draw_buffer: u32) -> Option<bool> {
        let index = self.context.native().has(Feature::IndexedColorMask).then_some(draw_buffer);
        self.uncached(|| self.context.driver.writes_color(index))
    }

    fn draw_samples(&self) -> Option<i32> {
        self.uncached(|| self.context.driver.integer(GL_SAMPLES))
    }
}

impl<const LIVE: bool> Lookup<'_, LIVE> {
    #[inline]
    fn target(&self, side: Side) -> u32 {
        let is_separate = side == Side::Read && self.context.device.has(Feature::ReadFramebuffer);
        if is_separate { GL_READ_FRAMEBUFFER } else { GL_FRAMEBUFFER }
    }
}

impl Live<'_> {
    /// What is attached to `point` of a framebuffer object, if anything.
    pub fn attachment(&self, framebuffer: FramebufferRef, point: u32) -> Option<Binding<Attachment>> {
        let (driver, device) = (&self.context.driver, &self.context.device);
        let get = |parameter| match framebuffer {
            FramebufferRef::Bound(side) => driver.attachment_parameter(self.target(side), point, parameter),
            FramebufferRef::Named(name) => driver.named_attachment_parameter(name, point, parameter),
        };
        let get_if = |feature, parameter| if device.has(feature) { get(parameter) } else { Some(0) };
        let object_kind = match get(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE)? as u32 {
            GL_NONE => return Some(Binding::Empty),
            GL_TEXTURE => ObjectKind::Texture,
            GL_RENDERBUFFER => ObjectKind::Renderbuffer,
            _ => return None,
        };
        let object = object_kind.named(get(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME)? as u32);
        let mut attachment = Attachment {
            point,
            object,
            kind: None,
            level: 0,
            layer: 0,
            is_layered: false,
            image: None,
            samples: 0,
            fixed_locations: true,
        };
        if object_kind == ObjectKind::Renderbuffer {
            if let Some((image, samples)) = self.renderbuffer(object.name) {
                (attachment.image, attachment.samples) = (Some(image), samples);
            }
        } else {
            attachment.level = get(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL)?;
            attachment.layer = get_if(Feature::Texture3D, GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER)?;
            attachment.is_layered = get_if(Feature::LayeredFramebuffer, GL_FRAMEBUFFER_ATTACHMENT_LAYERED)? != 0;
            let face = get(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE)? as u32;
            self.read_texture(&mut attachment, face.saturating_sub(GL_TEXTURE_CUBE_MAP_POSITIVE_X) as usize);
        }
        Some(Binding::Holds(attachment))
    }

    fn bound_renderbuffer_image(&self) -> Option<(Image, i32)> {
        let get = |parameter| self.context.driver.renderbuffer_parameter(parameter);
        let size = Extent([get(GL_RENDERBUFFER_WIDTH)?, get(GL_RENDERBUFFER_HEIGHT)?, 1]);
        let image = Image { size, border: 0, format: get(GL_RENDERBUFFER_INTERNAL_FORMAT)? as u32 };
        let samples =
            if self.context.device.has(Feature::MultisampleRenderbuffer) { get(GL_RENDERBUFFER_SAMPLES)? } else { 0 };
        Some((if size.0[..2] == [0, 0] { Image::UNDEFINED } else { image }, samples))
    }

    fn read_texture(&self, attachment: &mut Attachment, face: usize) -> Option<()> {
        let name = attachment.object.name;
        let kind = *attachment.kind.insert(self.texture_kind(name)?);
        let texture = TextureRef { kind, name: Some(name) };
        attachment.image = self.image(texture, if kind == TextureKind::Cube { face } else { 0 }, attachment.level);
        if kind.is_multisample() {
            let get = |parameter| self.context.driver.level_parameter(kind.target(), 0, parameter);
            (attachment.samples, attachment.fixed_locations) = self.with_texture(texture, || {
                Some((get(GL_TEXTURE_SAMPLES)?, get(GL_TEXTURE_FIXED_SAMPLE_LOCATIONS)? != 0))
            })?;
        }
        Some(())
    }
}

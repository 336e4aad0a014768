//! Facts about framebuffers and their attachments.

use super::Lookup;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Extent, Feature, Image, Limit, ObjectKind, TextureKind};
use glvet_core::rules::{Attachment, Facts, FramebufferRef, Name, ReadSource, Side, TextureRef};

impl<const LIVE: bool> Lookup<'_, LIVE> {
    pub(super) fn framebuffer_name(&self, name: u32) -> Option<Name> {
        let framebuffers = &self.context.bindings.framebuffers;
        let cached = framebuffers.borrow().contains_key(&name).then_some(Name::Object);
        let exists = || self.context.driver.exists(ObjectKind::Framebuffer.named(name));
        self.fact(cached, || Some(if exists()? { Name::Object } else { Name::NoObject }))
    }

    pub(super) fn query_read_source(&self) -> Option<ReadSource> {
        let live = self.context.live();
        let status = live.status(FramebufferRef::Bound(Side::Read)).filter(|&status| status != 0)?;
        if status != GL_FRAMEBUFFER_COMPLETE {
            return Some(ReadSource { status, samples: 0, color: 0, depth: 0, stencil: 0 });
        }
        let mut samples = 0;
        let mut format = |point| match live.attachment(FramebufferRef::Bound(Side::Read), point)? {
            Some(attachment) => {
                samples = attachment.samples.max(samples);
                attachment.image.map(|image| image.format).filter(|&format| format != 0)
            }
            None => Some(0),
        };
        let color = match live.read_buffer()? {
            GL_NONE => 0,
            point => format(point)?,
        };
        let (depth, stencil) = (format(GL_DEPTH_ATTACHMENT)?, format(GL_STENCIL_ATTACHMENT)?);
        Some(ReadSource { status, samples, color, depth, stencil })
    }
}

impl Lookup<'_, true> {
    pub fn target(&self, side: Side) -> u32 {
        let is_separate = side == Side::Read && self.device().has(Feature::ReadFramebuffer);
        if is_separate { GL_READ_FRAMEBUFFER } else { GL_FRAMEBUFFER }
    }

    pub fn status(&self, framebuffer: FramebufferRef) -> Option<u32> {
        let driver = &self.context.driver;
        let (target, name) = match framebuffer {
            FramebufferRef::Bound(side) => (self.target(side), None),
            FramebufferRef::Named(name) => (GL_FRAMEBUFFER, Some(name)),
        };
        driver.quietly(|| driver.framebuffer_status(target, name))
    }

    /// All that is attached to a framebuffer object.
    pub fn attachments(&self, framebuffer: FramebufferRef) -> Option<Vec<Attachment>> {
        let colors = if self.device().has(Feature::ColorAttachments) {
            self.device().limit(Limit::ColorAttachments).min(16)
        } else {
            1
        };
        let points = (GL_COLOR_ATTACHMENT0..).take(colors as usize).chain([GL_DEPTH_ATTACHMENT, GL_STENCIL_ATTACHMENT]);
        points
            .filter_map(|point| self.attachment(framebuffer, point).map_or(Some(None), |found| found.map(Some)))
            .collect()
    }

    /// For a bound framebuffer object.
    pub fn read_buffer(&self) -> Option<u32> {
        let can_choose = self.device().has(Feature::Desktop) || self.device().has(Feature::Es3);
        if can_choose { self.context.driver.unsigned(GL_READ_BUFFER) } else { Some(GL_COLOR_ATTACHMENT0) }
    }

    /// What is attached to `point` of a framebuffer object, if anything.
    pub fn attachment(&self, framebuffer: FramebufferRef, point: u32) -> Option<Option<Attachment>> {
        let (driver, device) = (&self.context.driver, self.device());
        let get = |parameter| match framebuffer {
            FramebufferRef::Bound(side) => driver.attachment_parameter(self.target(side), point, parameter),
            FramebufferRef::Named(name) => driver.named_attachment_parameter(name, point, parameter),
        };
        let get_if = |feature, parameter| if device.has(feature) { get(parameter) } else { Some(0) };
        let object_kind = match get(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE)? as u32 {
            GL_NONE => return Some(None),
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
            driver.with_bound(object, GL_RENDERBUFFER, GL_RENDERBUFFER_BINDING, || {
                self.read_renderbuffer(&mut attachment)
            });
        } else {
            attachment.level = get(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL)?;
            attachment.layer = get_if(Feature::Texture3D, GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER)?;
            attachment.is_layered = get_if(Feature::LayeredFramebuffer, GL_FRAMEBUFFER_ATTACHMENT_LAYERED)? != 0;
            let face = get(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE)? as u32;
            self.read_texture(&mut attachment, face.saturating_sub(GL_TEXTURE_CUBE_MAP_POSITIVE_X) as usize);
        }
        Some(Some(attachment))
    }

    fn read_renderbuffer(&self, attachment: &mut Attachment) -> Option<()> {
        let get = |parameter| self.context.driver.renderbuffer_parameter(parameter);
        let size = Extent([get(GL_RENDERBUFFER_WIDTH)?, get(GL_RENDERBUFFER_HEIGHT)?, 1]);
        let image = Image { size, border: 0, format: get(GL_RENDERBUFFER_INTERNAL_FORMAT)? as u32 };
        attachment.image = Some(if size.0[..2] == [0, 0] { Image::UNDEFINED } else { image });
        if self.device().has(Feature::MultisampleRenderbuffer) {
            attachment.samples = get(GL_RENDERBUFFER_SAMPLES)?;
        }
        Some(())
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

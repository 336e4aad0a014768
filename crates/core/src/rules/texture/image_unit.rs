//! Binding a texture's image for shaders to load from and store to.

use super::texture_object::existing;
use super::{TextureFacts, TextureRef};
use crate::gl::enums::*;
use crate::gl::{Enum, Image, Limit, Object, ObjectKind, TextureKind};
use crate::rules::context::argument::{below, not_negative, one_of};
use crate::rules::{Amend, Check, Checked, Choices, Violation, ensure, known};

rules! {
    "image-unit" for "glBindImageTexture*";

    BadFormat { given: Enum } => "bad-format", Error GL_INVALID_VALUE, "8.26";
        says "an image unit cannot have the format {given}";
        why "It takes sized colour formats with one, two or four components that are not sRGB. OpenGL ES has only those \
             with four, and GL_R32F, GL_R32I and GL_R32UI.";
        fix "use a format such as GL_RGBA8, GL_RGBA16F or GL_R32UI";

    Mutable { name: u32 } => "mutable", Error GL_INVALID_OPERATION, "8.26";
        says "texture {name} has no immutable storage, which OpenGL ES needs for an image unit";
        why "Images from glTexImage* can change their size and format while they are bound.";
        fix "allocate the texture with glTexStorage*";

    NoImage { name: u32, image: Image } => "no-usable-image", Error GL_INVALID_OPERATION, "8.26";
        says "level 0 of texture {name} has {image}, which an image unit cannot take";
        why "glBindImageTextures takes the format from the texture's first level.";
        fix "allocate the texture first, in a format such as GL_RGBA8";
}

const OF_ALL: Choices = choices!(GL_RGBA8 GL_RGBA16F GL_RGBA32F GL_R32F GL_R32UI GL_R32I GL_RGBA8UI GL_RGBA16UI GL_RGBA32UI
    GL_RGBA8I GL_RGBA16I GL_RGBA32I GL_RGBA8_SNORM);
const OF_DESKTOP: Choices = choices!(GL_RG32F GL_RG16F GL_R11F_G11F_B10F GL_R16F GL_RGB10_A2UI GL_RG32UI GL_RG16UI GL_RG8UI
    GL_R16UI GL_R8UI GL_RG32I GL_RG16I GL_RG8I GL_R16I GL_R8I GL_RGBA16 GL_RGB10_A2 GL_RG16 GL_RG8 GL_R16 GL_R8
    GL_RGBA16_SNORM GL_RG16_SNORM GL_RG8_SNORM GL_R16_SNORM GL_R8_SNORM);

pub struct BindImage {
    pub unit: u32,
    pub name: u32,
    pub level: i32,
    pub layer: i32,
    pub access: u32,
    pub format: u32,
}

impl<F: TextureFacts> Check<F> for BindImage {
    fn check(&self, gl: &F) -> Checked {
        let (device, name) = (gl.device(), self.name);
        below(device, "unit", self.unit, Limit::ImageUnits)?;
        not_negative("level", self.level)?;
        not_negative("layer", self.layer)?;
        one_of(gl, "access", self.access, choices!(GL_READ_ONLY GL_WRITE_ONLY GL_READ_WRITE))
            .or_code(gl, GL_INVALID_VALUE)?;
        let is_of_desktop = OF_DESKTOP.contains(self.format);
        let bad_format = || Violation::from(BadFormat { given: Enum(self.format) }).doubtful_if(is_of_desktop);
        ensure(
            OF_ALL.contains(self.format) || (is_of_desktop && (!device.is_es() || !gl.has_raised(GL_INVALID_VALUE))),
            bad_format,
        )?;
        if name == 0 {
            return Ok(());
        }
        let kind = existing(gl, name, GL_INVALID_VALUE).only_explains()?;
        let needs_storage = device.is_es() && !matches!(kind, TextureKind::Buffer | TextureKind::External);
        ensure(!needs_storage || known(gl.is_immutable(TextureRef { kind, name: Some(name) }))?, || Mutable { name })
    }

    fn subject(&self, _: &F) -> Option<Object> {
        Some(ObjectKind::Texture.named(self.name))
    }
}

pub(super) fn has_image(gl: &impl TextureFacts, name: u32) -> Checked {
    let image = known(gl.image(TextureRef { kind: known(gl.texture_kind(name))?, name: Some(name) }, 0, 0))?;
    ensure(OF_ALL.contains(image.format) || OF_DESKTOP.contains(image.format), || NoImage { name, image })
}

//! Clearing and invalidating a texture's images.

use super::compressed::CannotClear;
use super::pixel_format::describe_any;
use super::read_texture::unfit;
use super::whole_level::{self, Undefined};
use crate::gl::enums::*;
use crate::gl::{Enum, Format, Object, ObjectKind, PixelClass, Region, Target, TextureKind};
use crate::rules::texture::texture_object::existing;
use crate::rules::texture::{TextureArgument, TextureFacts, TextureRef};
use crate::rules::{Amend, Check, Checked, ensure, known};

pub struct ClearTexture {
    pub name: u32,
    pub level: i32,
    /// `None` for all of the level.
    pub region: Option<Region>,
    /// The format and the type of the value; `None` to invalidate.
    pub pixel: Option<[u32; 2]>,
}

impl<F: TextureFacts> Check<F> for ClearTexture {
    fn check(&self, gl: &F) -> Checked {
        let (object, level) = (ObjectKind::Texture.named(self.name), self.level);
        let first_layer = self.region.map_or(0, |region| region.offset[2]);
        let Some([format, kind]) = self.pixel else {
            let texture =
                TextureRef { kind: existing(gl, self.name, GL_INVALID_VALUE).only_explains()?, name: Some(self.name) };
            let image = whole_level::image(gl, texture, level, first_layer).only_explains()?;
            return self
                .region
                .map_or(Ok(()), |region| whole_level::holds(object, level, image, region))
                .only_explains();
        };
        let (_, texture) =
            TextureArgument::Named(self.name).resolve(gl, |target: Target| target.kind != TextureKind::Buffer)?;
        let image = whole_level::image(gl, texture, level, first_layer).or_code(gl, GL_INVALID_OPERATION)?;
        ensure(image.is_defined(), || Undefined { object, level }).only_explains()?;
        let inside = self.region.map_or(Ok(()), |region| whole_level::holds(object, level, image, region));
        inside.or_code(gl, GL_INVALID_OPERATION)?;
        let internal = known(Format::of(image.format))?;
        ensure(internal.block().is_none(), || CannotClear { format: Enum(internal.value) })?;
        let pixels = describe_any(gl, format, kind)?;
        let fitting = match internal.base {
            GL_DEPTH_COMPONENT => PixelClass::Depth,
            GL_STENCIL_INDEX => PixelClass::Stencil,
            GL_DEPTH_STENCIL => PixelClass::DepthStencil,
            _ if internal.is_integer() => PixelClass::Integer,
            _ => PixelClass::Color,
        };
        ensure(pixels.format.class == fitting, || unfit(internal, pixels)).tolerated_if(gl, || true)
    }

    fn subject(&self, _: &F) -> Option<Object> {
        Some(ObjectKind::Texture.named(self.name))
    }

    fn needs_images(&self) -> bool {
        true
    }
}

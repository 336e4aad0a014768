//! Reading a texture's images back: `glGetTexImage` and its siblings.

use super::pack::Destination;
use super::pixel_format::{Pixels, describe_any, fitting_format};
use super::{TransferFacts, compressed, whole_level};
use crate::gl::enums::*;
use crate::gl::{Enum, Format, Object, PixelClass, Region, Target, TextureKind};
use crate::rules::texture::getters::Uncompressed;
use crate::rules::texture::texture_image::level_exists;
use crate::rules::texture::{TextureArgument, mipmap};
use crate::rules::{Amend, Check, Checked, ensure, known};

rules! {
    "pixel-format" for "glGet*Tex*Image", "glClearTex*Image";

    Unfit { internal: Enum, format: Enum, fitting: Enum } => "unfit-format", Error GL_INVALID_OPERATION, "8.11.4";
        says "the texture is {internal}, which does not convert to or from {format}; use {fitting}";
        why "Integer colour, other colour, depth and stencil are never converted to each other.";
        fix "pass the pixel format that fits the internal format";
}

pub struct ReadTexture {
    pub texture: TextureArgument,
    pub level: i32,
    /// `None` for all of the level.
    pub region: Option<Region>,
    /// The format and the type; `None` for compressed data.
    pub pixels: Option<[u32; 2]>,
    pub destination: Destination,
}

impl<F: TransferFacts> Check<F> for ReadTexture {
    fn check(&self, gl: &F) -> Checked {
        let (level, is_named) = (self.level, self.texture.is_named());
        let accepts = |target: Target| {
            let names_images = target.kind != TextureKind::Cube || target.face.is_some() != is_named;
            names_images && !target.proxy && target.kind.takes_pixels()
        };
        let (target, texture) =
            self.texture.resolve(gl, accepts).or_code(gl, GL_INVALID_VALUE).or_code(gl, GL_INVALID_ENUM)?;
        level_exists(gl.device(), target.kind, level)?;
        let pixels = self.pixels.map(|[format, kind]| describe_any(gl, format, kind)).transpose()?;
        let image = match target.face {
            Some(face) => known(gl.image(texture, face.into(), level))?,
            None => whole_level::image(gl, texture, level, self.region.map_or(0, |region| region.offset[2]))?,
        };
        if let Some(region) = self.region {
            whole_level::holds(known(self.subject(gl))?, level, image, region).or_code(gl, GL_INVALID_OPERATION)?;
        }
        if is_named && target.kind == TextureKind::Cube {
            mipmap::is_cube_complete(gl, texture, level).only_explains()?;
        }
        let (size, internal) = (self.region.map_or(image.size, |region| region.size), Format::of(image.format));
        self.destination.is_somewhere(gl, size, true)?;
        let Some(pixels) = pixels else {
            let is_compressed = image.is_defined() && known(internal)?.block().is_some();
            ensure(is_compressed, || Uncompressed { level, image }).or_code(gl, GL_INVALID_VALUE).left_to_driver(gl)?;
            let block = known(known(internal)?.block())?;
            let aligned = self.region.map_or(Ok(()), |region| compressed::is_aligned(block, region, image));
            aligned.or_code(gl, GL_INVALID_VALUE)?;
            return self.destination.takes_bytes(gl, block.image_bytes(size)).map(drop);
        };
        can_be_read_as(known(internal)?, pixels).or_code(gl, GL_INVALID_ENUM)?;
        let dimensions =
            if target.face.is_none() && target.kind == TextureKind::Cube { 3 } else { target.kind.dimensions() };
        self.destination.takes_pixels(gl, dimensions, size, pixels)
    }

    fn subject(&self, gl: &F) -> Option<Object> {
        self.texture.subject(gl)
    }

    fn needs_images(&self) -> bool {
        true
    }
}

fn can_be_read_as(internal: &Format, pixels: Pixels) -> Checked {
    let fits = match pixels.format.class {
        PixelClass::Color => internal.is_color() && !internal.is_integer(),
        PixelClass::Integer => internal.is_integer(),
        PixelClass::Depth => internal.has_depth(),
        PixelClass::Stencil => internal.has_stencil(),
        PixelClass::DepthStencil => internal.base == GL_DEPTH_STENCIL,
        PixelClass::ColorIndex => false,
    };
    ensure(fits, || unfit(internal, pixels))
}

pub(super) fn unfit(internal: &Format, pixels: Pixels) -> Unfit {
    Unfit { internal: Enum(internal.value), format: Enum(pixels.format.value), fitting: Enum(fitting_format(internal)) }
}

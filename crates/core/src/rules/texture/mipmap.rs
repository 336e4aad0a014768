//! `glGenerateMipmap` and `glGenerateTextureMipmap`.

use super::{TextureArgument, TextureFacts, TextureRef, texture_image};
use crate::gl::enums::*;
use crate::gl::{Compression, Enum, Format, Layout, Object, Setting, Target, TextureKind};
use crate::rules::{Check, Checked, Violation, ensure, known, unsure_unless};

rules! {
    "mipmap" for "glGet*Texture*Image", "glGenerate*Mipmap", "gl*TextureSubImage3D";

    NoBaseImage { level: i32 } => "no-base-image", Error GL_INVALID_OPERATION, "8.14.4";
        says "the base level, {level}, has no image to make mipmaps from";
        why "Mipmaps are computed from the base level. Some drivers raise an error if it is missing; the others \
             do nothing.";
        fix "upload the image before generating its mipmaps";

    CubeIncomplete { level: i32, face: Enum, fault: String } => "cube-incomplete",
        Error GL_INVALID_OPERATION, "8.14.4";
        says "the cube map is not complete: at level {level}, {face} {fault}";
        why "A command that works on a whole cube map needs six faces of one size and format.";
        fix "give all six faces an image first";

    BadFormat { format: Enum } => "bad-format", Error GL_INVALID_OPERATION, "8.14.4";
        says "mipmaps cannot be generated for {format}";
        why "The driver makes each level by filtering. OpenGL ES needs a colour format that is both renderable \
             and filterable; desktop drivers refuse integer and stencil formats.";
        fix "use a format such as GL_RGBA8 or GL_SRGB8_ALPHA8, or upload each level yourself";
}

pub struct GenerateMipmap(pub TextureArgument);

impl<F: TextureFacts> Check<F> for GenerateMipmap {
    fn check(&self, gl: &F) -> Checked {
        let device = gl.device();
        let (_, texture) = self.0.resolve(gl, |target: Target| target.is_bindable() && target.kind.has_mipmaps())?;
        let (level, _) = level_range(gl, texture)?;
        // With no level to make, drivers return before they look at the images.
        let has_work = known(gl.setting(texture, Setting::BaseLevel))? < known(gl.setting(texture, Setting::MaxLevel))?;
        unsure_unless(has_work)?;
        if texture.kind == TextureKind::Cube {
            is_cube_complete(gl, texture, level)?;
        }
        let base = known(gl.image(texture, 0, level))?;
        ensure(base.is_defined(), || Violation::from(NoBaseImage { level }).doubtful_if(true))?;
        can_be_filtered_down(gl, texture.kind, known(Format::of(base.format))?)?;
        texture_image::can_have_mipmaps(device, base.size, GL_INVALID_OPERATION)
    }

    fn subject(&self, gl: &F) -> Option<Object> {
        self.0.subject(gl)
    }

    fn needs_images(&self) -> bool {
        true
    }
}

/// The base and the maximum level, as they take effect.
pub fn level_range(gl: &impl TextureFacts, texture: TextureRef) -> Checked<(i32, i32)> {
    let mut first = known(gl.setting(texture, Setting::BaseLevel))?;
    let mut last = known(gl.setting(texture, Setting::MaxLevel))?;
    if known(gl.is_immutable(texture))? {
        // Both are clamped to the levels that the storage has.
        let mut top = 0;
        while known(gl.image(texture, 0, top + 1))?.is_defined() {
            top += 1;
        }
        first = first.min(top);
        last = last.min(top).max(first);
    }
    Ok((first, last))
}

fn can_be_filtered_down(gl: &impl TextureFacts, kind: TextureKind, format: &Format) -> Checked {
    let device = gl.device();
    let violation = || Violation::from(BadFormat { format: Enum(format.value) });
    if device.is_es() {
        let is_fit = format.layout == Layout::Unsized || (format.is_renderable(device) && format.is_filterable(device));
        // Extensions make more formats fit, and say so in many ways.
        let is_surely_unfit = format.is_integer() || !format.is_color() || format.block().is_some();
        return ensure(is_fit && format.is_color(), || violation().doubtful_if(!is_surely_unfit));
    }
    let is_astc = format.block().is_some_and(|block| block.compression == Compression::Astc);
    // The specification leaves these to the driver, so it is asked.
    let is_usual = !format.is_integer() && !format.has_stencil() && !is_astc;
    ensure(is_usual, || violation().doubtful_if(gl.generates_mipmaps(kind, format) != Some(false)))
}

pub fn is_cube_complete(gl: &impl TextureFacts, texture: TextureRef, level: i32) -> Checked {
    let first = known(gl.image(texture, 0, level))?;
    (0..6).try_for_each(|face| {
        let image = known(gl.image(texture, face, level))?;
        let incomplete = || {
            let fault = match image.size.is_empty() {
                true if image.is_defined() => format!("is empty ({})", image.size),
                true => "has no image".into(),
                false => format!("has {image}, and the first face has {first}"),
            };
            CubeIncomplete { level, face: Enum(texture.kind.image_target(face)), fault }
        };
        ensure(!image.size.is_empty() && image.size == first.size, incomplete)?;
        // Two names can come to the same effective format.
        ensure(image.format == first.format, || Violation::from(incomplete()).doubtful_if(image.may_match(first)))
    })
}

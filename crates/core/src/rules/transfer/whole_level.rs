//! A level of a texture as one box, as the commands that take only its name address it.

use crate::gl::{Extent, Image, Object, Region, TextureKind};
use crate::rules::texture::texture_image::level_exists;
use crate::rules::texture::{TextureFacts, TextureRef, texture_size};
use crate::rules::{Checked, ensure, known};

rules! {
    "texture-region" for "glGet*TextureSubImage", "glClearTex*Image", "glInvalidateTexSubImage", "glCopyImageSubData*";

    Outside { axis: char, start: i64, end: i64, object: Object, level: i32, size: Extent } => "outside-level",
        Error GL_INVALID_VALUE, "8.11.4", Absolute;
        says "the region goes from {axis} = {start} to {end}, but level {level} of {object} is {size}";
        why "Offset plus size must lie within the image on every axis. An axis that the texture lacks has the size 1, and \
             a cube map has six layers.";
        fix "clip the region to the level's own size, and pass 0 and 1 for an axis that is not there";

    Undefined { object: Object, level: i32 } => "undefined-level", Error GL_INVALID_OPERATION, "8.21", Absolute;
        says "level {level} of {object} has no image";
        why "These commands work on images that exist. They never allocate one.";
        fix "allocate the level first with glTexStorage* or glTexImage*";
}

/// A cube map's faces are its layers.
pub(super) fn image(gl: &impl TextureFacts, texture: TextureRef, level: i32, first_layer: i32) -> Checked<Image> {
    level_exists(gl.device(), texture.kind, level)?;
    if texture.kind != TextureKind::Cube {
        return known(gl.image(texture, 0, level));
    }
    let mut image = known(gl.image(texture, first_layer.clamp(0, 5) as usize, level))?;
    image.size.0[2] = if image.is_defined() { 6 } else { 0 };
    Ok(image)
}

pub(super) fn holds(object: Object, level: i32, image: Image, Region { offset, size }: Region) -> Checked {
    texture_size::at_least(size, 0)?;
    for (index, axis) in ['x', 'y', 'z'].into_iter().enumerate() {
        let (start, length) = (i64::from(offset[index]), i64::from(image.size.0[index]));
        let end = start + i64::from(size.0[index]);
        // The commands differ in where they count a border from.
        let is_inside = start >= -i64::from(image.border) && end <= length;
        ensure(is_inside, || Outside { axis, start, end, object, level, size: image.size })?;
    }
    Ok(())
}

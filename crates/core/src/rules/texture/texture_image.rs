//! The level and border of one of a texture's images.

use crate::gl::{Device, Extent, Feature, TextureKind};
use crate::rules::{Checked, Violation, ensure};

rules! {
    "texture-image" for "gl*TexImage?D", "gl*Tex*SubImage?D", "glGenerate*Mipmap", "gl*FramebufferTexture*",
        "glGet*Tex*Image", "glGetTex*LevelParameter*", "glClearTex*Image", "glInvalidateTex*Image", "glCopyImageSubData*";

    BadLevel { given: i32, kind: TextureKind, last: i32 } => "bad-level", Error GL_INVALID_VALUE, "8.5.3";
        says "level is {given}, but the levels of a {kind} go from 0 to {last}";
        why "Levels count from zero, and end where the largest possible texture has shrunk to one texel. \
             Rectangle and multisample textures have only level zero.";
        fix "pass 0 for the full-size image";

    BadBorder { given: i32, allowed: &'static str } => "bad-border", Error GL_INVALID_VALUE, "8.5.3";
        says "border is {given}, but must be {allowed}";
        why "Only the compatibility profile has borders, of one texel, and not for rectangle or compressed textures.";
        fix "pass 0, and check the order of the arguments";

    NotPowerOfTwo { size: Extent } => "not-power-of-two", Error GL_INVALID_VALUE, "";
        says "OpenGL ES 2.0 has mipmaps only for sizes that are powers of two, and this image is {size}";
        why "Without GL_OES_texture_npot, other sizes can have only level zero (OpenGL ES 2.0, section 3.7.1).";
        fix "scale the image to a power of two, or use a filter without mipmaps";
}

#[inline]
pub fn level_exists(device: &Device, kind: TextureKind, given: i32) -> Checked {
    let is_possible = given == 0 || (0..=kind.last_level(device)).contains(&given);
    ensure(is_possible, || {
        let limit = kind.has_mipmaps().then(|| kind.size_limit());
        Violation::from(BadLevel { given, kind, last: kind.last_level(device) }).beyond(limit)
    })
}

pub fn can_have_mipmaps(device: &Device, size: Extent, error: u32) -> Checked {
    ensure(device.has(Feature::NonPowerOfTwo) || size.is_power_of_two(), || {
        Violation::from(NotPowerOfTwo { size }).raising(error)
    })
}

//! `glTexStorage*` and `glTextureStorage*`.

use super::{TextureArgument, TextureFacts, TextureRef, texture_format, texture_object, texture_size};
use crate::gl::enums::{GL_INVALID_ENUM, GL_RGBA8};
use crate::gl::{Extent, Object, Target, TextureKind};
use crate::rules::{Check, Checked, ensure};

rules! {
    "texture-storage" for "glTex*Storage?D", "glTex*Storage?DMultisample";

    NoLevels { given: i32 } => "no-levels", Error GL_INVALID_VALUE, "8.19", Absolute;
        says "levels is {given}, but must be at least 1";
        why "The levels argument is a count of mipmap levels, not the number of a level.";
        fix "pass 1 for a texture without mipmaps";

    TooManyLevels { given: i32, limit: i32, size: Extent } => "too-many-levels", Error GL_INVALID_OPERATION, "8.19", Absolute;
        says "{given} levels asked for, but {size} has at most {limit}";
        why "Each level halves the one before, and the chain ends at one texel. Array layers do not shrink, and \
             a rectangle texture has one level.";
        fix "levels can be at most floor(log2(max(width, height, depth))) + 1, with array layers left out";

    DefaultTexture { kind: TextureKind } => "default-texture", Error GL_INVALID_OPERATION, "8.19", Absolute;
        says "no texture is bound to {kind}";
        why "Texture zero, which stands in while nothing is bound, cannot be given immutable storage.";
        fix "bind a texture to this target on the active texture unit first";
}

pub struct Storage {
    pub dimensions: usize,
    pub texture: TextureArgument,
    pub levels: i32,
    pub format: u32,
    pub size: Extent,
}

impl<F: TextureFacts> Check<F> for Storage {
    fn check(&self, gl: &F) -> Checked {
        let device = gl.device();
        let accepts = |t: Target| t.kind.takes_pixels() && t.kind.dimensions() == self.dimensions && t.face.is_none();
        let (target, texture) = self.texture.resolve(gl, accepts)?;
        let format = texture_format::for_storage(gl, self.format)?;
        texture_format::suits(gl, format, target.kind)?;
        texture_size::at_least(self.size, 1)?;
        levels_fit(target.kind, self.levels, self.size)?;
        can_become_immutable(gl, target, texture)?;
        texture_size::fits(device, target, 0, self.size, 0)?;
        texture_format::is_not_sized_bgra(gl, format, GL_INVALID_ENUM, GL_RGBA8)
    }

    fn subject(&self, gl: &F) -> Option<Object> {
        self.texture.subject(gl)
    }
}

fn levels_fit(kind: TextureKind, levels: i32, size: Extent) -> Checked {
    ensure(levels >= 1, || NoLevels { given: levels })?;
    let limit = if kind.has_mipmaps() { size.mip_levels(kind.axes()) } else { 1 };
    ensure(levels <= limit, || TooManyLevels { given: levels, limit, size })
}

#[inline(always)]
pub fn can_become_immutable(gl: &impl TextureFacts, target: Target, texture: TextureRef) -> Checked {
    let is_default = !target.proxy && texture.name.is_none() && gl.bound_texture(target.kind) == Some(0);
    ensure(!is_default, || DefaultTexture { kind: target.kind })?;
    texture_object::is_mutable(gl, target, texture)
}

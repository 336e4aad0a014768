//! Finding the cache's entry for the texture that a call changes.

use crate::context::Context;
use crate::facts::Cached;
use crate::state::objects::Held;
use crate::state::texture::Texture;
use glvet_core::gl::{Target, TextureKind};
use glvet_core::rules::texture::TextureArgument;

/// A proxy has none.
#[inline]
pub fn changed_texture(context: &Context, argument: TextureArgument) -> Option<(Target, Held<Texture>)> {
    let cached = Cached::of(context);
    let (target, texture) = argument.locate(&cached).filter(|(target, _)| !target.proxy)?;
    Some((target, cached.texture(texture)?))
}

/// The texture that a name stands for from its first use as one of this kind.
#[inline]
pub fn create_texture(context: &Context, name: u32, kind: TextureKind) -> Held<Texture> {
    let texture = context.textures.get_or_add(name);
    match (texture.state.kind(), texture.exists()) {
        (Some(_), _) => {}
        (None, true) => texture.state.adopt(kind, context.epoch()),
        (None, false) => texture.state.start(kind, context.epoch()),
    }
    texture.create();
    texture
}

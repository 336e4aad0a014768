//! Finding the cache's entry for the texture or the buffer that a call changes.

use crate::context::Context;
use crate::facts::Cached;
use crate::state::buffer::Buffer;
use crate::state::objects::Held;
use crate::state::texture::Texture;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Target, TextureKind};
use glvet_core::rules::buffer::BufferArgument::{self, Bound, Named, NamedOrNew};
use glvet_core::rules::buffer::BufferFacts;
use glvet_core::rules::texture::TextureArgument;

/// A proxy has none.
#[inline(always)]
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

/// The cache's entry for a name that the driver has just taken for a buffer.
#[inline(always)]
pub fn use_buffer(context: &Context, name: u32) -> Option<Held<Buffer>> {
    (name != 0).then(|| context.buffers.get_or_add(name)).inspect(|buffer| buffer.create())
}

#[inline]
pub fn changed_buffer(context: &Context, buffer: BufferArgument) -> Option<Held<Buffer>> {
    let cached = Cached::of(context);
    match buffer {
        Bound(GL_PIXEL_UNPACK_BUFFER) => cached.held_unpack_buffer()?.held(),
        Bound(GL_ELEMENT_ARRAY_BUFFER) => cached.held_index_buffer()?.held(),
        Bound(GL_TRANSFORM_FEEDBACK_BUFFER) => {
            use_buffer(context, context.inspect(|| context.driver.unsigned(GL_TRANSFORM_FEEDBACK_BUFFER_BINDING))??)
        }
        Bound(target) => use_buffer(context, cached.bound_buffer(target)?),
        Named(name) | NamedOrNew(name) => use_buffer(context, name),
    }
}

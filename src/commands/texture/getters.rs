//! The queries about textures and samplers.

use crate::dispatch::checked;
use glvet_core::rules::texture::TextureArgument::{Bound, Named};
use glvet_core::rules::texture::getters::Get::{OfLevel, OfSampler, OfTexture};

commands! {
    glGetTexParameteriv | glGetTexParameterfv | glGetTexParameterIiv | glGetTexParameterIuiv (target, parameter, _)
        => checked(OfTexture(Bound(target), parameter));
    glGetTextureParameteriv | glGetTextureParameterfv | glGetTextureParameterIiv | glGetTextureParameterIuiv
        (name, parameter, _) => checked(OfTexture(Named(name), parameter));
    glGetSamplerParameteriv | glGetSamplerParameterfv | glGetSamplerParameterIiv | glGetSamplerParameterIuiv
        (name, parameter, _) => checked(OfSampler(name, parameter));
    glGetTexLevelParameteriv | glGetTexLevelParameterfv (target, level, parameter, _)
        => checked(OfLevel { texture: Bound(target), level, parameter });
    glGetTextureLevelParameteriv | glGetTextureLevelParameterfv (name, level, parameter, _)
        => checked(OfLevel { texture: Named(name), level, parameter });
}

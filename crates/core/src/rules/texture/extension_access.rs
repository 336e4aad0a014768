//! The commands of EXT_direct_state_access that take both a texture's name and its target.

use super::TextureFacts;
use super::texture_object::WrongKind;
use crate::gl::enums::*;
use crate::gl::{Enum, Target};
use crate::rules::{Amend, Check, Checked, ensure, known};

rules! {
    "texture-object" for "glTexture*EXT", "gl*Texture*Image?DEXT";

    NamedProxy { target: Enum, name: u32 } => "named-proxy", Error GL_INVALID_OPERATION, "8.22";
        says "{target} is a proxy, so the texture must be 0 and not {name}";
        why "A proxy only tries a size out, and belongs to no texture.";
        fix "pass 0 for the texture, or a real target";
}

/// With the rules of the core command that does the same. The extension creates a texture at any use of its
/// name, and has errors of its own, so they only explain.
pub struct ByNameAndTarget<C>(pub u32, pub u32, pub C);

impl<F: TextureFacts, C: Check<F>> Check<F> for ByNameAndTarget<C> {
    fn check(&self, gl: &F) -> Checked {
        let Self(name, value, core) = self;
        if ![GL_INVALID_ENUM, GL_INVALID_VALUE, GL_INVALID_OPERATION].into_iter().any(|error| gl.has_raised(error)) {
            return Ok(());
        }
        let target = known(Target::of(*value).filter(|_| *name != 0))?;
        ensure(!target.proxy, || NamedProxy { target: Enum(*value), name: *name })?;
        let kind = known(gl.texture_kind(*name))?;
        ensure(kind == target.kind, || WrongKind { name: *name, kind, accepted: target.kind.to_string() })?;
        core.check(gl).only_explains()
    }
}

//! Which texture a call means, and whether the call may be made on it.

use super::{TextureFacts, TextureRef};
use crate::gl::enums::*;
use crate::gl::{Device, Enum, Feature, Object, ObjectKind, Target, TextureKind};
use crate::rules::context::argument::not_negative;
use crate::rules::context::unsupported::offers;
use crate::rules::context::{Name, name};
use crate::rules::{Amend, Check, Checked, Stop, Violation, ensure, known, unknown_enum};
use crate::text::either;

rules! {
    "texture-object" for "glTex*Storage?D", "glTex*?DMultisample", "gl*TexImage?D", "gl*Tex*SubImage?D",
        "glTex*Parameter*", "glTextureView", "glBindTexture", "glBindTextureUnit", "glGenerate*Mipmap",
        "gl*FramebufferTexture*", "glGet*Tex*Image", "glGetTex*Parameter*", "glClearTex*Image", "glInvalidateTex*Image",
        "glCopyImageSubData*", "glTex*Buffer", "glTex*BufferRange", "glBindTextures", "glBindImageTexture*",
        "glCreateTextures", "glTexture*EXT", "gl*Texture*Image?DEXT";

    BadTarget { given: Enum, accepted: String } => "bad-target", Error GL_INVALID_ENUM, "8.1";
        says "{given} is not a target of this command, which takes {accepted}";
        why "Each command serves only the targets of its own number of dimensions and kind of storage.";
        fix "use the command that fits the target; the layers of an array count as a dimension";

    WrongKind { name: u32, kind: TextureKind, accepted: String } => "wrong-kind", Error GL_INVALID_OPERATION, "8.1";
        says "texture {name} is a {kind}, but this call needs {accepted}";
        why "A texture's target is fixed for life when the texture is created or first bound.";
        fix "use the target that the texture was made with, or make another texture";

    Missing { name: u32, cause: String } => "no-such-texture", Error GL_INVALID_OPERATION, "8.1", Absolute;
        says "there is no texture {name}: {cause}";
        why "The call needs an existing texture. A name from glGenTextures is not one until it has been bound.";
        fix "make the texture with glCreateTextures, or with glGenTextures and glBindTexture, and keep it alive";

    Immutable {} => "immutable", Error GL_INVALID_OPERATION, "8.19.1", Absolute;
        says "the texture already has immutable storage";
        why "After glTexStorage* or glTextureView, the sizes and format of a texture cannot be set again, not \
             even to the same values.";
        fix "change its texels with glTexSubImage*, or make a new texture for a new size";
}

/// How a call names its texture.
#[derive(Clone, Copy, Debug)]
pub enum TextureArgument {
    /// The one bound to this target.
    Bound(u32),
    /// By name, with direct state access.
    Named(u32),
}

impl TextureArgument {
    #[inline]
    pub fn is_named(self) -> bool {
        matches!(self, Self::Named(_))
    }

    /// The effective target and the texture, without any check.
    #[inline(always)]
    pub fn locate(self, gl: &impl TextureFacts) -> Option<(Target, TextureRef)> {
        let (target, name) = match self {
            Self::Bound(target) => (Target::of(target)?, None),
            Self::Named(name) => (gl.texture_kind(name)?.into(), Some(name)),
        };
        Some((target, TextureRef { kind: target.kind, name }))
    }

    /// The effective target, which must be one that the command `accepts`, and the texture.
    #[inline]
    pub fn resolve(self, gl: &impl TextureFacts, accepts: impl Fn(Target) -> bool) -> Checked<(Target, TextureRef)> {
        match self {
            Self::Bound(value) => {
                let target = target(gl, value, accepts)?;
                Ok((target, TextureRef { kind: target.kind, name: None }))
            }
            Self::Named(name) => {
                let kind = existing(gl, name, GL_INVALID_OPERATION)?;
                ensure(accepts(kind.into()), || {
                    let accepted = accepted(gl.device(), &|target| target.is_bindable() && accepts(target));
                    Violation::from(WrongKind { name, kind, accepted }).page_raises(Some(GL_INVALID_ENUM))
                })?;
                Ok((kind.into(), TextureRef { kind, name: Some(name) }))
            }
        }
    }

    pub fn subject(self, gl: &impl TextureFacts) -> Option<Object> {
        let name = match self {
            Self::Named(name) => name,
            Self::Bound(value) => {
                let target = Target::of(value).filter(|t| !t.proxy && gl.device().meets(t.kind.needs()))?;
                gl.bound_texture(target.kind)?
            }
        };
        Some(ObjectKind::Texture.named(name))
    }
}

/// `glCreateTextures`.
pub struct Create {
    pub target: u32,
    pub count: i32,
}

impl<F: TextureFacts> Check<F> for Create {
    fn check(&self, gl: &F) -> Checked {
        not_negative("n", self.count)?;
        target(gl, self.target, Target::is_bindable).map(drop)
    }
}

#[inline]
pub fn target(gl: &impl TextureFacts, value: u32, accepts: impl Fn(Target) -> bool) -> Checked<Target> {
    let device = gl.device();
    let Some(target) = Target::of(value).filter(|target| accepts(*target)) else {
        return Err(bad_target(device, value, &accepts));
    };
    offers(device, value, target.kind.needs(), GL_INVALID_ENUM)?;
    if target.proxy {
        offers(device, value, Feature::Desktop.into(), GL_INVALID_ENUM)
            .tolerated_if(gl, || target.kind == TextureKind::CubeArray)?;
    }
    Ok(target)
}

#[cold]
fn bad_target(device: &Device, value: u32, accepts: &dyn Fn(Target) -> bool) -> Stop {
    let violation = BadTarget { given: Enum(value), accepted: accepted(device, accepts) };
    if Target::of(value).is_some() { violation.into() } else { unknown_enum(device, value, violation) }
}

/// The targets that `accepts` lets through, in words. Proxies go without saying.
#[cold]
pub fn accepted(device: &Device, accepts: &dyn Fn(Target) -> bool) -> String {
    let kinds = TextureKind::ALL.into_iter().filter(|kind| device.meets(kind.needs()) && accepts((*kind).into()));
    let faces = Target::of(GL_TEXTURE_CUBE_MAP_POSITIVE_X).filter(|face| accepts(*face)).map(|_| "a cube map face");
    either(kinds.filter_map(|kind| Enum(kind.target()).name()).chain(faces))
}

/// The kind of the texture `name`. If there is none, that raises `error`.
#[inline]
pub fn existing(gl: &impl TextureFacts, name: u32, error: u32) -> Checked<TextureKind> {
    let state = known(gl.name(ObjectKind::Texture.named(name)))?;
    ensure(state == Name::Object, || missing(gl, name, state).raising(error))?;
    known(gl.texture_kind(name))
}

#[cold]
fn missing(gl: &impl TextureFacts, name: u32, state: Name) -> Violation {
    Missing { name, cause: name::cause(gl, ObjectKind::Texture.named(name), state) }.into()
}

/// A proxy never becomes immutable.
#[inline(always)]
pub fn is_mutable(gl: &impl TextureFacts, target: Target, texture: TextureRef) -> Checked {
    ensure(target.proxy || gl.is_immutable(texture) != Some(true), || Immutable {})
}

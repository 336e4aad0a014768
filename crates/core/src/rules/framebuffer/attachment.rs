//! `gl*FramebufferTexture*` and `gl*FramebufferRenderbuffer`.

use super::point::is_point;
use super::{FramebufferArgument, FramebufferFacts, Side, renderbuffer};
use crate::gl::enums::*;
use crate::gl::{Device, Enum, Feature, Format, Limit, Object, ObjectKind, Target, TextureKind, Version};
use crate::rules::context::unsupported::offers;
use crate::rules::context::{Name, name};
use crate::rules::texture::texture_format::NotRenderable;
use crate::rules::texture::texture_object::{self, WrongKind};
use crate::rules::texture::{TextureRef, texture_image};
use crate::rules::{Amend, Check, Checked, Violation, ensure, known, unknown_enum};

rules! {
    "attachment" for "gl*FramebufferTexture", "gl*FramebufferTextureLayer", "glFramebufferTexture?D",
        "glFramebufferTexture3DOES", "gl*FramebufferRenderbuffer";

    BadTarget { given: Enum } => "bad-target", Error GL_INVALID_ENUM, "9.2.7";
        says "{given} is not GL_FRAMEBUFFER, GL_DRAW_FRAMEBUFFER or GL_READ_FRAMEBUFFER";
        why "The first argument says which bound framebuffer gets the image.";
        fix "pass GL_FRAMEBUFFER, and not the framebuffer's name";

    DefaultFramebuffer {} => "default-framebuffer", Error GL_INVALID_OPERATION, "9.2.7", Absolute;
        says "no framebuffer object is bound, and nothing can be attached to the default framebuffer";
        why "The window system owns the images of framebuffer zero.";
        fix "call glBindFramebuffer with a generated name first";

    MissingFramebuffer { name: u32, cause: String } => "no-such-framebuffer", Error GL_INVALID_OPERATION, "9.2.7", Absolute;
        says "there is no framebuffer {name}: {cause}";
        why "A name from glGenFramebuffers is no framebuffer until it has been bound, and framebuffers are not \
             shared between contexts.";
        fix "make it with glCreateFramebuffers, in the context that uses it";

    BadImageTarget { given: Enum, accepted: String } => "bad-texture-target", Error GL_INVALID_OPERATION, "9.2.8";
        says "textarget is {given}, but this command attaches {accepted}";
        why "textarget names one image. For a cube map that is a face, and arrays have a command of their own.";
        fix "name a face, or use glFramebufferTextureLayer for one layer and glFramebufferTexture for all";

    MissingLevel { given: i32 } => "no-such-level", Error GL_INVALID_VALUE, "9.2.8";
        says "the texture's immutable storage has no level {given}";
        why "Immutable storage never gains levels, so such an attachment could never be complete.";
        fix "allocate more levels, or attach one below the number allocated";

    BadLayer { given: i32, kind: TextureKind, count: i32 } => "bad-layer", Error GL_INVALID_VALUE, "9.2.8";
        says "layer is {given}, but a {kind} can have only {count} layers, counted from 0";
        why "The layer must be one that the largest such texture has.";
        fix "check the order of the level and layer arguments";
}

/// What is attached.
#[derive(Clone, Copy)]
pub enum Attached {
    Renderbuffer {
        target: u32,
    },
    /// All the layers of a level.
    Level {
        level: i32,
    },
    Image {
        dimensions: usize,
        target: u32,
        level: i32,
        layer: i32,
    },
    Layer {
        level: i32,
        layer: i32,
    },
}

pub struct Attach {
    pub framebuffer: FramebufferArgument,
    pub point: u32,
    /// Zero detaches.
    pub name: u32,
    pub what: Attached,
}

impl<F: FramebufferFacts> Check<F> for Attach {
    fn check(&self, gl: &F) -> Checked {
        self.framebuffer.takes_attachments(gl)?;
        is_point(gl.device(), self.point)?;
        let name = self.name;
        match self.what {
            Attached::Renderbuffer { target } => {
                renderbuffer::is_target(target)?;
                if name == 0 { Ok(()) } else { renderbuffer::exists(gl, name) }
            }
            _ if name == 0 => Ok(()),
            Attached::Level { level } => {
                let kind = texture_object::existing(gl, name, GL_INVALID_VALUE)?;
                self.takes(gl, kind, |kind| kind != TextureKind::Buffer)?;
                self.has_level(gl, kind, level)
            }
            Attached::Image { dimensions, target, level, layer } => {
                // Drivers take an array's own target for its first layer.
                let is_own_array = || {
                    TextureKind::of(target).is_some_and(|kind| kind.is_array() && gl.texture_kind(name) == Some(kind))
                };
                names_one_image(gl.device(), dimensions, target).tolerated_if(gl, is_own_array)?;
                if target == GL_TEXTURE_EXTERNAL_OES {
                    // Some drivers take it all the same.
                    let is_target = can_be_rendered_to(gl.device(), TextureKind::External);
                    ensure(is_target, || bad_image_target(gl.device(), dimensions, target))
                        .or_code(gl, GL_INVALID_ENUM)
                        .only_explains()?;
                }
                let (wanted, kind) =
                    (known(Target::of(target))?.kind, texture_object::existing(gl, name, GL_INVALID_OPERATION)?);
                self.takes(gl, kind, |kind| kind == wanted)?;
                if dimensions == 3 {
                    has_layer(gl.device(), kind, layer)?;
                }
                self.has_level(gl, kind, level)
            }
            Attached::Layer { level, layer } => {
                let cubes_too = gl.device().has(Feature::CubeLayers);
                let has_layers = |kind: TextureKind| {
                    kind.is_array() || kind == TextureKind::D3 || (kind == TextureKind::Cube && cubes_too)
                };
                let kind = texture_object::existing(gl, name, GL_INVALID_OPERATION)?;
                self.takes(gl, kind, has_layers).tolerated_if(gl, || kind == TextureKind::Cube)?;
                has_layer(gl.device(), kind, layer)?;
                self.has_level(gl, kind, level)?;
                self.is_not_compressed(gl, kind, level)
            }
        }
    }

    fn subject(&self, _: &F) -> Option<Object> {
        Some(self.object())
    }

    fn needs_images(&self) -> bool {
        true
    }
}

impl Attach {
    pub fn object(&self) -> Object {
        let is_renderbuffer = matches!(self.what, Attached::Renderbuffer { .. });
        if is_renderbuffer { ObjectKind::Renderbuffer } else { ObjectKind::Texture }.named(self.name)
    }

    /// The texture's kind must be one that the command `accepts`.
    fn takes(&self, gl: &impl FramebufferFacts, kind: TextureKind, accepts: impl Fn(TextureKind) -> bool) -> Checked {
        let is_advisable = |own| accepts(own) && (can_be_rendered_to(gl.device(), own) || !accepts(TextureKind::D2));
        let accepted =
            || texture_object::accepted(gl.device(), &|target| target.is_bindable() && is_advisable(target.kind));
        ensure(accepts(kind), || WrongKind { name: self.name, kind, accepted: accepted() })
    }

    /// Most drivers leave such a framebuffer incomplete, but ANGLE refuses to attach the layer.
    fn is_not_compressed(&self, gl: &impl FramebufferFacts, kind: TextureKind, level: i32) -> Checked {
        if !gl.has_raised(GL_INVALID_OPERATION) {
            return Ok(());
        }
        let format = known(Format::of(known(gl.image(TextureRef { kind, name: Some(self.name) }, 0, level))?.format))?;
        ensure(format.block().is_none(), || {
            Violation::from(NotRenderable { given: Enum(format.value) }).raising(GL_INVALID_OPERATION)
        })
    }

    fn has_level(&self, gl: &impl FramebufferFacts, kind: TextureKind, given: i32) -> Checked {
        let device = gl.device();
        if given == 0 {
            return Ok(());
        }
        texture_image::level_exists(device, kind, given)?;
        ensure(device.has(Feature::RenderToMipmap), || texture_image::BadLevel { given, kind, last: 0 })?;
        let texture = TextureRef { kind, name: Some(self.name) };
        let is_missing = known(gl.is_immutable(texture))? && !known(gl.image(texture, 0, given))?.is_defined();
        // Earlier versions leave such a framebuffer incomplete.
        let has_rule = device.version >= if device.is_es() { Version(3, 2) } else { Version(4, 5) };
        ensure(!is_missing, || Violation::from(MissingLevel { given }).doubtful_if(!has_rule))
    }
}

impl FramebufferArgument {
    fn takes_attachments(self, gl: &impl FramebufferFacts) -> Checked {
        match self {
            Self::Bound(target) => {
                let side = Side::of(target).ok_or(BadTarget { given: Enum(target) })?;
                if target != GL_FRAMEBUFFER {
                    offers(gl.device(), target, Feature::ReadFramebuffer.into(), GL_INVALID_ENUM)?;
                }
                ensure(gl.bound_framebuffer(side) != Some(0), || DefaultFramebuffer {})
            }
            Self::Named(name) => {
                let object = ObjectKind::Framebuffer.named(name);
                let state = known(gl.name(object))?;
                ensure(state == Name::Object, || MissingFramebuffer { name, cause: name::cause(gl, object, state) })
            }
        }
    }
}

fn can_be_rendered_to(device: &Device, kind: TextureKind) -> bool {
    kind != TextureKind::External || device.has_extension("GL_EXT_YUV_target")
}

fn is_one_image(target: Target, dimensions: usize) -> bool {
    let is_one = target.face.is_some() || (target.kind != TextureKind::Cube && !target.kind.is_array());
    is_one && target.kind != TextureKind::Buffer && target.kind.axes() == dimensions
}

#[cold]
fn bad_image_target(device: &Device, dimensions: usize, value: u32) -> Violation {
    let accepts = |target: Target| is_one_image(target, dimensions) && can_be_rendered_to(device, target.kind);
    BadImageTarget { given: Enum(value), accepted: texture_object::accepted(device, &accepts) }.into()
}

fn names_one_image(device: &Device, dimensions: usize, value: u32) -> Checked {
    let bad = || bad_image_target(device, dimensions, value);
    let target = Target::of(value)
        .filter(|target| !target.proxy)
        .ok_or_else(|| unknown_enum(device, value, bad().raising(GL_INVALID_ENUM)))?;
    ensure(is_one_image(target, dimensions) && device.meets(target.kind.needs()), bad)
}

fn has_layer(device: &Device, kind: TextureKind, given: i32) -> Checked {
    let limit = match kind {
        TextureKind::Cube => None,
        TextureKind::D3 => Some(Limit::Texture3DSize),
        _ => Some(Limit::ArrayLayers),
    };
    let count = limit.map_or(6, |limit| device.limit(limit));
    ensure((0..count).contains(&given), || Violation::from(BadLayer { given, kind, count }).beyond(limit))
}

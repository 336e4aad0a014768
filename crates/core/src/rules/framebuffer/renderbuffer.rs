//! Renderbuffers and their storage.

use super::FramebufferFacts;
use crate::gl::enums::*;
use crate::gl::{Api, Enum, Extent, Limit, Object, ObjectKind};
use crate::rules::context::argument::usually_one_of;
use crate::rules::context::{Name, name};
use crate::rules::texture::binding::UnusedName;
use crate::rules::texture::{multisample, texture_format};
use crate::rules::{Check, Checked, Choices, Violation, ensure, known, unsure_unless};

rules! {
    "renderbuffer" for "gl*RenderbufferStorage*", "glBindRenderbuffer", "gl*FramebufferRenderbuffer",
        "glGet*RenderbufferParameteriv";

    BadTarget { given: Enum } => "bad-target", Error GL_INVALID_ENUM, "9.2.4";
        says "the renderbuffer target must be GL_RENDERBUFFER, not {given}";
        why "Renderbuffers have only one target.";
        fix "pass GL_RENDERBUFFER";

    NoneBound {} => "none-bound", Error GL_INVALID_OPERATION, "9.2.4", Absolute;
        says "no renderbuffer is bound";
        why "Storage goes to the bound renderbuffer, and there is no default one.";
        fix "call glBindRenderbuffer first";

    Missing { name: u32, cause: String } => "no-such-renderbuffer", Error GL_INVALID_OPERATION, "9.2.4", Absolute;
        says "there is no renderbuffer {name}: {cause}";
        why "The call needs an existing renderbuffer. A name from glGenRenderbuffers is not one until it has \
             been bound.";
        fix "make it with glCreateRenderbuffers, or with glGenRenderbuffers and glBindRenderbuffer, and keep it alive";

    BadSize { axis: &'static str, given: i32, limit: i32 } => "bad-size", Error GL_INVALID_VALUE, "9.2.4";
        says "{axis} is {given}, but must be from 0 to GL_MAX_RENDERBUFFER_SIZE, which is {limit}";
        why "Each device has a largest renderbuffer.";
        fix "query the limit with glGetIntegerv, and render smaller or in tiles";
}

/// How a call names its renderbuffer.
#[derive(Clone, Copy, Debug)]
pub enum RenderbufferArgument {
    Bound(u32),
    Named(u32),
}

impl RenderbufferArgument {
    fn exists(self, gl: &impl FramebufferFacts) -> Checked {
        match self {
            Self::Bound(target) => {
                is_target(target).and_then(|()| ensure(gl.bound_renderbuffer() != Some(0), || NoneBound {}))
            }
            Self::Named(name) => exists(gl, name),
        }
    }
}

pub struct GetParameter(pub RenderbufferArgument, pub u32);

impl<F: FramebufferFacts> Check<F> for GetParameter {
    fn check(&self, gl: &F) -> Checked {
        const PARAMETERS: Choices = choices!(GL_RENDERBUFFER_WIDTH GL_RENDERBUFFER_HEIGHT GL_RENDERBUFFER_INTERNAL_FORMAT
            GL_RENDERBUFFER_SAMPLES GL_RENDERBUFFER_RED_SIZE GL_RENDERBUFFER_GREEN_SIZE GL_RENDERBUFFER_BLUE_SIZE
            GL_RENDERBUFFER_ALPHA_SIZE GL_RENDERBUFFER_DEPTH_SIZE GL_RENDERBUFFER_STENCIL_SIZE);
        self.0.exists(gl)?;
        usually_one_of(gl, "pname", self.1, PARAMETERS)
    }
}

/// `gl*RenderbufferStorage*`; without multisampling, `samples` is zero.
pub struct RenderbufferStorage {
    pub renderbuffer: RenderbufferArgument,
    pub samples: i32,
    pub format: u32,
    pub size: Extent,
    /// On OpenGL ES, this name belongs to an extension with limits and errors of its own.
    pub is_alias: bool,
}

impl<F: FramebufferFacts> Check<F> for RenderbufferStorage {
    fn check(&self, gl: &F) -> Checked {
        let device = gl.device();
        unsure_unless(!self.is_alias || !device.is_es())?;
        self.renderbuffer.exists(gl)?;
        let format = texture_format::for_rendering(gl, self.format)?;
        if device.is_es() {
            texture_format::is_sized(gl, format, texture_format::Use::Rendering)?;
        }
        texture_format::is_not_sized_bgra(gl, format, GL_INVALID_ENUM, GL_RGBA8)?;
        let limit = device.limit(Limit::RenderbufferSize);
        for (axis, given) in Extent::AXES.into_iter().zip(self.size.0) {
            ensure((0..=limit).contains(&given), || {
                Violation::from(BadSize { axis, given, limit }).beyond([Limit::RenderbufferSize])
            })?;
        }
        multisample::at_least(self.samples, 0)?;
        multisample::are_supported(gl, GL_RENDERBUFFER, format, self.samples)
    }

    fn subject(&self, gl: &F) -> Option<Object> {
        let name = match self.renderbuffer {
            RenderbufferArgument::Bound(_) => gl.bound_renderbuffer()?,
            RenderbufferArgument::Named(name) => name,
        };
        Some(ObjectKind::Renderbuffer.named(name))
    }
}

pub struct BindRenderbuffer {
    pub target: u32,
    pub name: u32,
}

impl<F: FramebufferFacts> Check<F> for BindRenderbuffer {
    fn check(&self, gl: &F) -> Checked {
        is_target(self.target)?;
        let (api, object) = (gl.device().api, ObjectKind::Renderbuffer.named(self.name));
        // Compatibility drivers keep the extension's rule, that any name can be bound.
        let is_usable = self.name == 0 || api != Api::Core || gl.name(object) != Some(Name::Unused);
        ensure(is_usable, || UnusedName { object, cause: name::cause(gl, object, Name::Unused) })
    }
}

pub(super) fn is_target(target: u32) -> Checked {
    ensure(target == GL_RENDERBUFFER, || BadTarget { given: Enum(target) })
}

pub(super) fn exists(gl: &impl FramebufferFacts, name: u32) -> Checked {
    let object = ObjectKind::Renderbuffer.named(name);
    let state = known(gl.name(object))?;
    ensure(state == Name::Object, || Missing { name, cause: name::cause(gl, object, state) })
}

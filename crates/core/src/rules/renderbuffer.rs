//! Renderbuffers and their storage.

use super::{Check, Checked, Facts, Name, Object, ObjectKind, ensure, known, multisample, texture_format};
use crate::gl::enums::*;
use crate::gl::{Enum, Extent, Limit};

rules! {
    "renderbuffer";

    BadTarget { given: Enum } => "bad-target", Error GL_INVALID_ENUM, "9.2.4";
        says "the renderbuffer target must be GL_RENDERBUFFER, not {given}";
        why "Renderbuffers have only one target.";
        fix "pass GL_RENDERBUFFER";

    NoneBound {} => "none-bound", Error GL_INVALID_OPERATION, "9.2.4";
        says "no renderbuffer is bound";
        why "Storage goes to the bound renderbuffer, and there is no default one.";
        fix "call glBindRenderbuffer first";

    Missing { name: u32, state: Name } => "no-such-renderbuffer", Error GL_INVALID_OPERATION, "9.2.4";
        says "there is no renderbuffer {name}: {state}";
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

/// `gl*RenderbufferStorage*`; without multisampling, `samples` is zero.
pub struct RenderbufferStorage {
    pub renderbuffer: RenderbufferArgument,
    pub samples: i32,
    pub format: u32,
    pub size: Extent,
}

impl Check for RenderbufferStorage {
    fn check(&self, gl: &impl Facts) -> Checked {
        let device = gl.device();
        match self.renderbuffer {
            RenderbufferArgument::Bound(target) => {
                is_target(target)?;
                ensure(gl.bound_renderbuffer() != Some(0), || NoneBound {})?;
            }
            RenderbufferArgument::Named(name) => exists(gl, name)?,
        }
        let format = texture_format::for_rendering(device, self.format)?;
        if device.is_es() {
            texture_format::is_sized(format)?;
        }
        let limit = device.limit(Limit::RenderbufferSize);
        for (axis, given) in Extent::AXES.into_iter().zip(self.size.0) {
            ensure((0..=limit).contains(&given), || BadSize { axis, given, limit })?;
        }
        multisample::at_least(self.samples, 0)?;
        multisample::are_supported(gl, GL_RENDERBUFFER, format, self.samples)
    }

    fn subject(&self, gl: &impl Facts) -> Option<Object> {
        let name = match self.renderbuffer {
            RenderbufferArgument::Bound(_) => gl.bound_renderbuffer()?,
            RenderbufferArgument::Named(name) => name,
        };
        Some(ObjectKind::Renderbuffer.named(name))
    }
}

pub(super) fn is_target(target: u32) -> Checked {
    ensure(target == GL_RENDERBUFFER, || BadTarget { given: Enum(target) })
}

pub(super) fn exists(gl: &impl Facts, name: u32) -> Checked {
    let state = known(gl.name(ObjectKind::Renderbuffer.named(name)))?;
    ensure(state == Name::Object, || Missing { name, state })
}

//! The points of a framebuffer object that images attach to.

use crate::gl::enums::*;
use crate::gl::{Device, Enum, Feature, Limit};
use crate::rules::context::unsupported::offers;
use crate::rules::{Checked, Violation, ensure, unknown_enum};

rules! {
    "attachment" for "gl*FramebufferTexture", "gl*FramebufferTextureLayer", "glFramebufferTexture?D",
        "glFramebufferTexture3DOES", "gl*FramebufferRenderbuffer", "gl*DrawBuffer*", "gl*ReadBuffer*",
        "glInvalidate*Framebuffer*", "glDiscardFramebufferEXT", "glGet*FramebufferAttachmentParameteriv";

    BadPoint { given: Enum } => "bad-point", Error GL_INVALID_ENUM, "9.2.7";
        says "{given} is not an attachment point";
        why "Images attach to GL_COLOR_ATTACHMENTi, GL_DEPTH_ATTACHMENT, GL_STENCIL_ATTACHMENT or \
             GL_DEPTH_STENCIL_ATTACHMENT.";
        fix "pass one of these; formats such as GL_DEPTH_COMPONENT are not attachment points";

    TooManyColors { given: Enum, limit: i32 } => "too-many-colors", Error GL_INVALID_OPERATION, "9.2.7";
        says "{given} does not exist here: GL_MAX_COLOR_ATTACHMENTS is {limit}";
        why "Each device has only so many colour attachment points, counted from zero.";
        fix "query the limit with glGetIntegerv, and render in more passes";
}

pub(super) fn is_point(device: &Device, point: u32) -> Checked {
    match point {
        GL_COLOR_ATTACHMENT0 | GL_DEPTH_ATTACHMENT | GL_STENCIL_ATTACHMENT => Ok(()),
        GL_DEPTH_STENCIL_ATTACHMENT => offers(device, point, Feature::DepthStencilAttachment.into(), GL_INVALID_ENUM),
        GL_COLOR_ATTACHMENT1..=GL_COLOR_ATTACHMENT31 => {
            offers(device, point, Feature::ColorAttachments.into(), GL_INVALID_ENUM)?;
            let limit = device.limit(Limit::ColorAttachments);
            ensure(((point - GL_COLOR_ATTACHMENT0) as i32) < limit, || {
                Violation::from(TooManyColors { given: Enum(point), limit }).beyond([Limit::ColorAttachments])
            })
        }
        _ => Err(unknown_enum(device, point, BadPoint { given: Enum(point) })),
    }
}

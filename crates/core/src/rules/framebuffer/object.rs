//! Which framebuffer a call means; binding framebuffers, and their parameters.

use super::point::is_point;
use super::{FramebufferFacts, FramebufferRef, Side};
use crate::gl::enums::*;
use crate::gl::{Api, Enum, Feature, Limit, ObjectKind};
use crate::rules::context::argument::{at_most, not_negative, one_of, usually_one_of};
use crate::rules::context::name::{self, OtherContext};
use crate::rules::context::{History, Name};
use crate::rules::{Amend, Check, Checked, Choices, Violation, by_elimination, ensure, known, unsure_unless};

rules! {
    "framebuffer" for "gl*Framebuffer*Parameteri*", "gl*DrawBuffer*", "gl*ReadBuffer*", "glInvalidate*Framebuffer*",
        "glDiscardFramebufferEXT";

    OfWindow { given: Enum, name: u32 } => "buffer-of-a-window", Error GL_INVALID_OPERATION, "17.4.1";
        says "{given} is a buffer of the window, but framebuffer {name} has GL_COLOR_ATTACHMENT0 and the other attachments";
        why "A framebuffer object and the default framebuffer have different names for their buffers.";
        fix "name an attachment, or bind framebuffer 0 first";

    OfObject { given: Enum } => "attachment-of-a-window", Error GL_INVALID_OPERATION, "17.4.1";
        says "{given} belongs to framebuffer objects, but this call is on the default framebuffer";
        why "The default framebuffer has GL_BACK and the like, or GL_COLOR, GL_DEPTH and GL_STENCIL, and no parameters to set.";
        fix "bind the framebuffer object first, or name a buffer of the window";

    NothingToAsk { parameter: Enum, point: Enum, has: &'static str } => "attachment-query", Error GL_INVALID_OPERATION, "9.2.3";
        says "{point} has no {parameter}, since {has}";
        why "What can be asked depends on what is attached.";
        fix "ask for GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE first";
}

const TARGETS: Choices = choices!(GL_FRAMEBUFFER GL_DRAW_FRAMEBUFFER GL_READ_FRAMEBUFFER);
const DEFAULTS: Choices = choices!(GL_FRAMEBUFFER_DEFAULT_WIDTH GL_FRAMEBUFFER_DEFAULT_HEIGHT GL_FRAMEBUFFER_DEFAULT_LAYERS
    GL_FRAMEBUFFER_DEFAULT_SAMPLES GL_FRAMEBUFFER_DEFAULT_FIXED_SAMPLE_LOCATIONS);
const PROPERTIES: Choices = choices!(GL_DOUBLEBUFFER GL_STEREO GL_SAMPLES GL_SAMPLE_BUFFERS
    GL_IMPLEMENTATION_COLOR_READ_FORMAT GL_IMPLEMENTATION_COLOR_READ_TYPE);
const OF_ATTACHMENTS: Choices = choices!(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME
    GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE GL_FRAMEBUFFER_ATTACHMENT_GREEN_SIZE GL_FRAMEBUFFER_ATTACHMENT_BLUE_SIZE
    GL_FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE
    GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING);
const OF_TEXTURES: Choices = choices!(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE
    GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER GL_FRAMEBUFFER_ATTACHMENT_LAYERED);

/// How a call names its framebuffer.
#[derive(Clone, Copy)]
pub enum FramebufferArgument {
    Bound(u32),
    Named(u32),
}

impl FramebufferArgument {
    /// With its name, which is zero for the default one.
    pub fn resolve(self, gl: &impl FramebufferFacts) -> Checked<(FramebufferRef, u32)> {
        let framebuffer = match self {
            Self::Bound(target) => {
                // `glReadBuffer` comes here with a target that the context need not have.
                one_of(gl, "target", if Side::of(target).is_some() { GL_FRAMEBUFFER } else { target }, TARGETS)?;
                FramebufferRef::Bound(known(Side::of(target))?)
            }
            Self::Named(name) => FramebufferRef::Named(name),
        };
        exists(gl, framebuffer)?;
        Ok((framebuffer, known(framebuffer.name(gl))?))
    }
}

#[inline]
pub(super) fn exists(gl: &impl FramebufferFacts, framebuffer: FramebufferRef) -> Checked {
    if let FramebufferRef::Named(name @ 1..) = framebuffer {
        name::exists(gl, ObjectKind::Framebuffer.named(name))
    } else {
        Ok(())
    }
}

fn is_of_objects(point: u32) -> bool {
    matches!(point, GL_COLOR_ATTACHMENT0..=GL_DEPTH_ATTACHMENT | GL_STENCIL_ATTACHMENT | GL_DEPTH_STENCIL_ATTACHMENT)
}

/// `of_window` is what the command takes for the default framebuffer.
pub(super) fn has_point(gl: &impl FramebufferFacts, name: u32, given: u32, of_window: Choices) -> Checked {
    let bad_enum = |violation: Violation| Err(violation.raising(GL_INVALID_ENUM).into());
    match name {
        0 if is_of_objects(given) => bad_enum(OfObject { given: Enum(given) }.into()),
        0 => one_of(gl, "the attachment", given, of_window),
        _ if of_window.contains(given) => bad_enum(OfWindow { given: Enum(given), name }.into()),
        _ => is_point(gl.device(), given),
    }
}

pub struct Bind {
    pub target: u32,
    pub name: u32,
}

impl<F: FramebufferFacts> Check<F> for Bind {
    #[inline]
    fn check(&self, gl: &F) -> Checked {
        one_of(gl, "target", self.target, TARGETS)?;
        let object = ObjectKind::Framebuffer.named(self.name);
        // OpenGL ES takes any name, and so do compatibility drivers.
        if self.name == 0 || gl.device().is_es() {
            return Ok(());
        }
        if !gl.is_own(object)
            && let Some(History::MadeElsewhere(call)) = gl.history(object)
        {
            let foreign = ensure(known(gl.name(object))? != Name::Object, || OtherContext {
                object,
                origin: format!(", where {call} made it"),
            });
            foreign.tolerated_if(gl, || true)?;
        }
        if gl.device().api == Api::Core { name::was_generated(gl, object) } else { Ok(()) }
    }
}

pub enum FramebufferCall {
    Status { name: u32, target: u32 },
    Set { framebuffer: FramebufferArgument, parameter: u32, value: i32 },
    Get { framebuffer: FramebufferArgument, parameter: u32 },
    GetAttachment { framebuffer: FramebufferArgument, point: u32, parameter: u32 },
}

impl<F: FramebufferFacts> Check<F> for FramebufferCall {
    fn check(&self, gl: &F) -> Checked {
        match *self {
            Self::Status { name, target } => {
                one_of(gl, "target", target, TARGETS).and_then(|()| exists(gl, FramebufferRef::Named(name)))
            }
            Self::Set { framebuffer, parameter, value } => {
                let (_, name) = framebuffer.resolve(gl)?;
                usually_one_of(gl, "pname", parameter, DEFAULTS)?;
                let limit = match parameter {
                    GL_FRAMEBUFFER_DEFAULT_WIDTH => Some(Limit::FramebufferWidth),
                    GL_FRAMEBUFFER_DEFAULT_HEIGHT => Some(Limit::FramebufferHeight),
                    GL_FRAMEBUFFER_DEFAULT_LAYERS => Some(Limit::FramebufferLayers),
                    GL_FRAMEBUFFER_DEFAULT_SAMPLES => Some(Limit::FramebufferSamples),
                    _ => None,
                };
                ensure(name != 0 || !DEFAULTS.contains(parameter), || OfObject { given: Enum(parameter) })?;
                limit.map_or(Ok(()), |limit| {
                    not_negative("param", value).and_then(|()| at_most(gl.device(), "param", value, limit))
                })
            }
            Self::Get { framebuffer, parameter } => {
                let (_, name) = framebuffer.resolve(gl)?;
                let is_property = PROPERTIES.contains(parameter) && !gl.device().is_es();
                usually_one_of(gl, "pname", parameter, if is_property { PROPERTIES } else { DEFAULTS })?;
                ensure(name != 0 || !DEFAULTS.contains(parameter), || OfObject { given: Enum(parameter) })
            }
            Self::GetAttachment { framebuffer, point, parameter } => {
                let (framebuffer, name) = framebuffer.resolve(gl)?;
                let has_failed = gl.has_raised(GL_INVALID_ENUM) || gl.has_raised(GL_INVALID_OPERATION);
                let answer = if has_failed { has_answer(gl, framebuffer, name, point, parameter) } else { Ok(()) };
                answer.or_code(gl, GL_INVALID_ENUM).or_code(gl, GL_INVALID_OPERATION)
            }
        }
    }
}

fn has_answer(
    gl: &impl FramebufferFacts,
    framebuffer: FramebufferRef,
    name: u32,
    point: u32,
    parameter: u32,
) -> Checked {
    let of_window = match gl.device().is_es() {
        true => choices!(GL_BACK GL_DEPTH GL_STENCIL),
        false => choices!(GL_BACK_LEFT GL_FRONT_LEFT GL_BACK_RIGHT GL_FRONT_RIGHT GL_DEPTH GL_STENCIL),
    };
    has_point(gl, name, point, of_window)?;
    ensure(name != 0 || gl.device().has(Feature::DepthStencilAttachment), || OfObject { given: Enum(parameter) })?;
    let is_of_textures = OF_TEXTURES.contains(parameter);
    one_of(gl, "pname", parameter, if is_of_textures { OF_TEXTURES } else { OF_ATTACHMENTS })?;
    let nothing = |has| NothingToAsk { parameter: Enum(parameter), point: Enum(point), has };
    let kind = known(
        gl.attachment_type(framebuffer, if point == GL_DEPTH_STENCIL_ATTACHMENT { GL_DEPTH_ATTACHMENT } else { point }),
    )?;
    ensure(kind != GL_NONE || parameter == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, || {
        nothing("nothing is attached there")
    })?;
    ensure(kind == GL_TEXTURE || !is_of_textures, || nothing("no texture is attached there"))?;
    ensure(name != 0 || parameter != GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME, || {
        nothing("a window's buffers have no names")
    })?;
    unsure_unless(point == GL_DEPTH_STENCIL_ATTACHMENT)?;
    by_elimination(gl, GL_INVALID_OPERATION, || nothing("depth and stencil differ in it"))
}

//! `glGetIntegerv` and the other queries for the context's own state.

use crate::gl::enums::*;
use crate::gl::{Api, Enum, Limit, Version};
use crate::rules::buffer::binding::point_count;
use crate::rules::context::StateFacts;
use crate::rules::context::argument::{below, must_be, usually_one_of};
use crate::rules::context::unsupported::{defines, undefined};
use crate::rules::{Amend, Check, Checked, Choices, by_elimination, ensure, known};

rules! {
    "state" for "glGetBoolean*v", "glGetInteger*v", "glGetFloat*v", "glGetDouble*v", "glGetString*", "glGetMultisamplefv", "glGetPointerv",
        "glGetInternalformat*";

    NoState { given: Enum, hint: &'static str } => "no-such-state", Error GL_INVALID_ENUM, "22.1";
        says "{given} is nothing that this command can ask for{hint}";
        why "The state of an object has queries of its own, and some state can be read only with an index, or only without.";
        fix "pass the name of a piece of state, such as GL_TEXTURE_BINDING_2D and not GL_TEXTURE_2D";

    Removed { given: Enum, instead: &'static str } => "removed-query", Error GL_INVALID_ENUM, "E.2.2";
        says "the core profile has no query for {given}; {instead}";
        why "Some drivers still answer, and others leave the variable as it was.";
        fix "use the query that took its place";

    NoElement { given: u32, count: i32, what: &'static str } => "no-such-element", Error GL_INVALID_VALUE, "22.2";
        says "index is {given}, but there are {count} {what}";
        why "The index counts from zero.";
        fix "query their number first";
}

#[inline]
fn successor(query: u32) -> Option<&'static str> {
    Some(match query {
        GL_RED_BITS..=GL_STENCIL_BITS => {
            "ask glGetFramebufferAttachmentParameteriv for GL_FRAMEBUFFER_ATTACHMENT_*_SIZE"
        }
        GL_MAX_TEXTURE_UNITS | GL_MAX_TEXTURE_COORDS => "ask for GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS",
        GL_ALIASED_POINT_SIZE_RANGE => "ask for GL_POINT_SIZE_RANGE",
        _ => return None,
    })
}

pub struct Get(pub u32);

impl<F: StateFacts> Check<F> for Get {
    #[inline]
    fn check(&self, gl: &F) -> Checked {
        let (device, given) = (gl.device(), Enum(self.0));
        if let Some(instead) = successor(self.0) {
            let is_kept = device.api != Api::Core || device.version < Version(3, 2);
            return ensure(is_kept, || Removed { given, instead }).tolerated_if(gl, || true);
        }
        if !gl.has_raised(GL_INVALID_ENUM) {
            let is_lacking = gl.lacks(self.0) && Limit::ALL.iter().any(|limit| limit.value() == self.0);
            return ensure(!is_lacking, || undefined(device, self.0)).tolerated_if(gl, || true);
        }
        given.name().map_or(Ok(()), |_| defines(gl, self.0))?;
        let hint = if index_limit(gl, self.0).is_some() { " without an index; use glGetIntegeri_v" } else { "" };
        Err(NoState { given, hint }.into())
    }
}

fn index_limit(gl: &impl StateFacts, query: u32) -> Option<Limit> {
    let of_target = |target| point_count(gl.device(), target);
    Some(match query {
        GL_UNIFORM_BUFFER_BINDING..=GL_UNIFORM_BUFFER_SIZE => of_target(GL_UNIFORM_BUFFER),
        GL_SHADER_STORAGE_BUFFER_BINDING..=GL_SHADER_STORAGE_BUFFER_SIZE => of_target(GL_SHADER_STORAGE_BUFFER),
        GL_ATOMIC_COUNTER_BUFFER_BINDING..=GL_ATOMIC_COUNTER_BUFFER_SIZE => of_target(GL_ATOMIC_COUNTER_BUFFER),
        GL_TRANSFORM_FEEDBACK_BUFFER_BINDING
        | GL_TRANSFORM_FEEDBACK_BUFFER_START
        | GL_TRANSFORM_FEEDBACK_BUFFER_SIZE => of_target(GL_TRANSFORM_FEEDBACK_BUFFER),
        GL_BLEND
        | GL_COLOR_WRITEMASK
        | GL_BLEND_DST_RGB..=GL_BLEND_SRC_ALPHA
        | GL_BLEND_EQUATION_RGB
        | GL_BLEND_EQUATION_ALPHA => Limit::DrawBuffers,
        GL_VIEWPORT | GL_SCISSOR_BOX | GL_DEPTH_RANGE => Limit::Viewports,
        GL_IMAGE_BINDING_NAME..=GL_IMAGE_BINDING_ACCESS | GL_IMAGE_BINDING_FORMAT => Limit::ImageUnits,
        GL_VERTEX_BINDING_DIVISOR..=GL_VERTEX_BINDING_STRIDE | GL_VERTEX_BINDING_BUFFER => Limit::VertexBindings,
        GL_SAMPLE_MASK_VALUE => Limit::SampleMaskWords,
        GL_MAX_COMPUTE_WORK_GROUP_COUNT | GL_MAX_COMPUTE_WORK_GROUP_SIZE => Limit::GroupsInX,
        _ => return None,
    })
}

pub struct GetIndexed {
    pub query: u32,
    pub index: u32,
}

impl<F: StateFacts> Check<F> for GetIndexed {
    fn check(&self, gl: &F) -> Checked {
        let given = Enum(self.query);
        given.name().map_or(Ok(()), |_| defines(gl, self.query))?;
        match index_limit(gl, self.query) {
            Some(Limit::GroupsInX) => must_be(self.index < 3, "index", self.index.into(), "0, 1 or 2"),
            Some(limit) => below(gl.device(), "index", self.index, limit),
            None => by_elimination(gl, GL_INVALID_ENUM, || NoState { given, hint: " with an index" }),
        }
    }
}

const STRINGS: Choices = choices!(GL_EXTENSIONS GL_VERSION GL_RENDERER GL_VENDOR GL_SHADING_LANGUAGE_VERSION);

pub enum GetOther {
    String(u32),
    IndexedString { name: u32, index: u32 },
    Pointer(u32),
    SamplePosition { parameter: u32, index: u32 },
}

impl<F: StateFacts> Check<F> for GetOther {
    fn check(&self, gl: &F) -> Checked {
        let has_element = |given: u32, count, what| {
            let count = known(gl.integer(count))?;
            ensure(given < count as u32, || NoElement { given, count, what }).only_explains()
        };
        match *self {
            Self::String(name @ GL_EXTENSIONS) => {
                let instead = "ask for GL_NUM_EXTENSIONS, and for each with glGetStringi";
                ensure(gl.device().api != Api::Core, || Removed { given: Enum(name), instead }).left_to_driver(gl)
            }
            Self::String(name) if gl.device().api == Api::Core => {
                usually_one_of(gl, "name", name, STRINGS.without_first())
            }
            Self::String(name) => usually_one_of(gl, "name", name, STRINGS),
            Self::IndexedString { name, index } => match name {
                _ if !gl.has_raised(GL_INVALID_VALUE) && (name != GL_EXTENSIONS || gl.driver_raises_errors()) => {
                    usually_one_of(
                        gl,
                        "name",
                        name,
                        choices!(GL_EXTENSIONS GL_SHADING_LANGUAGE_VERSION GL_SPIR_V_EXTENSIONS),
                    )
                }
                GL_EXTENSIONS => {
                    let count = gl.device().extensions().len() as i32;
                    ensure(index < count as u32, || NoElement { given: index, count, what: "extensions" })
                }
                GL_SPIR_V_EXTENSIONS => has_element(index, GL_NUM_SPIR_V_EXTENSIONS, "extensions of SPIR-V"),
                _ => has_element(index, GL_NUM_SHADING_LANGUAGE_VERSIONS, "versions of GLSL"),
            },
            Self::Pointer(name) if gl.device().api == Api::Compatibility => {
                by_elimination(gl, GL_INVALID_ENUM, || NoState { given: Enum(name), hint: "" })
            }
            Self::Pointer(name) => {
                usually_one_of(gl, "pname", name, choices!(GL_DEBUG_CALLBACK_FUNCTION GL_DEBUG_CALLBACK_USER_PARAM))
            }
            Self::SamplePosition { parameter: GL_SAMPLE_POSITION, index } => has_element(index, GL_SAMPLES, "samples"),
            Self::SamplePosition { parameter, .. } => {
                usually_one_of(gl, "pname", parameter, choices!(GL_SAMPLE_POSITION))
            }
        }
    }
}

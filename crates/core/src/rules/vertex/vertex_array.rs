//! Vertex array objects, and the buffers that are bound to them.

use super::VertexFacts;
use crate::gl::enums::*;
use crate::gl::{Api, Device, Elements, Limit, Object, ObjectKind, Version};
use crate::rules::buffer::binding::{can_be_bound, each_element, several_fit};
use crate::rules::context::argument::{at_most, below, not_negative, usually_one_of};
use crate::rules::context::name;
use crate::rules::{Amend, Check, Checked, Choices, ensure};

rules! {
    "vertex-array" for "gl*VertexAttribArray", "glVertexAttrib*Pointer", "glVertexAttrib*Format", "glVertexAttribBinding",
        "glVertex*Divisor", "glBindVertexBuffer*", "gl*Draw*Arrays*", "gl*Draw*Elements*", "glDrawTransformFeedback*",
        "glGetVertexAttrib*v";

    NoneBound {} => "none-bound", Error GL_INVALID_OPERATION, "10.3.1";
        says "no vertex array is bound";
        why "The core profile has no default vertex array, and in OpenGL ES 3.1 it serves only the older commands. \
             Some drivers let this pass, and others do not.";
        fix "call glGenVertexArrays and glBindVertexArray first, even for a draw that has no attributes";

    NoCurrentValue {} => "no-current-value", Error GL_INVALID_OPERATION, "10.5";
        says "attribute 0 has no current value in the compatibility profile";
        why "There it is the position, and setting it makes a vertex.";
        fix "skip attribute 0 when you save and restore the current values";
}

/// How a call names its vertex array.
#[derive(Clone, Copy)]
pub enum Owner {
    Bound,
    /// The same, by a command that OpenGL ES does not allow on vertex array 0 either.
    BoundObject,
    Named(u32),
}

impl Owner {
    #[inline]
    pub fn exists(self, gl: &impl VertexFacts) -> Checked {
        let has_default = match (self, gl.device().api) {
            (Self::Named(0), Api::Compatibility) => return Ok(()),
            (Self::Named(name), _) => return name::exists(gl, ObjectKind::VertexArray.named(name)),
            (_, Api::Compatibility) | (Self::Bound, Api::Es) => true,
            // OpenGL 3.0 and 3.1 keep it, in effect.
            _ => !gl.device().is_es() && gl.device().version < Version(3, 2),
        };
        ensure(has_default || gl.bound_vertex_array() != Some(0), || NoneBound {}).tolerated_if(gl, || true)
    }

    pub fn subject(self, gl: &impl VertexFacts) -> Option<Object> {
        Some(ObjectKind::VertexArray.named(if let Self::Named(name) = self { name } else { gl.bound_vertex_array()? }))
    }
}

pub struct Bind(pub u32);

impl<F: VertexFacts> Check<F> for Bind {
    #[inline(always)]
    fn check(&self, gl: &F) -> Checked {
        if self.0 == 0 { Ok(()) } else { name::was_generated(gl, ObjectKind::VertexArray.named(self.0)) }
    }
}

#[derive(Clone, Copy)]
pub enum Change {
    Enable {
        attribute: u32,
        is_on: bool,
    },
    Binding {
        attribute: u32,
        binding: u32,
    },
    /// It also ties the attribute to the binding of its own number.
    AttributeDivisor {
        attribute: u32,
        divisor: u32,
    },
    BindingDivisor {
        binding: u32,
        divisor: u32,
    },
    Buffer {
        binding: u32,
        name: u32,
        offset: i64,
        stride: i32,
    },
    Buffers {
        first: u32,
        count: i32,
        names: Elements<u32>,
        offsets: Elements<i64>,
        strides: Elements<i32>,
    },
    IndexBuffer(u32),
}

pub struct Edit(pub Owner, pub Change);

impl<F: VertexFacts> Check<F> for Edit {
    #[inline(always)]
    fn check(&self, gl: &F) -> Checked {
        let device = gl.device();
        self.0.exists(gl)?;
        match self.1 {
            Change::Enable { attribute, .. } | Change::AttributeDivisor { attribute, .. } => {
                below(device, "index", attribute, Limit::Attributes)
            }
            Change::Binding { attribute, binding } => {
                below(device, "attribindex", attribute, Limit::Attributes)?;
                below(device, "bindingindex", binding, Limit::VertexBindings)
            }
            Change::BindingDivisor { binding, .. } => below(device, "bindingindex", binding, Limit::VertexBindings),
            Change::Buffer { binding, name, offset, stride } => {
                below(device, "bindingindex", binding, Limit::VertexBindings)?;
                not_negative("offset", offset)?;
                is_stride(device, stride)?;
                can_be_bound(gl, name)?;
                if name == 0 { Ok(()) } else { name::was_generated(gl, ObjectKind::Buffer.named(name)).only_explains() }
            }
            Change::Buffers { first, count, names, offsets, strides } => {
                several_fit(gl, first, count, Limit::VertexBindings)?;
                each_element(gl, count, |index| {
                    let Some(name) = names.get(index) else { return Ok(()) };
                    not_negative("offset", offsets.get(index).unwrap_or(0))?;
                    is_stride(device, strides.get(index).unwrap_or(0))?;
                    if name == 0 { Ok(()) } else { name::exists(gl, ObjectKind::Buffer.named(name)) }
                })
            }
            Change::IndexBuffer(0) => Ok(()),
            Change::IndexBuffer(name) => name::exists(gl, ObjectKind::Buffer.named(name)),
        }
    }

    fn subject(&self, gl: &F) -> Option<Object> {
        self.0.subject(gl)
    }
}

#[inline]
pub fn is_stride(device: &Device, stride: i32) -> Checked {
    not_negative("stride", stride)?;
    at_most(device, "stride", stride, Limit::VertexStride)
}

pub const ATTRIBUTE_PARAMETERS: Choices = choices!(GL_CURRENT_VERTEX_ATTRIB GL_VERTEX_ATTRIB_ARRAY_ENABLED
    GL_VERTEX_ATTRIB_ARRAY_SIZE GL_VERTEX_ATTRIB_ARRAY_STRIDE GL_VERTEX_ATTRIB_ARRAY_TYPE GL_VERTEX_ATTRIB_ARRAY_NORMALIZED
    GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING GL_VERTEX_ATTRIB_ARRAY_INTEGER GL_VERTEX_ATTRIB_ARRAY_LONG
    GL_VERTEX_ATTRIB_ARRAY_DIVISOR GL_VERTEX_ATTRIB_BINDING GL_VERTEX_ATTRIB_RELATIVE_OFFSET);
pub const POINTER: Choices = choices!(GL_VERTEX_ATTRIB_ARRAY_POINTER);
pub const BINDING_OFFSET: Choices = choices!(GL_VERTEX_BINDING_OFFSET);
pub const INDEX_BUFFER: Choices = choices!(GL_ELEMENT_ARRAY_BUFFER_BINDING);

/// The queries about a vertex array or one of its attributes.
pub struct Get {
    pub name: Option<u32>,
    pub index: u32,
    pub parameter: u32,
    pub parameters: Choices,
}

impl<F: VertexFacts> Check<F> for Get {
    fn check(&self, gl: &F) -> Checked {
        self.name.map_or(Ok(()), |name| Owner::Named(name).exists(gl))?;
        below(gl.device(), "index", self.index, Limit::Attributes)?;
        usually_one_of(gl, "pname", self.parameter, self.parameters)?;
        let is_position =
            self.index == 0 && self.parameter == GL_CURRENT_VERTEX_ATTRIB && gl.device().api == Api::Compatibility;
        ensure(!is_position, || NoCurrentValue {}).only_explains()
    }
}

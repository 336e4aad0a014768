//! Describing an attribute's array, and setting its current value.

use super::input::is_aligned;
use super::vertex_array::{Owner, is_stride};
use super::{Class, Element, VertexFacts};
use crate::gl::enums::*;
use crate::gl::{Api, Enum, Feature, Limit, Object};
use crate::rules::context::argument::{at_most, below, must_be, one_of, one_of_advising};
use crate::rules::{Amend, Check, Checked, Choices, Facts, Violation, known};

rules! {
    "vertex-array" for "gl*Pointer", "glVertex*Attrib*Format";

    NoBuffer { pointer: u64 } => "no-array-buffer", Error GL_INVALID_OPERATION, "10.3.2";
        says "no buffer is bound to GL_ARRAY_BUFFER, so {pointer:#x} would be an address in the program's memory, \
              from which a vertex array object cannot read";
        why "The last argument is an offset into the buffer that is bound at this call.";
        fix "upload the vertices to a buffer, and bind it to GL_ARRAY_BUFFER before this call";

    BadCombination { size: String, kind: Enum, problem: &'static str } => "bad-format", Error GL_INVALID_OPERATION, "10.3.1";
        says "the size {size} does not go with the type {kind}: {problem}";
        why "A packed type has a fixed number of components, and GL_BGRA is only for four normalised ones.";
        fix "choose a size, a type and a normalisation that describe the same element";
}

const FLOAT_TYPES: Choices = choices!(GL_FLOAT GL_UNSIGNED_BYTE GL_BYTE GL_UNSIGNED_SHORT GL_SHORT GL_UNSIGNED_INT GL_INT
    GL_HALF_FLOAT GL_DOUBLE GL_FIXED GL_INT_2_10_10_10_REV GL_UNSIGNED_INT_2_10_10_10_REV GL_UNSIGNED_INT_10F_11F_11F_REV);
const INTEGER_TYPES: Choices = choices!(GL_INT GL_UNSIGNED_INT GL_SHORT GL_UNSIGNED_SHORT GL_BYTE GL_UNSIGNED_BYTE);
const PACKED_TYPES: Choices =
    choices!(GL_INT_2_10_10_10_REV GL_UNSIGNED_INT_2_10_10_10_REV GL_UNSIGNED_INT_10F_11F_11F_REV);

#[derive(Clone, Copy)]
pub enum Place {
    /// In the bound array buffer, or else in the program's memory.
    Pointer {
        stride: i32,
        pointer: u64,
    },
    Relative(u32),
}

pub struct Describe {
    pub owner: Owner,
    pub attribute: u32,
    pub element: Element,
    pub is_normalized: bool,
    pub place: Place,
}

impl<F: VertexFacts> Check<F> for Describe {
    #[inline(always)]
    fn check(&self, gl: &F) -> Checked {
        let (device, element) = (gl.device(), self.element);
        below(device, "index", self.attribute, Limit::Attributes)?;
        self.owner.exists(gl)?;
        match element.class {
            Class::Float if element.kind == GL_FLOAT => {}
            Class::Float => {
                let is_of_es2 = |kind| matches!(kind, GL_BYTE..=GL_UNSIGNED_SHORT | GL_FLOAT | GL_FIXED);
                let is_advisable = |kind| !device.is_es() || device.has(Feature::Es3) || is_of_es2(kind);
                one_of_advising(gl, "type", element.kind, FLOAT_TYPES, is_advisable)
                    .tolerated_if(gl, || element.kind == GL_HALF_FLOAT_OES)?
            }
            Class::Integer => one_of(gl, "type", element.kind, INTEGER_TYPES)?,
            Class::Double => one_of(gl, "type", element.kind, choices!(GL_DOUBLE))?,
        }
        let is_reordered = element.size == GL_BGRA as i32 && element.class == Class::Float && !device.is_es();
        must_be((1..=4).contains(&element.size) || is_reordered, "size", element.size.into(), COMPONENTS)?;
        if is_reordered || element.is_packed() {
            agrees(element, self.is_normalized)?;
        }
        match self.place {
            Place::Pointer { stride, pointer } => {
                is_stride(device, stride)?;
                has_source(gl, element, pointer)
            }
            Place::Relative(offset) => at_most(device, "relativeoffset", offset, Limit::RelativeOffset),
        }
    }

    fn subject(&self, gl: &F) -> Option<Object> {
        self.owner.subject(gl)
    }
}

const COMPONENTS: &str = "from 1 to 4: it counts the components of one vertex, and not bytes or vertices";

pub fn agrees(element: Element, is_normalized: bool) -> Checked {
    let is_reordered = element.size == GL_BGRA as i32;
    let problem = match element.kind {
        GL_UNSIGNED_INT_10F_11F_11F_REV if element.size != 3 => "it packs three components",
        GL_UNSIGNED_INT_10F_11F_11F_REV => return Ok(()),
        _ if is_reordered && element.kind != GL_UNSIGNED_BYTE && !element.is_packed() => {
            "GL_BGRA takes GL_UNSIGNED_BYTE or a type that packs 2, 10, 10 and 10 bits"
        }
        _ if is_reordered && !is_normalized => "GL_BGRA must be normalised",
        _ if element.is_packed() && !is_reordered && element.size != 4 => "it packs four components",
        _ => return Ok(()),
    };
    Err(BadCombination { size: Enum(element.size as u32).to_string(), kind: Enum(element.kind), problem }.into())
}

#[inline(always)]
pub fn has_source(gl: &impl VertexFacts, element: Element, pointer: u64) -> Checked {
    if pointer == 0 {
        return Ok(());
    }
    if known(gl.bound_buffer(GL_ARRAY_BUFFER))? != 0 {
        return is_aligned(gl, element, pointer, || "the array".into());
    }
    if known(gl.bound_vertex_array())? == 0 {
        return Ok(());
    }
    // Vertex arrays from APPLE_vertex_array_object and OES_vertex_array_object may hold addresses.
    Err(Violation::from(NoBuffer { pointer }).doubtful_if(gl.device().api != Api::Core).into())
}

/// `glVertexAttribP*`.
pub struct SetPacked {
    pub attribute: u32,
    pub kind: u32,
}

impl<F: Facts> Check<F> for SetPacked {
    fn check(&self, gl: &F) -> Checked {
        one_of(gl, "type", self.kind, PACKED_TYPES)?;
        below(gl.device(), "index", self.attribute, Limit::Attributes)
    }
}

//! The arrays of fixed-function OpenGL: `glVertexPointer` and its siblings.

use crate::gl::Limit;
use crate::gl::enums::*;
use crate::rules::context::argument::{below, must_be, not_negative, one_of, usually_one_of};
use crate::rules::texture::binding::bad_unit;
use crate::rules::vertex::attribute::{agrees, has_source};
use crate::rules::vertex::vertex_array::is_stride;
use crate::rules::vertex::{Element, VertexFacts};
use crate::rules::{Amend, Check, Checked, Choices, ensure};

const ARRAYS: Choices = choices!(GL_VERTEX_ARRAY GL_NORMAL_ARRAY GL_COLOR_ARRAY GL_TEXTURE_COORD_ARRAY
    GL_SECONDARY_COLOR_ARRAY GL_FOG_COORD_ARRAY GL_INDEX_ARRAY GL_EDGE_FLAG_ARRAY);
const OF_COORDINATES: Choices =
    choices!(GL_FLOAT GL_SHORT GL_INT GL_DOUBLE GL_HALF_FLOAT GL_INT_2_10_10_10_REV GL_UNSIGNED_INT_2_10_10_10_REV);
const OF_NORMALS: Choices = choices!(GL_FLOAT GL_BYTE GL_SHORT GL_INT GL_DOUBLE GL_HALF_FLOAT GL_INT_2_10_10_10_REV GL_UNSIGNED_INT_2_10_10_10_REV);
const OF_COLORS: Choices = choices!(GL_FLOAT GL_UNSIGNED_BYTE GL_BYTE GL_UNSIGNED_SHORT GL_SHORT GL_UNSIGNED_INT GL_INT
    GL_DOUBLE GL_HALF_FLOAT GL_INT_2_10_10_10_REV GL_UNSIGNED_INT_2_10_10_10_REV);
const LAYOUTS: Choices = choices!(GL_V2F GL_V3F GL_C4UB_V2F GL_C4UB_V3F GL_C3F_V3F GL_N3F_V3F GL_C4F_N3F_V3F GL_T2F_V3F
    GL_T4F_V4F GL_T2F_C4UB_V3F GL_T2F_C3F_V3F GL_T2F_N3F_V3F GL_T2F_C4F_N3F_V3F GL_T4F_C4F_N3F_V4F);

#[derive(Clone, Copy)]
pub enum ClientArray {
    Switch {
        array: u32,
        is_on: bool,
    },
    ChooseSet(u32),
    /// The commands of EXT_direct_state_access that name a set of texture coordinates.
    OfSet {
        what: u32,
        set: u32,
        is_query: bool,
    },
    Point {
        array: u32,
        element: Element,
        stride: i32,
        pointer: u64,
    },
    Interleave {
        layout: u32,
        stride: i32,
    },
}

impl<F: VertexFacts> Check<F> for ClientArray {
    fn check(&self, gl: &F) -> Checked {
        match *self {
            Self::Switch { array, .. } => usually_one_of(gl, "array", array, ARRAYS),
            Self::OfSet { what, set, is_query } => {
                let choices =
                    if is_query { choices!(GL_TEXTURE_COORD_ARRAY_POINTER) } else { choices!(GL_TEXTURE_COORD_ARRAY) };
                one_of(gl, "the array", what, choices).only_explains()?;
                below(gl.device(), "index", set, Limit::TextureCoordinates).only_explains()
            }
            Self::ChooseSet(given) => {
                let units = gl.device().limit(Limit::TextureCoordinates);
                ensure(given.wrapping_sub(GL_TEXTURE0) < units as u32, || {
                    bad_unit(given, units as u32, Limit::TextureCoordinates)
                })
            }
            Self::Interleave { layout, stride } => {
                not_negative("stride", stride).and_then(|()| one_of(gl, "format", layout, LAYOUTS))
            }
            Self::Point { array, element, stride, pointer } => {
                is_stride(gl.device(), stride)?;
                is_element_of(gl, array, element)?;
                has_source(gl, element, pointer)
            }
        }
    }
}

fn is_element_of(gl: &impl VertexFacts, array: u32, element: Element) -> Checked {
    let (types, sizes, allowed) = match array {
        GL_VERTEX_ARRAY => (OF_COORDINATES, 2..=4, "2, 3 or 4"),
        GL_TEXTURE_COORD_ARRAY => (OF_COORDINATES, 1..=4, "from 1 to 4"),
        GL_COLOR_ARRAY => (OF_COLORS, 3..=4, "3, 4 or GL_BGRA"),
        // Drivers also take 4.
        GL_SECONDARY_COLOR_ARRAY => (OF_COLORS, 3..=4, "3 or GL_BGRA"),
        GL_NORMAL_ARRAY => return one_of(gl, "type", element.kind, OF_NORMALS).only_explains(),
        GL_FOG_COORD_ARRAY => return one_of(gl, "type", element.kind, choices!(GL_FLOAT GL_DOUBLE GL_HALF_FLOAT)),
        GL_INDEX_ARRAY => {
            return one_of(gl, "type", element.kind, choices!(GL_UNSIGNED_BYTE GL_SHORT GL_INT GL_FLOAT GL_DOUBLE));
        }
        _ => return Ok(()),
    };
    // Extensions add bytes and fixed-point numbers.
    one_of(gl, "type", element.kind, types).only_explains()?;
    let is_reordered = element.size == GL_BGRA as i32 && *sizes.start() == 3;
    must_be(sizes.contains(&element.size) || is_reordered, "size", element.size.into(), allowed)?;
    agrees(element, true).only_explains()
}

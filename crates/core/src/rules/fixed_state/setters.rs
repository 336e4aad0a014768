//! Blending, depth and stencil tests, rasterisation and viewports.

use crate::gl::enums::*;
use crate::gl::{Api, Elements, Feature, Limit};
use crate::rules::context::StateFacts;
use crate::rules::context::argument::{
    as_enum, at_most, below, each_of_array, must_be, not_among, not_negative, one_of, run_within, usually_one_of,
};
use crate::rules::{Amend, Check, Checked, Choices, Facts, ensure, known};

rules! {
    "state" for "glLineWidth";

    WideLines { width: f32 } => "wide-lines", Error GL_INVALID_VALUE, "E.2.1";
        says "the width is {width}, but a forward-compatible context has no lines wider than 1";
        why "Wide lines are deprecated, and such a context has nothing that is.";
        fix "draw wide lines as triangles, or do not ask for a forward-compatible context";
}

pub const COMPARISONS: Choices =
    choices!(GL_LESS GL_LEQUAL GL_EQUAL GL_GEQUAL GL_GREATER GL_NOTEQUAL GL_ALWAYS GL_NEVER);
pub const FACES: Choices = choices!(GL_BACK GL_FRONT GL_FRONT_AND_BACK);
pub const WINDINGS: Choices = choices!(GL_CCW GL_CW);
pub const CONVENTIONS: Choices = choices!(GL_FIRST_VERTEX_CONVENTION GL_LAST_VERTEX_CONVENTION);
pub const LOGIC: Choices = choices!(GL_COPY GL_XOR GL_INVERT GL_AND GL_OR GL_CLEAR GL_SET GL_NOOP GL_NAND GL_NOR GL_EQUIV
    GL_COPY_INVERTED GL_AND_REVERSE GL_AND_INVERTED GL_OR_REVERSE GL_OR_INVERTED);
pub const FACTORS: Choices = choices!(GL_ZERO GL_ONE GL_SRC_ALPHA GL_ONE_MINUS_SRC_ALPHA GL_DST_ALPHA GL_ONE_MINUS_DST_ALPHA
    GL_SRC_COLOR GL_ONE_MINUS_SRC_COLOR GL_DST_COLOR GL_ONE_MINUS_DST_COLOR GL_CONSTANT_COLOR GL_CONSTANT_ALPHA
    GL_ONE_MINUS_CONSTANT_COLOR GL_ONE_MINUS_CONSTANT_ALPHA GL_SRC_ALPHA_SATURATE GL_SRC1_COLOR GL_ONE_MINUS_SRC1_COLOR
    GL_SRC1_ALPHA GL_ONE_MINUS_SRC1_ALPHA);
pub const DEFAULT_LEVELS: Choices = choices!(GL_PATCH_DEFAULT_OUTER_LEVEL GL_PATCH_DEFAULT_INNER_LEVEL);
const EQUATIONS: Choices = choices!(GL_FUNC_ADD GL_FUNC_SUBTRACT GL_FUNC_REVERSE_SUBTRACT GL_MIN GL_MAX);
const ADVANCED_EQUATIONS: Choices = choices!(GL_MULTIPLY GL_SCREEN GL_OVERLAY GL_DARKEN GL_LIGHTEN GL_COLORDODGE GL_COLORBURN
    GL_HARDLIGHT GL_SOFTLIGHT GL_DIFFERENCE GL_EXCLUSION GL_HSL_HUE GL_HSL_SATURATION GL_HSL_COLOR GL_HSL_LUMINOSITY);
const STENCIL_ACTIONS: Choices =
    choices!(GL_KEEP GL_REPLACE GL_ZERO GL_INCR GL_DECR GL_INCR_WRAP GL_DECR_WRAP GL_INVERT);
const HINTS: Choices = choices!(GL_LINE_SMOOTH_HINT GL_POLYGON_SMOOTH_HINT GL_TEXTURE_COMPRESSION_HINT
    GL_FRAGMENT_SHADER_DERIVATIVE_HINT GL_GENERATE_MIPMAP_HINT GL_PERSPECTIVE_CORRECTION_HINT GL_POINT_SMOOTH_HINT GL_FOG_HINT);
const POINT_PARAMETERS: Choices = choices!(GL_POINT_FADE_THRESHOLD_SIZE GL_POINT_SPRITE_COORD_ORIGIN GL_POINT_SIZE_MIN
    GL_POINT_SIZE_MAX GL_POINT_DISTANCE_ATTENUATION);
const ORIGINS: Choices = choices!(GL_LOWER_LEFT GL_UPPER_LEFT);

/// A viewport or a scissor box.
#[derive(Clone, Copy)]
pub struct Rectangle {
    pub width: i32,
    pub height: i32,
}

impl<F> Check<F> for Rectangle {
    #[inline(always)]
    fn check(&self, _: &F) -> Checked {
        not_negative("width", self.width)?;
        not_negative("height", self.height)
    }
}

pub enum SetState {
    /// The draw buffer, and the source and destination factors for colour and then alpha.
    BlendFactors(u32, [u32; 4]),
    BlendEquation(u32, u32),
    BlendEquations(u32, [u32; 2]),
    StencilTest {
        face: u32,
        comparison: u32,
    },
    StencilActions {
        face: u32,
        /// Each with its parameter's name.
        actions: [(&'static str, u32); 3],
    },
    PolygonMode {
        face: u32,
        mode: u32,
    },
    LineWidth(f32),
    PointSize(f32),
    PointParameter(u32, Option<f32>),
    PatchVertices {
        parameter: u32,
        count: i32,
    },
    Hint {
        target: u32,
        mode: u32,
    },
    ClipControl {
        origin: u32,
        depth: u32,
    },
    ClampColor {
        target: u32,
        clamp: u32,
    },
    Viewport(u32, [f32; 2]),
    Viewports {
        first: u32,
        count: i32,
        rectangles: Rectangles,
    },
}

/// Four numbers for each. Depth ranges have none.
#[derive(Clone, Copy)]
pub enum Rectangles {
    Floats(Elements<f32>),
    Integers(Elements<i32>),
}

impl<F: StateFacts> Check<F> for SetState {
    fn check(&self, gl: &F) -> Checked {
        let device = gl.device();
        let has_buffer = |buffer| below(device, "buf", buffer, Limit::DrawBuffers);
        match *self {
            Self::BlendFactors(buffer, factors) => {
                has_buffer(buffer)?;
                let names = [
                    "the source factor",
                    "the destination factor",
                    "alpha's source factor",
                    "alpha's destination factor",
                ];
                names.into_iter().zip(factors).try_for_each(|(name, factor)| one_of(gl, name, factor, FACTORS))
            }
            Self::BlendEquation(buffer, mode) => {
                has_buffer(buffer)?;
                one_of(gl, "mode", mode, if ADVANCED_EQUATIONS.contains(mode) { ADVANCED_EQUATIONS } else { EQUATIONS })
            }
            Self::BlendEquations(buffer, [color, alpha]) => {
                has_buffer(buffer)?;
                one_of(gl, "modeRGB", color, EQUATIONS)?;
                one_of(gl, "modeAlpha", alpha, EQUATIONS)
            }
            Self::StencilTest { face, comparison } => {
                one_of(gl, "face", face, FACES).and_then(|()| one_of(gl, "func", comparison, COMPARISONS))
            }
            Self::StencilActions { face, actions } => {
                one_of(gl, "face", face, FACES)?;
                actions.into_iter().try_for_each(|(name, action)| one_of(gl, name, action, STENCIL_ACTIONS))
            }
            Self::PolygonMode { face, mode } => {
                let faces = if device.has(Feature::Legacy) { FACES } else { choices!(GL_FRONT_AND_BACK) };
                one_of(gl, "face", face, faces)?;
                one_of(gl, "mode", mode, choices!(GL_FILL GL_LINE GL_POINT))
            }
            Self::LineWidth(width) => is_line_width(gl, width),
            Self::PointSize(size) => is_positive("size", size),
            Self::PointParameter(parameter, value) => is_point_parameter(gl, parameter, value),
            Self::PatchVertices { parameter, count } => {
                one_of(gl, "pname", parameter, choices!(GL_PATCH_VERTICES))?;
                must_be(count > 0, "value", count.into(), "at least 1")?;
                at_most(device, "value", count, Limit::PatchVertices)
            }
            Self::Hint { target, mode } => {
                one_of(gl, "mode", mode, choices!(GL_DONT_CARE GL_FASTEST GL_NICEST)).only_explains()?;
                usually_one_of(gl, "target", target, HINTS)
            }
            Self::ClipControl { origin, depth } => {
                one_of(gl, "origin", origin, ORIGINS)?;
                one_of(gl, "depth", depth, choices!(GL_NEGATIVE_ONE_TO_ONE GL_ZERO_TO_ONE))
            }
            Self::ClampColor { target, clamp } => {
                one_of(gl, "clamp", clamp, choices!(GL_TRUE GL_FALSE GL_FIXED_ONLY))?;
                usually_one_of(
                    gl,
                    "target",
                    target,
                    choices!(GL_CLAMP_READ_COLOR GL_CLAMP_VERTEX_COLOR GL_CLAMP_FRAGMENT_COLOR),
                )
            }
            Self::Viewport(index, size) => below(device, "index", index, Limit::Viewports).and_then(|()| is_size(size)),
            Self::Viewports { first, count, rectangles } => {
                run_within(device, first, count, Limit::Viewports)?;
                let read = |index| match rectangles {
                    Rectangles::Floats(numbers) => numbers.get(index),
                    Rectangles::Integers(numbers) => numbers.get(index).map(|number| number as f32),
                };
                each_of_array(count, |index| is_size([2, 3].map(|side| read(index * 4 + side).unwrap_or(0.0))))
            }
        }
    }
}

fn is_size(size: [f32; 2]) -> Checked {
    let mut sides = ["width", "height"].into_iter().zip(size);
    sides.try_for_each(|(side, length)| must_be(length >= 0.0 || length.is_nan(), side, length.into(), "at least 0"))
}

fn is_positive(parameter: &'static str, value: f32) -> Checked {
    must_be(value > 0.0 || value.is_nan(), parameter, value.into(), "more than 0")
}

fn is_line_width(gl: &impl StateFacts, width: f32) -> Checked {
    is_positive("width", width)?;
    if width > 1.0 && gl.device().api == Api::Core {
        let is_forward = known(gl.unsigned(GL_CONTEXT_FLAGS))? & GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT != 0;
        return ensure(!is_forward, || WideLines { width });
    }
    Ok(())
}

fn is_point_parameter(gl: &impl Facts, parameter: u32, value: Option<f32>) -> Checked {
    usually_one_of(gl, "pname", parameter, POINT_PARAMETERS)?;
    match (parameter, known(value)?) {
        (GL_POINT_SPRITE_COORD_ORIGIN, origin) => {
            as_enum(gl, origin.into(), |given| not_among("param", given, ORIGINS.whole()))
                .and_then(|origin| one_of(gl, "param", origin, ORIGINS))
                .or_code(gl, GL_INVALID_VALUE)
        }
        (GL_POINT_FADE_THRESHOLD_SIZE | GL_POINT_SIZE_MIN | GL_POINT_SIZE_MAX, size) => {
            must_be(size >= 0.0 || size.is_nan(), "param", size.into(), "at least 0").only_explains()
        }
        _ => Ok(()),
    }
}

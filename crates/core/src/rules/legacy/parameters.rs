//! Lights, materials, fog and texture environments. These rules only explain the driver's errors, since many
//! extensions add parameters and values.

use crate::gl::Enum;
use crate::gl::enums::*;
use crate::rules::context::StateFacts;
use crate::rules::context::argument::{must_be, one_of};
use crate::rules::fixed_state::setters::FACES;
use crate::rules::texture::texture_parameter::Given;
use crate::rules::{Check, Checked, Choices, Facts, ensure, known, unsure_unless};

rules! {
    "legacy" for "glLight*", "glClipPlane";

    NoSuchOne { what: &'static str, given: Enum, first: &'static str, count: u32 } => "bad-light-or-plane",
        Error GL_INVALID_ENUM, "";
        says "{what} is {given}, but must be {first} + i, with i below {count}";
        why "Lights and clip planes are named by enums, and not by their numbers. A device has only a few of each.";
        fix "add the number to GL_LIGHT0 or GL_CLIP_PLANE0, and stay below GL_MAX_LIGHTS or GL_MAX_CLIP_PLANES";
}

const OF_MATERIALS: Choices =
    choices!(GL_AMBIENT GL_DIFFUSE GL_AMBIENT_AND_DIFFUSE GL_SPECULAR GL_EMISSION GL_SHININESS GL_COLOR_INDEXES);
const OF_LIGHTS: Choices = choices!(GL_POSITION GL_AMBIENT GL_DIFFUSE GL_SPECULAR GL_SPOT_DIRECTION GL_SPOT_EXPONENT
    GL_SPOT_CUTOFF GL_CONSTANT_ATTENUATION GL_LINEAR_ATTENUATION GL_QUADRATIC_ATTENUATION);
const OF_LIGHT_MODEL: Choices =
    choices!(GL_LIGHT_MODEL_AMBIENT GL_LIGHT_MODEL_TWO_SIDE GL_LIGHT_MODEL_LOCAL_VIEWER GL_LIGHT_MODEL_COLOR_CONTROL);
const OF_FOG: Choices =
    choices!(GL_FOG_MODE GL_FOG_COLOR GL_FOG_DENSITY GL_FOG_START GL_FOG_END GL_FOG_INDEX GL_FOG_COORD_SRC);
const OF_ENVIRONMENT: Choices = choices!(GL_TEXTURE_ENV_MODE GL_TEXTURE_ENV_COLOR GL_COMBINE_RGB GL_COMBINE_ALPHA
    GL_RGB_SCALE GL_ALPHA_SCALE GL_SRC0_RGB GL_SRC1_RGB GL_SRC2_RGB GL_SRC0_ALPHA GL_SRC1_ALPHA GL_SRC2_ALPHA
    GL_OPERAND0_RGB GL_OPERAND1_RGB GL_OPERAND2_RGB GL_OPERAND0_ALPHA GL_OPERAND1_ALPHA GL_OPERAND2_ALPHA);
const COLOUR_COMBINERS: Choices =
    choices!(GL_MODULATE GL_REPLACE GL_ADD GL_ADD_SIGNED GL_INTERPOLATE GL_SUBTRACT GL_DOT3_RGB GL_DOT3_RGBA);
const ALPHA_COMBINERS: Choices = choices!(GL_MODULATE GL_REPLACE GL_ADD GL_ADD_SIGNED GL_INTERPOLATE GL_SUBTRACT);

#[derive(Clone, Copy)]
pub enum FixedState {
    Material { face: u32, parameter: u32, given: Given },
    Light { light: u32, parameter: u32, given: Given },
    LightModel { parameter: u32, given: Given },
    Fog { parameter: u32, given: Given },
    Environment { target: u32, parameter: u32, given: Given },
    Generation { coordinate: u32, parameter: u32, given: Given },
    ColorMaterial { face: u32, mode: u32 },
    ShadeModel(u32),
    ClipPlane(u32),
}

impl<F: StateFacts> Check<F> for FixedState {
    fn check(&self, gl: &F) -> Checked {
        if !gl.has_raised(GL_INVALID_ENUM) && !gl.has_raised(GL_INVALID_VALUE) {
            return Ok(());
        }
        match *self {
            Self::Material { face, parameter, given } => material(gl, face, parameter, given),
            Self::Light { light: name, parameter, given } => {
                is_numbered(gl, "light", name, (GL_LIGHT0, "GL_LIGHT0"), GL_MAX_LIGHTS)?;
                light(gl, parameter, given)
            }
            Self::LightModel { parameter, given } => {
                one_of(gl, "pname", parameter, OF_LIGHT_MODEL)?;
                unsure_unless(parameter == GL_LIGHT_MODEL_COLOR_CONTROL)?;
                holds_one_of(gl, given, choices!(GL_SINGLE_COLOR GL_SEPARATE_SPECULAR_COLOR))
            }
            Self::Fog { parameter, given } => match parameter {
                GL_FOG_MODE => holds_one_of(gl, given, choices!(GL_LINEAR GL_EXP GL_EXP2)),
                GL_FOG_COORD_SRC => holds_one_of(gl, given, choices!(GL_FRAGMENT_DEPTH GL_FOG_COORD)),
                GL_FOG_DENSITY => holds(given, "GL_FOG_DENSITY", "0 or more", |value| value >= 0.0),
                _ => one_of(gl, "pname", parameter, OF_FOG),
            },
            Self::Environment { target, parameter, given } => match target {
                GL_TEXTURE_ENV => environment(gl, parameter, given),
                GL_TEXTURE_FILTER_CONTROL => one_of(gl, "pname", parameter, choices!(GL_TEXTURE_LOD_BIAS)),
                GL_POINT_SPRITE => one_of(gl, "pname", parameter, choices!(GL_COORD_REPLACE)),
                _ => one_of(gl, "target", target, choices!(GL_TEXTURE_ENV GL_TEXTURE_FILTER_CONTROL GL_POINT_SPRITE)),
            },
            Self::Generation { coordinate, parameter, given } => generation(gl, coordinate, parameter, given),
            Self::ColorMaterial { face, mode } => {
                one_of(gl, "face", face, FACES)?;
                one_of(gl, "mode", mode, choices!(GL_AMBIENT_AND_DIFFUSE GL_AMBIENT GL_DIFFUSE GL_SPECULAR GL_EMISSION))
            }
            Self::ShadeModel(mode) => one_of(gl, "mode", mode, choices!(GL_SMOOTH GL_FLAT)),
            Self::ClipPlane(plane) => {
                is_numbered(gl, "plane", plane, (GL_CLIP_PLANE0, "GL_CLIP_PLANE0"), GL_MAX_CLIP_PLANES)
            }
        }
    }
}

/// The error that a call of `glMaterial*` is to raise.
pub fn material_error(face: u32, parameter: u32, given: Given) -> Option<u32> {
    if !FACES.contains(face) || !OF_MATERIALS.contains(parameter) {
        return Some(GL_INVALID_ENUM);
    }
    (parameter == GL_SHININESS && !is_exponent(given.get(0)?)).then_some(GL_INVALID_VALUE)
}

fn is_exponent(value: f64) -> bool {
    (0.0..=128.0).contains(&value)
}

fn material(gl: &impl Facts, face: u32, parameter: u32, given: Given) -> Checked {
    one_of(gl, "face", face, FACES)?;
    match parameter {
        GL_SHININESS => holds(given, "GL_SHININESS", "from 0 to 128", is_exponent),
        _ => one_of(gl, "pname", parameter, OF_MATERIALS),
    }
}

fn light(gl: &impl Facts, parameter: u32, given: Given) -> Checked {
    match parameter {
        GL_SPOT_EXPONENT => holds(given, "GL_SPOT_EXPONENT", "from 0 to 128", is_exponent),
        GL_SPOT_CUTOFF => holds(given, "GL_SPOT_CUTOFF", "from 0 to 90, or 180", |angle| {
            (0.0..=90.0).contains(&angle) || angle == 180.0
        }),
        GL_CONSTANT_ATTENUATION | GL_LINEAR_ATTENUATION | GL_QUADRATIC_ATTENUATION => {
            holds(given, "the attenuation", "0 or more", |value| value >= 0.0)
        }
        _ => one_of(gl, "pname", parameter, OF_LIGHTS),
    }
}

fn environment(gl: &impl Facts, parameter: u32, given: Given) -> Checked {
    let values = match parameter {
        GL_TEXTURE_ENV_MODE => choices!(GL_MODULATE GL_REPLACE GL_DECAL GL_BLEND GL_ADD GL_COMBINE),
        GL_COMBINE_RGB => COLOUR_COMBINERS,
        GL_COMBINE_ALPHA => ALPHA_COMBINERS,
        GL_OPERAND0_RGB..=GL_OPERAND2_RGB => {
            choices!(GL_SRC_COLOR GL_ONE_MINUS_SRC_COLOR GL_SRC_ALPHA GL_ONE_MINUS_SRC_ALPHA)
        }
        GL_OPERAND0_ALPHA..=GL_OPERAND2_ALPHA => choices!(GL_SRC_ALPHA GL_ONE_MINUS_SRC_ALPHA),
        GL_SRC0_RGB..=GL_SRC2_RGB | GL_SRC0_ALPHA..=GL_SRC2_ALPHA => {
            // A source may also be any unit that the device has.
            unsure_unless(!(GL_TEXTURE0..=GL_TEXTURE31).contains(&(known(given.get(0))? as u32)))?;
            choices!(GL_TEXTURE GL_PREVIOUS GL_PRIMARY_COLOR GL_CONSTANT GL_TEXTURE0)
        }
        GL_RGB_SCALE | GL_ALPHA_SCALE => {
            return holds(given, "the scale", "1, 2 or 4", |scale| [1.0, 2.0, 4.0].contains(&scale));
        }
        _ => return one_of(gl, "pname", parameter, OF_ENVIRONMENT),
    };
    holds_one_of(gl, given, values)
}

fn generation(gl: &impl Facts, coordinate: u32, parameter: u32, given: Given) -> Checked {
    one_of(gl, "coord", coordinate, choices!(GL_S GL_T GL_R GL_Q))?;
    one_of(gl, "pname", parameter, choices!(GL_TEXTURE_GEN_MODE GL_OBJECT_PLANE GL_EYE_PLANE))?;
    unsure_unless(parameter == GL_TEXTURE_GEN_MODE)?;
    let modes = match coordinate {
        GL_Q => choices!(GL_OBJECT_LINEAR GL_EYE_LINEAR),
        GL_R => choices!(GL_OBJECT_LINEAR GL_EYE_LINEAR GL_REFLECTION_MAP GL_NORMAL_MAP),
        _ => choices!(GL_OBJECT_LINEAR GL_EYE_LINEAR GL_SPHERE_MAP GL_REFLECTION_MAP GL_NORMAL_MAP),
    };
    holds_one_of(gl, given, modes)
}

fn is_numbered(
    gl: &impl StateFacts,
    what: &'static str,
    given: u32,
    first: (u32, &'static str),
    limit: u32,
) -> Checked {
    let count = known(gl.unsigned(limit))?;
    ensure(given.wrapping_sub(first.0) < count, || NoSuchOne { what, given: Enum(given), first: first.1, count })
}

fn holds(given: Given, what: &'static str, allowed: &str, is_allowed: impl Fn(f64) -> bool) -> Checked {
    let value = known(given.get(0))?;
    must_be(is_allowed(value), what, value, allowed)
}

fn holds_one_of(gl: &impl Facts, given: Given, choices: Choices) -> Checked {
    let value = known(given.get(0))?;
    unsure_unless(f64::from(value as u32) == value)?;
    one_of(gl, "param", value as u32, choices)
}

//! The parameters of textures and samplers.

use super::{TextureArgument, TextureFacts};
use crate::gl::enums::*;
use crate::gl::{Device, Elements, Enum, Feature, Needs, Object, ObjectKind, Target, TextureKind};
use crate::rules::context::argument::as_enum;
use crate::rules::context::name;
use crate::rules::context::unsupported::offers;
use crate::rules::{Amend, Check, Checked, Violation, by_elimination, ensure, known, unknown_enum};
use crate::text::either;

rules! {
    "texture-parameter" for "glTexParameter?", "glTexParameter*v", "glTextureParameter?", "glTextureParameter*v",
        "glSamplerParameter*";

    Unknown { given: Enum } => "unknown", Error GL_INVALID_ENUM, "8.10";
        says "{given} is not a texture parameter that can be set";
        why "Sizes and formats are set by the commands that allocate images, and some parameters can only be read.";
        fix "pass a parameter such as GL_TEXTURE_MIN_FILTER, and check the order of the arguments";

    NotScalar { parameter: Enum } => "not-scalar", Error GL_INVALID_ENUM, "8.10";
        says "{parameter} has four values, but this command passes one";
        why "The border colour and the combined swizzle are vectors.";
        fix "use the form of the command whose name ends in v";

    BadChoice { parameter: Enum, given: Enum, owner: &'static str, accepted: String } => "bad-choice",
        Error GL_INVALID_ENUM, "8.10";
        says "{parameter} of a {owner} cannot be {given}, only {accepted}";
        why "Each parameter has its own values. Magnification never uses mipmaps, and a rectangle texture has \
             neither mipmaps nor repeating.";
        fix "pass one of the listed values";

    OutOfRange { parameter: Enum, given: f64, allowed: &'static str } => "out-of-range", Error GL_INVALID_VALUE, "8.10";
        says "{parameter} is {given}, but must be {allowed}";
        why "Levels are not negative, anisotropy starts at 1, and a texture without mipmaps has base level zero.";
        fix "pass a value in the range";

    NotOfSamplers { parameter: Enum } => "not-of-samplers", Error GL_INVALID_ENUM, "8.2";
        says "a sampler has no {parameter}, which is set on the texture";
        why "A sampler has filters, wrapping, comparison and level of detail. Levels and swizzles stay with the texture.";
        fix "set it with glTexParameter*";

    OnMultisample { parameter: Enum, kind: TextureKind } => "multisample", Error GL_INVALID_ENUM, "8.10";
        says "a {kind} has no {parameter}";
        why "Multisample textures are read with texelFetch and never filtered, so they have no sampler state.";
        fix "skip filter, wrap, comparison and level-of-detail parameters for multisample textures";
}

#[derive(Clone, Copy)]
pub enum Owner {
    Texture(TextureArgument),
    Sampler(u32),
}

pub struct Parameter {
    pub owner: Owner,
    pub parameter: u32,
    pub given: Given,
}

/// A value, or an array of as many as the parameter has.
#[derive(Clone, Copy)]
pub enum Given {
    One(f64),
    Integers(Elements<i32>),
    Unsigned(Elements<u32>),
    Floats(Elements<f32>),
}

impl Given {
    #[inline]
    pub fn get(self, index: usize) -> Option<f64> {
        match self {
            Self::One(value) => Some(value),
            Self::Integers(values) => values.get(index).map(f64::from),
            Self::Unsigned(values) => values.get(index).map(f64::from),
            Self::Floats(values) => values.get(index).map(f64::from),
        }
    }
}

#[inline]
pub fn value_count(parameter: u32) -> i32 {
    if matches!(parameter, GL_TEXTURE_BORDER_COLOR | GL_TEXTURE_SWIZZLE_RGBA) { 4 } else { 1 }
}

type Choices = &'static [(u32, Needs)];

enum Values {
    OneOf(Choices),
    Level,
    Anisotropy,
    Any,
}

const fn needs(feature: Feature) -> Needs {
    Needs::all(&[feature])
}

const fn always<const N: usize>(values: [u32; N]) -> [(u32, Needs); N] {
    let (mut choices, mut index) = ([(0, Needs::NOTHING); N], 0);
    while index < N {
        choices[index].0 = values[index];
        index += 1;
    }
    choices
}

const PLAIN_FILTERS: Choices = &always([GL_NEAREST, GL_LINEAR]);
const FILTERS: Choices = &always([
    GL_NEAREST,
    GL_LINEAR,
    GL_NEAREST_MIPMAP_NEAREST,
    GL_LINEAR_MIPMAP_NEAREST,
    GL_NEAREST_MIPMAP_LINEAR,
    GL_LINEAR_MIPMAP_LINEAR,
]);
/// Those that clamp come first.
const WRAPS: Choices = &[
    (GL_CLAMP_TO_EDGE, Needs::NOTHING),
    (GL_CLAMP_TO_BORDER, needs(Feature::BorderClamp)),
    (GL_CLAMP, needs(Feature::Legacy)),
    (GL_REPEAT, Needs::NOTHING),
    (GL_MIRRORED_REPEAT, Needs::NOTHING),
    (GL_MIRROR_CLAMP_TO_EDGE, needs(Feature::MirrorClamp)),
];
const COMPARISONS: Choices =
    &always([GL_LEQUAL, GL_GEQUAL, GL_LESS, GL_GREATER, GL_EQUAL, GL_NOTEQUAL, GL_ALWAYS, GL_NEVER]);
const COMPARE_MODES: Choices = &always([GL_NONE, GL_COMPARE_REF_TO_TEXTURE]);
const SWIZZLES: Choices = &always([GL_RED, GL_GREEN, GL_BLUE, GL_ALPHA, GL_ZERO, GL_ONE]);
const DECODINGS: Choices = &always([GL_DECODE_EXT, GL_SKIP_DECODE_EXT]);
const REDUCTIONS: Choices = &always([GL_WEIGHTED_AVERAGE_ARB, GL_MIN, GL_MAX]);
const DEPTH_STENCIL_MODES: Choices = &always([GL_DEPTH_COMPONENT, GL_STENCIL_INDEX]);

/// What a context needs for the parameter, whether it is sampler state, and the values that it takes.
#[inline]
fn describe(parameter: u32, kind: TextureKind) -> Option<(Needs, bool, Values)> {
    use {Feature::*, Values::*};
    let is_restricted = matches!(kind, TextureKind::Rectangle | TextureKind::External);
    Some(match parameter {
        GL_TEXTURE_MIN_FILTER if !is_restricted => (Needs::NOTHING, true, OneOf(FILTERS)),
        GL_TEXTURE_MIN_FILTER | GL_TEXTURE_MAG_FILTER => (Needs::NOTHING, true, OneOf(PLAIN_FILTERS)),
        GL_TEXTURE_WRAP_S | GL_TEXTURE_WRAP_T if kind == TextureKind::External => {
            (Needs::NOTHING, true, OneOf(&WRAPS[..1]))
        }
        GL_TEXTURE_WRAP_S | GL_TEXTURE_WRAP_T if is_restricted => (Needs::NOTHING, true, OneOf(&WRAPS[..3])),
        GL_TEXTURE_WRAP_S | GL_TEXTURE_WRAP_T => (Needs::NOTHING, true, OneOf(WRAPS)),
        GL_TEXTURE_WRAP_R => (Texture3D.into(), true, OneOf(WRAPS)),
        GL_TEXTURE_COMPARE_MODE => (ShadowSampling.into(), true, OneOf(COMPARE_MODES)),
        GL_TEXTURE_COMPARE_FUNC => (ShadowSampling.into(), true, OneOf(COMPARISONS)),
        GL_TEXTURE_MIN_LOD | GL_TEXTURE_MAX_LOD => (LevelRange.into(), true, Any),
        GL_TEXTURE_LOD_BIAS => (LodBias.into(), true, Any),
        GL_TEXTURE_BORDER_COLOR => (BorderClamp.into(), true, Any),
        GL_TEXTURE_MAX_ANISOTROPY => (Feature::Anisotropy.into(), true, Values::Anisotropy),
        GL_TEXTURE_SRGB_DECODE_EXT => (SrgbDecode.into(), true, OneOf(DECODINGS)),
        GL_TEXTURE_REDUCTION_MODE_ARB => (MinMaxFilter.into(), true, OneOf(REDUCTIONS)),
        GL_TEXTURE_BASE_LEVEL => (LevelRange.into(), false, Level),
        GL_TEXTURE_MAX_LEVEL => (MaxLevel.into(), false, Level),
        GL_TEXTURE_SWIZZLE_R..=GL_TEXTURE_SWIZZLE_A => (Swizzle.into(), false, OneOf(SWIZZLES)),
        GL_TEXTURE_SWIZZLE_RGBA => (Needs::all(&[Desktop, Swizzle]), false, OneOf(SWIZZLES)),
        GL_DEPTH_STENCIL_TEXTURE_MODE => (StencilSampling.into(), false, OneOf(DEPTH_STENCIL_MODES)),
        GL_TEXTURE_PRIORITY | GL_GENERATE_MIPMAP | GL_DEPTH_TEXTURE_MODE => (Legacy.into(), false, Any),
        // An extension gave this standard enum a use here.
        GL_TEXTURE_CUBE_MAP_SEAMLESS => (Needs::NOTHING, false, Any),
        _ => return None,
    })
}

impl<F: TextureFacts> Check<F> for Parameter {
    #[inline]
    fn check(&self, gl: &F) -> Checked {
        let (device, parameter) = (gl.device(), Enum(self.parameter));
        let accepts = |target: Target| target.is_bindable() && target.kind != TextureKind::Buffer;
        let is_vector = !matches!(self.given, Given::One(_));
        let kind = match self.owner {
            Owner::Texture(texture) => texture.resolve(gl, accepts)?.0.kind,
            Owner::Sampler(name) => name::exists(gl, ObjectKind::Sampler.named(name)).map(|()| TextureKind::D2)?,
        };
        let unknown = || unknown_enum(device, self.parameter, Unknown { given: parameter });
        let (needs, is_sampler_state, values) = describe(self.parameter, kind).ok_or_else(unknown)?;
        let is_sampler = matches!(self.owner, Owner::Sampler(_));
        let is_tolerated = (self.parameter == GL_TEXTURE_LOD_BIAS && is_sampler)
            || (self.parameter == GL_TEXTURE_SWIZZLE_RGBA && is_vector)
            || matches!(self.parameter, GL_TEXTURE_SRGB_DECODE_EXT | GL_TEXTURE_REDUCTION_MODE_ARB);
        offers(device, self.parameter, needs, GL_INVALID_ENUM).tolerated_if(gl, || is_tolerated)?;
        let has_four = value_count(self.parameter) == 4;
        ensure(!is_sampler || is_sampler_state || self.parameter == GL_TEXTURE_CUBE_MAP_SEAMLESS, || NotOfSamplers {
            parameter,
        })?;
        ensure(is_vector || !has_four, || NotScalar { parameter })?;
        // Their extensions do not say whether these count as sampler state here, and drivers differ.
        let is_unclear = self.parameter == GL_TEXTURE_SRGB_DECODE_EXT
            || (self.parameter == GL_TEXTURE_MAX_ANISOTROPY && device.is_es());
        ensure(!is_sampler_state || !kind.is_multisample(), || {
            let error = if matches!(self.owner, Owner::Texture(TextureArgument::Named(_))) {
                GL_INVALID_OPERATION
            } else {
                GL_INVALID_ENUM
            };
            Violation::from(OnMultisample { parameter, kind }).raising(error).doubtful_if(is_unclear)
        })?;

        let value = |index| known(self.given.get(index));
        let out_of_range = |given, allowed| Violation::from(OutOfRange { parameter, given, allowed });
        match values {
            Values::OneOf(choices) => (0..if has_four { 4 } else { 1 })
                .try_for_each(|index| is_one_of(gl, choices, parameter, (!is_sampler).then_some(kind), value(index)?)),
            Values::Level => {
                let level = value(0)?.round();
                let must_be_zero = self.parameter == GL_TEXTURE_BASE_LEVEL && !kind.has_mipmaps();
                ensure(!must_be_zero || level.is_nan() || level == 0.0, || {
                    out_of_range(level, "0").raising(GL_INVALID_OPERATION)
                })?;
                ensure(level.is_nan() || level >= 0.0, || out_of_range(level, "at least 0"))
            }
            Values::Anisotropy => {
                let given = value(0)?;
                ensure(given.is_nan() || given >= 1.0, || out_of_range(given, "at least 1"))?;
                // ANGLE refuses what others clamp.
                by_elimination(gl, GL_INVALID_VALUE, || {
                    out_of_range(given, "at most GL_MAX_TEXTURE_MAX_ANISOTROPY on this driver")
                })
            }
            Values::Any => Ok(()),
        }
    }

    fn subject(&self, gl: &F) -> Option<Object> {
        match self.owner {
            Owner::Texture(texture) => texture.subject(gl),
            Owner::Sampler(name) => Some(ObjectKind::Sampler.named(name)),
        }
    }
}

#[inline]
fn is_one_of(
    gl: &impl TextureFacts,
    choices: Choices,
    parameter: Enum,
    kind: Option<TextureKind>,
    value: f64,
) -> Checked {
    let device = gl.device();
    let bad = |given| bad_choice(device, choices, parameter, kind, given);
    let given = as_enum(gl, value, bad)?;
    match choices.iter().find(|(choice, _)| *choice == given) {
        Some((_, needs)) => {
            offers(device, given, *needs, GL_INVALID_ENUM)?;
            if !is_unreliable(device, given) {
                return Ok(());
            }
            by_elimination(gl, GL_INVALID_ENUM, || {
                Violation::from(bad(Enum(given)))
                    .with_notes(["the driver lists GL_EXT_texture_mirror_clamp_to_edge, but refuses its value".into()])
            })
        }
        None => Err(Violation::from(bad(Enum(given))).unless_extension(device, given).into()),
    }
}

/// On OpenGL ES, Mesa 22 offers this, and then refuses it for textures. So it is never advised there.
#[inline]
fn is_unreliable(device: &Device, choice: u32) -> bool {
    choice == GL_MIRROR_CLAMP_TO_EDGE && device.is_es()
}

#[cold]
fn bad_choice(device: &Device, choices: Choices, parameter: Enum, kind: Option<TextureKind>, given: Enum) -> BadChoice {
    let offered = choices.iter().filter(|(choice, needs)| device.meets(*needs) && !is_unreliable(device, *choice));
    let name = |(choice, _): &(u32, Needs)| match *choice {
        0 if parameter.0 == GL_TEXTURE_COMPARE_MODE => "GL_NONE",
        0 => "GL_ZERO",
        other => Enum(other).name().unwrap_or("GL_ONE"),
    };
    let owner = kind.and_then(|kind| Enum(kind.target()).name()).unwrap_or("sampler");
    BadChoice { parameter, given, owner, accepted: either(offered.map(name)) }
}

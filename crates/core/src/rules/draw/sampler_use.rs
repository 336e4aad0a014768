//! Samplers whose texture is missing, or of another type.

use super::texture_incomplete::reads_stencil;
use crate::gl::{Enum, Format, GlslType, Numbers, Scalar, Shape, TextureKind};
use crate::rules::program::interface::SamplerUniform;
use crate::rules::texture::mipmap::level_range;
use crate::rules::texture::{TextureFacts, TextureRef};
use crate::rules::{Checked, Violation, ensure, known};
use std::sync::atomic::Ordering::Relaxed;

rules! {
    "sampler" for "gl*Draw*Arrays*", "gl*Draw*Elements*", "glDrawTransformFeedback*", "glDispatchCompute*", "glBegin", "glRect?";

    WrongType { glsl: GlslType, format: Enum, fitting: GlslType } => "wrong-type", Warning GL_NO_ERROR, "11.1.3.5";
        says "a uniform of type {glsl} reads a {format} texture, which takes the type {fitting}";
        why "A sampler does not convert between integers and floats. The result is undefined, and often black.";
        fix "declare the sampler to fit the format, or use a format without I or UI at its end for normalised values";

    Comparison { glsl: GlslType, problem: String } => "comparison", Warning GL_NO_ERROR, "11.1.3.5";
        says "a {glsl} reads a texture {problem}";
        why "A shadow sampler needs a depth texture with comparison on, and any other sampler needs it off. Else the \
             result is undefined.";
        fix "set GL_TEXTURE_COMPARE_MODE to GL_COMPARE_REF_TO_TEXTURE exactly for shadow samplers";

    NoTexture { name: String, glsl: GlslType, unit: u32, kind: TextureKind, hint: String } => "no-texture",
        Warning GL_NO_ERROR, "11.1.3.5", Thorough;
        says "the {glsl} {name} reads unit {unit}, where no {kind} is bound{hint}";
        why "A sampler holds the number of a unit, and reads what is bound there to its own target. With nothing, it reads black.";
        fix "call glActiveTexture(GL_TEXTURE0 + n) before glBindTexture, and set the uniform to n";

    SharedUnit { names: String, unit: u32, texture: u32 } => "never-set", Warning GL_NO_ERROR, "7.11", Thorough;
        says "the samplers {names} all read unit 0, and none reads texture {texture} on unit {unit}";
        why "A sampler holds the number of a unit, which is 0 until it is set. Binding a texture does not set it.";
        fix "set each sampler to its own unit with glUniform1i, while its program is in use";
}

/// 0 for floats, 1 for signed and 2 for unsigned integers, 3 for shadows. A texture fits all samplers of a class, or none.
#[inline]
pub fn class(glsl: GlslType) -> u32 {
    match (glsl.scalar, glsl.shape) {
        (_, Shape::Sampler { is_shadow: true, .. }) => 3,
        (Scalar::Int, _) => 1,
        (Scalar::Uint, _) => 2,
        _ => 0,
    }
}

/// The texture is complete.
pub fn fits(gl: &impl TextureFacts, texture: TextureRef, compares: bool, glsl: GlslType) -> Checked {
    let Shape::Sampler { kind, is_shadow } = glsl.shape else { return Ok(()) };
    let level = if kind.has_mipmaps() { level_range(gl, texture)?.0 } else { 0 };
    let format = known(Format::of(known(gl.image(texture, 0, level))?.format))?;
    let reads_stencil = reads_stencil(gl, texture, format)?;
    let scalar = match format.numbers {
        _ if reads_stencil => Scalar::Uint,
        Numbers::Int if format.is_integer() => Scalar::Int,
        Numbers::Uint if format.is_integer() => Scalar::Uint,
        _ => Scalar::Float,
    };
    let fitting = GlslType { scalar, shape: Shape::Sampler { kind, is_shadow: false } };
    ensure(scalar == glsl.scalar, || WrongType { glsl, format: Enum(format.value), fitting })?;
    let is_depth = format.has_depth() && !reads_stencil && !kind.is_multisample();
    let problem = match (is_shadow, is_depth, compares) {
        (true, false, _) => format!("of {format}, which has no depth"),
        (true, true, false) => "whose GL_TEXTURE_COMPARE_MODE is GL_NONE".into(),
        (false, true, true) => "whose GL_TEXTURE_COMPARE_MODE is GL_COMPARE_REF_TO_TEXTURE".into(),
        _ => return Ok(()),
    };
    Err(Comparison { glsl, problem }.into())
}

/// The unit and the kind of a [`NoTexture`], if a texture of ordinary colours would suit its sampler.
pub fn empty_unit(violation: &Violation) -> Option<(u32, TextureKind)> {
    violation.problem::<NoTexture>().filter(|found| class(found.glsl) == 0).map(|found| (found.unit, found.kind))
}

/// For a sampler whose unit, which `gl` looks at, has only the default texture. `on_unit` looks at another.
pub fn no_texture<F: TextureFacts>(
    gl: &F,
    sampler: &SamplerUniform,
    on_unit: impl Fn(u32) -> Option<F>,
) -> Option<Violation> {
    const UNITS_SEARCHED: u32 = 16;
    let (glsl, kind, unit) = (sampler.glsl, sampler.kind, sampler.unit.load(Relaxed));
    // Old programs give the default texture an image.
    if kind != TextureKind::Buffer && gl.image(TextureRef { kind, name: None }, 0, 0)?.is_defined() {
        return None;
    }
    let bound_at = |other| Some((other, on_unit(other)?.bound_texture(kind).filter(|&name| name != 0)?));
    let bound: Vec<_> = (0..UNITS_SEARCHED).filter_map(bound_at).collect();
    let hint = match (bound.iter().find(|(_, name)| *name == unit), &bound[..]) {
        (Some((other, _)), _) => {
            format!("; {unit} is the name of the texture on unit {other}, so set the uniform to {other}")
        }
        (None, [(other, name)]) => format!("; texture {name} is on unit {other}"),
        _ => String::new(),
    };
    Some(NoTexture { name: sampler.name.clone(), glsl, unit, kind, hint }.into())
}

/// For an empty unit. `call` is the one that has bound texture 0 there, if one has.
pub fn with_unbinding(violation: Violation, call: Option<String>) -> Violation {
    let Some(call) = call else { return violation };
    violation
        .with_notes([format!("texture 0 was bound there by {call}")])
        .with_help("if that call was to bind a texture, check that glGenTextures has given it a name; if not, bind one again before the draw")
}

//! Textures that a draw samples although they are not complete, and which therefore read as black.

use crate::gl::enums::*;
use crate::gl::{Device, Enum, Feature, Format, Image, Setting, TextureKind};
use crate::rules::texture::mipmap::level_range;
use crate::rules::texture::{TextureFacts, TextureRef};
use crate::rules::{Checked, Violation, ensure, known, unsure_unless};
use std::ops::RangeInclusive;

rules! {
    "texture-incomplete" for "glDrawArrays*", "glDraw*Elements*", "glDrawTransformFeedback*", "glDrawMeshTasks*",
        "glMultiDraw*", "glRect?", "glBegin", "glDispatchCompute*";

    NoStorage { level: i32 } => "no-storage", Warning GL_NO_ERROR, "8.17";
        says "the texture reads as black: its base level, {level}, has no image";
        why "A texture with no image at its base level is incomplete, and sampling it gives (0, 0, 0, 1) with no error.";
        fix "allocate the texture before drawing, and check GL_TEXTURE_BASE_LEVEL";

    MissingMipmaps { filter: Filter, level: i32, size: crate::gl::Extent } => "missing-mipmaps",
        Warning GL_NO_ERROR, "8.17";
        says "the texture reads as black: its minification filter, {filter}, needs mipmaps, but level {level} \
              ({size}) has no image";
        why "A filter with MIPMAP in its name needs every level from the base down to one texel, or to \
             GL_TEXTURE_MAX_LEVEL. The default filter is such a one.";
        fix "set GL_TEXTURE_MIN_FILTER to GL_LINEAR, call glGenerateMipmap, or set GL_TEXTURE_MAX_LEVEL to the last level";

    LevelMismatch { level: i32, image: Image, expected: Image } => "level-mismatch", Warning GL_NO_ERROR, "8.17";
        says "the texture reads as black: mipmap level {level} is {image}, but should be {expected}";
        why "Each level must have the base level's format, and half the size of the one before, rounded down.";
        fix "specify all levels again after changing the base level, or allocate with glTexStorage*";

    LevelRange { base: i32, max: i32 } => "level-range", Warning GL_NO_ERROR, "8.17";
        says "the texture reads as black: GL_TEXTURE_BASE_LEVEL is {base}, but GL_TEXTURE_MAX_LEVEL is {max}";
        why "With the base level above the last, a mipmap filter has no level to read.";
        fix "keep the base level at or below the maximum level";

    UnfinishedCube { face: Enum, image: Image, other: Image } => "cube-faces", Warning GL_NO_ERROR, "8.17";
        says "the cube map reads as black: {face} has {image}, while another face has {other}";
        why "All six faces must have images of one size and format, even those that are never looked at.";
        fix "give all six faces an image";

    Unfilterable { format: Enum, what: &'static str, parameter: Enum, filter: Filter } => "unfilterable",
        Warning GL_NO_ERROR, "8.17";
        says "the texture reads as black: {what} ({format}) cannot be filtered, but {parameter} is {filter}";
        why "Integer and stencil values cannot be blended between texels, and the default filters blend. OpenGL ES \
             says the same of depth that is not compared, and without an extension, of 32-bit floats.";
        fix "set both GL_TEXTURE_MIN_FILTER and GL_TEXTURE_MAG_FILTER to GL_NEAREST";

    NotPowerOfTwo { size: crate::gl::Extent } => "not-power-of-two", Warning GL_NO_ERROR, "";
        says "the texture reads as black: {size} is no power of two, so OpenGL ES 2.0 can neither repeat nor mipmap it";
        why "Without GL_OES_texture_npot, such a texture is complete only if it clamps and has no mipmap filter \
             (OpenGL ES 2.0, section 3.8.2).";
        fix "set both wrap modes to GL_CLAMP_TO_EDGE and the minification filter to GL_LINEAR";

    NotApplied { unit: u32, cause: String } => "not-applied", Warning GL_NO_ERROR, "8.17";
        says "GL_TEXTURE_2D is enabled on unit {unit}, but its texture is not applied: {cause}";
        why "Without a shader, a unit whose texture is incomplete counts as disabled. The draw has its plain colour, \
             which is often white.";
        fix "give the texture an image, and either mipmaps or a GL_TEXTURE_MIN_FILTER of GL_LINEAR";
}

/// What a violation of [`check`] comes to in a fixed-function draw, where the texture does not read as black.
pub fn without_shader(violation: &Violation, unit: u32) -> Violation {
    let message = violation.message();
    let cause = message.split_once(": ").map_or(&*message, |(_, cause)| cause).into();
    Violation::from(NotApplied { unit, cause }).with_help(violation.rule().fix)
}

/// A filter, with a remark if it has its initial value.
pub struct Filter(u32, Setting);

impl std::fmt::Display for Filter {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let is_default = self.0 == self.1.initial(TextureKind::D2) as u32;
        write!(f, "{}{}", Enum(self.0), if is_default { " (the default)" } else { "" })
    }
}

/// How a texture is sampled: by its own parameters, or by those of a sampler object.
#[derive(Clone, Copy)]
pub struct Sampling {
    min: u32,
    mag: u32,
    repeats: bool,
    pub compares: bool,
}

impl Sampling {
    /// The number of values that [`Self::class`] has.
    pub const CLASSES: u32 = 16;

    #[inline]
    pub fn read(setting: impl Fn(Setting) -> Option<i32>) -> Option<Self> {
        let get = |which| setting(which).map(|value| value as u32);
        Some(Self {
            min: get(Setting::MinFilter)?,
            mag: get(Setting::MagFilter)?,
            repeats: get(Setting::WrapS)? != GL_CLAMP_TO_EDGE || get(Setting::WrapT)? != GL_CLAMP_TO_EDGE,
            compares: get(Setting::CompareMode)? != GL_NONE,
        })
    }

    /// A texture that is complete for one way of sampling is complete for all of its class.
    #[inline]
    pub fn class(self) -> u32 {
        let traits = [self.uses_mipmaps(), self.blending_filter().is_some(), self.repeats, self.compares];
        traits.into_iter().fold(0, |class, has| class << 1 | u32::from(has))
    }

    /// The same levels, with no blending of texels.
    pub fn unfiltered(self) -> Self {
        Self { min: if self.uses_mipmaps() { GL_NEAREST_MIPMAP_NEAREST } else { GL_NEAREST }, mag: GL_NEAREST, ..self }
    }

    #[inline]
    fn uses_mipmaps(self) -> bool {
        matches!(
            self.min,
            GL_NEAREST_MIPMAP_NEAREST
                ..=GL_LINEAR_MIPMAP_LINEAR | GL_CUBIC_MIPMAP_NEAREST_IMG | GL_CUBIC_MIPMAP_LINEAR_IMG
        )
    }

    #[inline]
    fn blending_filter(self) -> Option<Filter> {
        let minifying = (!matches!(self.min, GL_NEAREST | GL_NEAREST_MIPMAP_NEAREST))
            .then_some(Filter(self.min, Setting::MinFilter));
        minifying.or((self.mag != GL_NEAREST).then_some(Filter(self.mag, Setting::MagFilter)))
    }
}

pub fn check(gl: &impl TextureFacts, texture: TextureRef, sampling: Sampling) -> Checked {
    let kind = texture.kind;
    // These have no levels to check.
    unsure_unless(!matches!(kind, TextureKind::Buffer | TextureKind::External))?;
    let levels = sampled_levels(gl, texture, sampling)?;
    let first = *levels.start();
    let base = base_image(gl, texture, first)?;
    if kind.is_multisample() {
        return Ok(());
    }
    if let Some(format) = Format::of(base.format) {
        can_be_filtered(gl.device(), format, reads_stencil(gl, texture, format)?, sampling)?;
    }
    let is_restricted = !gl.device().has(Feature::NonPowerOfTwo) && !base.size.is_power_of_two();
    ensure(!is_restricted || !(sampling.repeats || sampling.uses_mipmaps()), || NotPowerOfTwo { size: base.size })?;
    ensure(!levels.is_empty(), || LevelRange { base: first, max: *levels.end() })?;
    // Borders are not worth their arithmetic.
    unsure_unless(base.border == 0 || levels.start() == levels.end())?;
    for (level, face) in levels.skip(1).flat_map(|level| (0..kind.faces()).map(move |face| (level, face))) {
        let (image, expected) = (known(gl.image(texture, face, level))?, base.at_level(kind, level - first));
        let filter = Filter(sampling.min, Setting::MinFilter);
        let on_face = || (kind == TextureKind::Cube).then(|| format!("the face is {}", Enum(kind.image_target(face))));
        ensure(!image.size.is_empty(), || {
            Violation::from(MissingMipmaps { filter, level, size: expected.size }).with_notes(on_face())
        })?;
        ensure(is_like(image, expected), || {
            Violation::from(LevelMismatch { level, image, expected }).with_notes(on_face())
        })?;
    }
    Ok(())
}

pub fn reads_stencil(gl: &impl TextureFacts, texture: TextureRef, format: &Format) -> Checked<bool> {
    if !(format.has_stencil() && format.has_depth()) {
        return Ok(format.has_stencil());
    }
    Ok(known(gl.setting(texture, Setting::DepthStencilMode))? as u32 == GL_STENCIL_INDEX)
}

/// The levels that sampling can read. It is empty if the maximum level is below the base.
pub(super) fn sampled_levels(
    gl: &impl TextureFacts,
    texture: TextureRef,
    sampling: Sampling,
) -> Checked<RangeInclusive<i32>> {
    if !texture.kind.has_mipmaps() {
        return Ok(0..=0);
    }
    let (first, last) = level_range(gl, texture)?;
    let chain = known(gl.image(texture, 0, first))?.size.mip_levels(texture.kind.axes());
    Ok(first..=if sampling.uses_mipmaps() { last.min(first.saturating_add(chain - 1)) } else { first })
}

fn base_image(gl: &impl TextureFacts, texture: TextureRef, level: i32) -> Checked<Image> {
    let images = (0..texture.kind.faces()).map(|face| gl.image(texture, face, level));
    let base = known(images.clone().flatten().find(|image| !image.size.is_empty()).or(gl.image(texture, 0, level)))?;
    ensure(!base.size.is_empty(), || NoStorage { level })?;
    for (face, image) in images.enumerate() {
        let image = known(image)?;
        ensure(is_like(image, base), || UnfinishedCube {
            face: Enum(texture.kind.image_target(face)),
            image,
            other: base,
        })?;
    }
    Ok(base)
}

fn is_like(image: Image, expected: Image) -> bool {
    image.size == expected.size && (image.format == expected.format || image.may_match(expected))
}

fn can_be_filtered(device: &Device, format: &Format, reads_stencil: bool, sampling: Sampling) -> Checked {
    let Some(filter) = sampling.blending_filter() else { return Ok(()) };
    let what = if reads_stencil {
        "stencil"
    } else if format.is_integer() {
        "an integer format"
    } else if !format.is_filterable(device) {
        "a 32-bit float format without GL_OES_texture_float_linear"
    } else if device.has(Feature::Es3) && format.has_depth() && format.is_sized() && !sampling.compares {
        "on OpenGL ES, depth that is not compared"
    } else {
        return Ok(());
    };
    Err(Unfilterable { format: Enum(format.value), what, parameter: Enum(filter.1.parameter()), filter }.into())
}

//! Sample counts, and the commands that make multisample textures.

use super::{Check, Checked, Facts, Object, SampleCounts, Stop, TextureArgument, Violation, ensure, known};
use super::{texture_format, texture_object, texture_size, texture_storage};
use crate::gl::enums::*;
use crate::gl::{Enum, Extent, Feature, Format, Limit, Target, TextureKind};

rules! {
    "multisample";

    TooFew { given: i32, least: i32 } => "too-few-samples", Error GL_INVALID_VALUE, "8.8";
        says "samples is {given}, but must be at least {least}";
        why "A multisample texture has at least one sample. Only a renderbuffer takes zero, for no multisampling.";
        fix "when multisampling is off, use a GL_TEXTURE_2D or a renderbuffer with 0 samples";

    TooManyForFormat { given: i32, format: Enum, counts: SampleCounts } => "too-many-for-format",
        Error GL_INVALID_OPERATION, "8.8";
        says "{given} samples asked for, but {format} supports {counts}";
        why "From OpenGL 4.2 and OpenGL ES 3.0, each format has its own sample counts on each device.";
        fix "choose a count from glGetInternalformativ(target, format, GL_SAMPLES, ...)";

    TooMany { given: i32, limit: Limit, value: i32 } => "too-many-samples", Error GL_INVALID_OPERATION, "8.8";
        says "{given} samples asked for, but {limit} is {value}";
        why "Where a driver has no limits for single formats, GL_MAX_SAMPLES applies (GL_INVALID_VALUE), and \
             then the limit for colour, depth or integer formats (GL_INVALID_OPERATION).";
        fix "query the limit with glGetIntegerv, and ask for no more";
}

/// `glTexImage*Multisample`, and with `immutable`, `glTex*Storage*Multisample`.
pub struct MultisampleImage {
    pub dimensions: usize,
    pub immutable: bool,
    pub texture: TextureArgument,
    pub samples: i32,
    pub format: u32,
    pub size: Extent,
}

impl MultisampleImage {
    /// Whether the device could make the image that a proxy asks about.
    pub fn would_fit(&self, gl: &impl Facts, kind: TextureKind) -> bool {
        let has_samples =
            |format| !matches!(are_supported(gl, kind.target(), format, self.samples), Err(Stop::Violation(_)));
        texture_size::would_fit(gl.device(), kind, 0, self.size, 0) && Format::of(self.format).is_none_or(has_samples)
    }
}

impl Check for MultisampleImage {
    fn check(&self, gl: &impl Facts) -> Checked {
        let device = gl.device();
        let accepts = |target: Target| target.kind.is_multisample() && target.kind.dimensions() == self.dimensions;
        let (target, texture) = self.texture.resolve(gl, accepts)?;
        texture_size::at_least(self.size, self.immutable.into())?;
        at_least(self.samples, 1)?;
        let format = texture_format::for_rendering(device, self.format)?;
        texture_format::for_texture(device, self.format, GL_INVALID_ENUM)?;
        if self.immutable {
            texture_format::is_sized(format)?;
        }
        if !target.proxy {
            are_supported(gl, target.kind.target(), format, self.samples)?;
        }
        texture_size::fits(device, target, 0, self.size, 0)?;
        if self.immutable {
            texture_storage::can_become_immutable(gl, target, texture)
        } else {
            texture_object::is_mutable(gl, target, texture)
        }
    }

    fn subject(&self, gl: &impl Facts) -> Option<Object> {
        self.texture.subject(gl)
    }
}

#[inline]
pub(super) fn at_least(samples: i32, least: i32) -> Checked {
    ensure(samples >= least, || TooFew { given: samples, least })
}

/// `target` is `GL_RENDERBUFFER` or a multisample texture target.
pub(super) fn are_supported(gl: &impl Facts, target: u32, format: &Format, given: i32) -> Checked {
    if given == 0 {
        return Ok(());
    }
    let device = gl.device();
    let page_error = (given > device.limit(Limit::Samples)).then_some(GL_INVALID_VALUE);
    let within = |limit, error| {
        let value = device.limit(limit);
        ensure(given <= value, || {
            Violation::from(TooMany { given, limit, value }).raising(error).page_raises(page_error)
        })
    };
    if device.has(Feature::FormatQuery) {
        let counts = known(gl.sample_counts(target, format))?;
        // Desktop drivers list nothing for formats that they accept but would store as others.
        if counts.highest() == 0 && !device.is_es() {
            return within(Limit::Samples, GL_INVALID_OPERATION);
        }
        let too_many = || TooManyForFormat { given, format: Enum(format.value), counts };
        return ensure(given <= counts.highest(), || Violation::from(too_many()).page_raises(page_error));
    }
    within(Limit::Samples, GL_INVALID_VALUE)?;
    match target {
        _ if format.is_integer() => within(Limit::IntegerSamples, GL_INVALID_OPERATION),
        GL_RENDERBUFFER => Ok(()),
        _ if format.is_color() => within(Limit::ColorSamples, GL_INVALID_OPERATION),
        _ => within(Limit::DepthSamples, GL_INVALID_OPERATION),
    }
}

//! Sample counts, and the commands that make multisample textures.

use super::{
    Multisampling, SampleCounts, TextureArgument, TextureFacts, texture_format, texture_object, texture_size,
    texture_storage,
};
use crate::gl::enums::*;
use crate::gl::{Enum, Extent, Feature, Format, Limit, Object, Target, TextureKind};
use crate::rules::{Amend, Check, Checked, Stop, Violation, ensure, known};

rules! {
    "multisample" for "glTex*?DMultisample", "gl*RenderbufferStorageMultisample*";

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
    #[inline(never)]
    fn format_suits(&self, gl: &impl TextureFacts, target: Target) -> Checked {
        at_least(self.samples, 1)?;
        let format = match self.immutable {
            true => texture_format::for_rendered_storage(gl, self.format)?,
            false => texture_format::for_rendering(gl, self.format)?,
        };
        // The specification asks only that it be renderable, which stencil was before there were stencil textures.
        let is_stencil = format.base == GL_STENCIL_INDEX;
        texture_format::for_texture(gl, self.format, GL_INVALID_ENUM)
            .amend(|violation| violation.doubtful_if(is_stencil))
            .tolerated_if(gl, || is_stencil)?;
        if self.immutable {
            texture_format::is_sized(gl, format, texture_format::Use::Rendering)?;
        }
        if !target.proxy {
            are_supported(gl, target.kind.target(), format, self.samples)?;
        }
        Ok(())
    }

    /// Whether the device could make the image that a proxy asks about.
    pub fn would_fit(&self, gl: &impl TextureFacts, kind: TextureKind) -> bool {
        let has_samples =
            |format| !matches!(are_supported(gl, kind.target(), format, self.samples), Err(Stop::Violation(_)));
        texture_size::would_fit(gl.device(), kind, 0, self.size, 0) && Format::of(self.format).is_none_or(has_samples)
    }
}

impl<F: TextureFacts> Check<F> for MultisampleImage {
    fn check(&self, gl: &F) -> Checked {
        let device = gl.device();
        let accepts = |target: Target| target.kind.is_multisample() && target.kind.dimensions() == self.dimensions;
        let (target, texture) = self.texture.resolve(gl, accepts)?;
        texture_size::at_least(self.size, self.immutable.into())?;
        let wanted = Multisampling { target, samples: self.samples, format: self.format, immutable: self.immutable };
        if gl.last_multisampling() != Some(wanted) {
            self.format_suits(gl, target)?;
            gl.set_last_multisampling(wanted);
        }
        texture_size::fits(device, target, 0, self.size, 0)?;
        if self.immutable {
            texture_storage::can_become_immutable(gl, target, texture)
        } else {
            texture_object::is_mutable(gl, target, texture)
        }
    }

    fn subject(&self, gl: &F) -> Option<Object> {
        self.texture.subject(gl)
    }
}

#[inline]
pub fn at_least(samples: i32, least: i32) -> Checked {
    ensure(samples >= least, || TooFew { given: samples, least })
}

/// `target` is `GL_RENDERBUFFER` or a multisample texture target.
#[inline]
pub fn are_supported(gl: &impl TextureFacts, target: u32, format: &Format, given: i32) -> Checked {
    if given == 0 {
        return Ok(());
    }
    let device = gl.device();
    let page_error = (given > device.limit(Limit::Samples)).then_some(GL_INVALID_VALUE);
    let within = |limit, error| {
        let value = device.limit(limit);
        ensure(given <= value, || {
            Violation::from(TooMany { given, limit, value }).raising(error).page_raises(page_error).beyond([limit])
        })
    };
    if device.has(Feature::FormatQuery) {
        let counts = known(gl.sample_counts(target, format))?;
        // Desktop drivers list nothing for formats that they accept but would store as others.
        if counts.highest() == 0 && !device.is_es() {
            return within(Limit::Samples, GL_INVALID_OPERATION);
        }
        return ensure(given <= counts.highest(), || {
            let limits = [Limit::Samples].into_iter().chain(limit_of_class(target, format));
            Violation::from(TooManyForFormat { given, format: Enum(format.value), counts })
                .page_raises(page_error)
                .beyond(limits)
        });
    }
    within(Limit::Samples, GL_INVALID_VALUE)?;
    limit_of_class(target, format).map_or(Ok(()), |limit| within(limit, GL_INVALID_OPERATION))
}

fn limit_of_class(target: u32, format: &Format) -> Option<Limit> {
    match target {
        _ if format.is_integer() => Some(Limit::IntegerSamples),
        GL_RENDERBUFFER => None,
        _ if format.is_color() => Some(Limit::ColorSamples),
        _ => Some(Limit::DepthSamples),
    }
}

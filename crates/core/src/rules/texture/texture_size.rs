//! The sizes of a texture's images.

use crate::gl::{Device, Extent, Limit, Target, TextureKind};
use crate::rules::{Checked, Violation, ensure};
use std::fmt;

rules! {
    "texture-size" for "glGet*TextureSubImage", "glClearTexSubImage", "glInvalidateTexSubImage", "glCopyImageSubData*",
        "glTex*Storage?D", "glTex*?DMultisample", "gl*TexImage?D", "gl*Tex*SubImage?D";

    TooSmall { axis: &'static str, given: i32, least: i32 } => "too-small", Error GL_INVALID_VALUE, "8.5.3", Absolute;
        says "{axis} is {given}, but must be at least {least}";
        why "No size can be negative, and immutable storage cannot be empty.";
        fix "check where the size comes from, such as an image that failed to load or a minimised window";

    TooLarge { axis: &'static str, given: i32, bound: Bound } => "too-large", Error GL_INVALID_VALUE, "8.5.3";
        says "{axis} is {given}, but {bound}";
        why "Each kind of texture has a largest size on each device, which halves with each mipmap level.";
        fix "query the limit with glGetIntegerv, and scale or split the image to fit";

    TooManyLayers { given: i32, limit: i32 } => "too-many-layers", Error GL_INVALID_VALUE, "8.5.3";
        says "{given} layers asked for, but GL_MAX_ARRAY_TEXTURE_LAYERS is {limit}";
        why "Each device limits the layers of an array texture. Each face of a cube map array counts as one.";
        fix "query the limit with glGetIntegerv, and spread the layers over several textures";

    CubeNotSquare { width: i32, height: i32 } => "cube-not-square", Error GL_INVALID_VALUE, "8.5.3", Absolute;
        says "the faces of a cube map must be square, but these are {width}x{height}";
        why "All six faces of a cube have the same width and height.";
        fix "give the size of one face as both width and height";

    CubeLayers { given: i32 } => "cube-array-depth", Error GL_INVALID_VALUE, "8.5.3", Absolute;
        says "a cube map array's depth counts faces, so it must be a multiple of 6, but is {given}";
        why "Each cube of an array takes six layers.";
        fix "pass 6 times the number of cubes as depth";
}

/// A size limit at one level.
pub struct Bound {
    limit: Limit,
    value: i32,
    level: i32,
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { limit, value, level } = *self;
        write!(f, "{limit} is {value}")?;
        if level > 0 { write!(f, ", which leaves {} for level {level}", value >> level) } else { Ok(()) }
    }
}

#[inline]
pub fn at_least(size: Extent, least: i32) -> Checked {
    (0..3).try_for_each(|axis| {
        ensure(size.0[axis] >= least, || TooSmall { axis: Extent::AXES[axis], given: size.0[axis], least })
    })
}

pub fn leaves_room_for_border(size: Extent, kind: TextureKind) -> Checked {
    (0..kind.axes()).try_for_each(|axis| {
        ensure(size.0[axis] >= 2, || TooSmall { axis: Extent::AXES[axis], given: size.0[axis], least: 2 })
    })
}

/// A proxy that does not fit is an answer and no error, so the driver gets the call.
#[inline]
pub fn fits(device: &Device, target: Target, level: i32, size: Extent, border: i32) -> Checked {
    if target.proxy {
        return Ok(());
    }
    let kind = target.kind;
    let [width, height, depth] = size.0;
    if matches!(kind, TextureKind::Cube | TextureKind::CubeArray) {
        ensure(width == height, || CubeNotSquare { width, height })?;
        ensure(kind == TextureKind::Cube || depth % 6 == 0, || CubeLayers { given: depth })?;
    }
    let bound = Bound { limit: kind.size_limit(), value: device.limit(kind.size_limit()), level };
    if let Some(axis) = (0..kind.axes()).find(|&axis| size.0[axis].saturating_sub(2 * border) > bound.value >> level) {
        // A driver may allow more than the halved limit, and for cube map arrays some do.
        let may_fit = kind == TextureKind::CubeArray && size.0[axis] <= bound.value;
        let too_large = Violation::from(TooLarge { axis: Extent::AXES[axis], given: size.0[axis], bound });
        return Err(too_large.beyond([kind.size_limit()]).doubtful_if(may_fit).into());
    }
    if kind.is_array() {
        let (given, limit) = (size.0[kind.axes()], device.limit(Limit::ArrayLayers));
        ensure(given <= limit, || Violation::from(TooManyLayers { given, limit }).beyond([Limit::ArrayLayers]))?;
    }
    Ok(())
}

/// Whether the device could make the image that a proxy asks about.
pub fn would_fit(device: &Device, kind: TextureKind, level: i32, size: Extent, border: i32) -> bool {
    fits(device, kind.into(), level.clamp(0, 31), size, border.clamp(0, 1)).is_ok()
}

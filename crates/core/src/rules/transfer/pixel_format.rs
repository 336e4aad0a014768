//! The `format` and `type` of an upload, and how they fit the texture's internal format.

use crate::gl::enums::*;
use crate::gl::{Device, Enum, Feature, Format, Layout, Numbers, PixelClass, PixelFormat, PixelType, Version};
use crate::rules::context::unsupported::{defines, offers, should_offer};
use crate::rules::{Amend, Checked, Facts, Stop, Violation, ensure, unknown_enum};
use crate::text::either;

rules! {
    "pixel-format" for "glTexImage?D", "glTex*SubImage?D", "glRead*Pixels", "glDrawPixels", "glGet*Tex*Image",
        "glClearTex*Image";

    UnknownFormat { given: Enum, hint: String } => "unknown-format", Error GL_INVALID_ENUM, "8.4.4";
        says "{given} is not a pixel format{hint}";
        why "The format argument names the components in the program's memory, such as GL_RGBA. It has no size; \
             the type argument gives that.";
        fix "pass a format such as GL_RGBA or GL_RED_INTEGER, and keep sized formats for internalformat";

    UnknownType { given: Enum } => "unknown-type", Error GL_INVALID_ENUM, "8.4.4";
        says "{given} is not a pixel type";
        why "The type argument says how each component, or each packed pixel, is stored in the program's memory.";
        fix "pass a type such as GL_UNSIGNED_BYTE, and check the order of the arguments";

    TypeMismatch { format: Enum, kind: Enum, because: &'static str } => "type-mismatch",
        Error GL_INVALID_OPERATION, "8.4.4";
        says "the type {kind} does not go with the format {format}: {because}";
        why "A packed type holds a fixed set of components, and integer formats have no floating-point types.";
        fix "choose a format and type that describe the same pixel";

    Mismatch { internal: Enum, format: Enum, fitting: Enum } => "internal-format-mismatch",
        Error GL_INVALID_OPERATION, "8.5";
        says "{internal} cannot be filled from {format} pixels; use {fitting}";
        why "Uploads do not convert between integer, normalised or floating-point colour, depth and stencil. \
             OpenGL ES also needs the same components on both sides. This holds even when the data pointer is NULL.";
        fix "pass the pixel format that fits the internal format";

    EsType { internal: Enum, kind: Enum, fitting: String } => "es-type", Error GL_INVALID_OPERATION, "8.5";
        says "OpenGL ES cannot fill {internal} from {kind}; it takes {fitting}";
        why "OpenGL ES has a fixed table of the types that each internal format takes (section 8.4.2 of its \
             3.2 specification), and converts nothing else.";
        fix "convert the data, or choose an internal format that takes this type";
}

#[derive(Clone, Copy)]
pub struct Pixels {
    pub format: PixelFormat,
    pub kind: PixelType,
}

impl Pixels {
    #[inline]
    fn of(device: &Device, format: u32, kind: u32) -> Checked<Self> {
        let format = PixelFormat::of(format).ok_or_else(|| unknown_format(device, format))?;
        let kind = PixelType::of(kind).ok_or_else(|| unknown_enum(device, kind, UnknownType { given: Enum(kind) }))?;
        Ok(Self { format, kind })
    }

    /// If not, the specification does not say what they go with.
    #[inline]
    fn are_offered_by(self, device: &Device) -> bool {
        device.meets(self.format.needs) && device.meets(self.kind.needs)
    }
}

#[inline]
pub(super) fn describe(gl: &impl Facts, format: u32, kind: u32) -> Checked<Pixels> {
    let pixels @ Pixels { format, kind } = Pixels::of(gl.device(), format, kind)?;
    should_offer(gl, format.value, format.needs)?;
    should_offer(gl, kind.value, kind.needs)?;
    let is_plain = kind.packs.is_none() && !kind.is_bitmap() && format.class == PixelClass::Color;
    if !is_plain && pixels.are_offered_by(gl.device()) {
        agree(gl.device(), pixels)?;
    }
    Ok(pixels)
}

/// For the commands that read pixels, or do not make textures of them. They take formats that no texture can have.
pub fn describe_any(gl: &impl Facts, format: u32, kind: u32) -> Checked<Pixels> {
    let pixels @ Pixels { format, kind } = Pixels::of(gl.device(), format, kind)?;
    defines(gl, format.value)?;
    defines(gl, kind.value)?;
    agree(gl.device(), pixels).or_code(gl, GL_INVALID_ENUM).or_code(gl, GL_INVALID_OPERATION)?;
    Ok(pixels)
}

#[cold]
fn unknown_format(device: &Device, value: u32) -> Stop {
    let hint = Format::of(value).and_then(|internal| offered_format(device, internal));
    let hint = hint.map(|format| format!("; use {}", Enum(format)));
    let unknown = Violation::from(UnknownFormat { given: Enum(value), hint: hint.unwrap_or_default() });
    // Mesa 26 takes it for GL_SRGB_ALPHA.
    unknown_enum(device, value, if device.is_es() && value == GL_SRGB8_ALPHA8 { unknown.tolerated() } else { unknown })
}

fn agree(device: &Device, Pixels { format, kind }: Pixels) -> Checked {
    let mismatch =
        |because| Violation::from(TypeMismatch { format: Enum(format.value), kind: Enum(kind.value), because });
    if kind.is_bitmap() {
        let is_index = matches!(format.class, PixelClass::ColorIndex | PixelClass::Stencil);
        return ensure(is_index, || mismatch("a bitmap holds indices").raising(GL_INVALID_ENUM));
    }
    let is_integer = format.class == PixelClass::Integer;
    if is_integer && kind.is_float && kind.packs.is_none() {
        // The specification changed its mind in 4.5; the extension did not.
        let is_old =
            !device.is_es() && (device.version < Version(4, 5) || device.has_extension("GL_EXT_texture_integer"));
        let error = if is_old { GL_INVALID_ENUM } else { GL_INVALID_OPERATION };
        return Err(mismatch("an integer format needs an integer type").raising(error).into());
    }
    if format.class == PixelClass::DepthStencil {
        let error = if device.is_es() { GL_INVALID_OPERATION } else { GL_INVALID_ENUM };
        return ensure(kind.packs == Some(2), || {
            mismatch("depth and stencil need a type that packs both").raising(error)
        });
    }
    let is_rgb = format.value == GL_RGB || (format.value == GL_RGB_INTEGER && !kind.is_float);
    // One extension of OpenGL ES lets the alpha bits of this type go unused.
    let drops_alpha = device.is_es() && kind.value == GL_UNSIGNED_INT_2_10_10_10_REV && format.value == GL_RGB;
    match kind.packs {
        None => return Ok(()),
        Some(2) => Err(mismatch("it packs depth and stencil").into()),
        Some(3) => ensure(is_rgb, || mismatch("it packs red, green and blue")),
        Some(_) => ensure(format.components == 4 || drops_alpha, || mismatch("it packs four components")),
    }?;
    if is_integer { offers(device, kind.value, Feature::PackedInteger.into(), GL_INVALID_OPERATION) } else { Ok(()) }
}

/// A pixel format of this context that has as many components of the same kind.
fn offered_format(device: &Device, internal: &Format) -> Option<u32> {
    let fitting = fitting_format(internal);
    let other = match fitting {
        GL_ALPHA | GL_LUMINANCE => GL_RED,
        GL_LUMINANCE_ALPHA => GL_RG,
        GL_RED => GL_LUMINANCE,
        GL_RG => GL_LUMINANCE_ALPHA,
        GL_BGRA => GL_RGBA,
        same => same,
    };
    [fitting, other].into_iter().find(|&value| PixelFormat::of(value).is_some_and(|format| device.meets(format.needs)))
}

/// The pixel format with the same components.
#[inline]
pub(super) fn fitting_format(internal: &Format) -> u32 {
    match (internal.base, internal.is_integer()) {
        _ if matches!(internal.value, GL_BGRA | GL_BGRA8_EXT) => GL_BGRA,
        (GL_RED, true) => GL_RED_INTEGER,
        (GL_RG, true) => GL_RG_INTEGER,
        (GL_RGB, true) => GL_RGB_INTEGER,
        (GL_RGBA, true) => GL_RGBA_INTEGER,
        (GL_ALPHA | GL_LUMINANCE | GL_LUMINANCE_ALPHA | GL_INTENSITY, true) => GL_RGBA_INTEGER,
        (GL_INTENSITY, _) => GL_LUMINANCE,
        (base, _) => base,
    }
}

#[inline]
pub(super) fn can_fill(gl: &impl Facts, pixels: Pixels, internal: &Format) -> Checked {
    let (device, kind) = (gl.device(), pixels.kind.value);
    if !pixels.are_offered_by(device) {
        return Ok(());
    }
    let format = pixels.format.value;
    let mismatch =
        || Mismatch { internal: Enum(internal.value), format: Enum(format), fitting: Enum(fitting_format(internal)) };
    if device.is_es() {
        // Some drivers compress on the fly, for the formats of extensions.
        if internal.block().is_some_and(|block| !block.compression.is_of_es()) {
            return Ok(());
        }
        let is_same = format == fitting_format(internal) || format == internal.value;
        // Extensions let BGR and BGRA mix with other orders in various ways.
        let takes_bgra = || internal.is_sized() || internal.base == if format == GL_BGR { GL_RGB } else { GL_RGBA };
        let is_reordered =
            || (matches!(format, GL_BGR | GL_BGRA) && takes_bgra()) || fitting_format(internal) == GL_BGRA;
        // Newer Mesa lets the unsized sRGB formats mix with the linear ones.
        let mixes_srgb = || [format, internal.value].iter().any(|value| matches!(*value, GL_SRGB | GL_SRGB_ALPHA));
        ensure(is_same, || Violation::from(mismatch()).doubtful_if(is_reordered())).tolerated_if(gl, mixes_srgb)?;
        // No table has these pairs, but Mesa takes them to mean the formats with 32 bits of floating-point depth.
        let float_depth = [(GL_DEPTH_STENCIL, GL_FLOAT_32_UNSIGNED_INT_24_8_REV), (GL_DEPTH_COMPONENT, GL_FLOAT)];
        let is_tolerated = || float_depth.contains(&(internal.value, kind)) || mixes_srgb();
        return ensure(es_takes(device, internal, kind), || es_type(device, internal, kind))
            .tolerated_if(gl, is_tolerated);
    }
    let fits = match pixels.format.class {
        PixelClass::Color | PixelClass::ColorIndex => internal.is_color() && !internal.is_integer(),
        PixelClass::Integer => internal.is_integer(),
        PixelClass::Depth | PixelClass::DepthStencil => internal.has_depth(),
        PixelClass::Stencil => internal.base == GL_STENCIL_INDEX,
    };
    ensure(fits, mismatch)
}

#[cold]
fn es_type(device: &Device, internal: &Format, kind: u32) -> Violation {
    let offered = PixelType::all().filter(|kind| device.meets(kind.needs) && es_takes(device, internal, kind.value));
    let fitting = Some(either(offered.map(|kind| Enum(kind.value)))).filter(|types| !types.is_empty());
    let fitting = fitting.unwrap_or_else(|| "only compressed data".into());
    EsType { internal: Enum(internal.value), kind: Enum(kind), fitting }.into()
}

/// Tables 8.2 and 8.3 of OpenGL ES 3.2, with the rows that extensions add.
fn es_takes(device: &Device, internal: &Format, kind: u32) -> bool {
    let is_half = matches!(kind, GL_HALF_FLOAT | GL_HALF_FLOAT_OES);
    let packs_ten_bits = kind == GL_UNSIGNED_INT_2_10_10_10_REV;
    match (internal.value, kind) {
        (GL_RGB | GL_RGB565, GL_UNSIGNED_SHORT_5_6_5)
        | (GL_RGBA | GL_RGBA4, GL_UNSIGNED_SHORT_4_4_4_4)
        | (GL_RGBA | GL_RGB5_A1, GL_UNSIGNED_SHORT_5_5_5_1)
        | (GL_RGB | GL_R11F_G11F_B10F, GL_UNSIGNED_INT_10F_11F_11F_REV)
        | (GL_RGB | GL_RGB9_E5, GL_UNSIGNED_INT_5_9_9_9_REV)
        | (GL_RGB5_A1, GL_UNSIGNED_INT_2_10_10_10_REV) => true,
        (GL_BGRA, _) => kind == GL_UNSIGNED_BYTE,
        (GL_RGB10_A2 | GL_RGB10_A2UI | GL_RGB10, _) => packs_ten_bits,
        (GL_RGB | GL_RGBA | GL_RGB8 | GL_RGB565, _) if packs_ten_bits => device.has(Feature::Rgb10),
        (GL_DEPTH_COMPONENT | GL_DEPTH_COMPONENT16, _) => matches!(kind, GL_UNSIGNED_SHORT | GL_UNSIGNED_INT),
        (GL_DEPTH_COMPONENT24 | GL_DEPTH_COMPONENT32, _) => kind == GL_UNSIGNED_INT,
        (GL_DEPTH_STENCIL | GL_DEPTH24_STENCIL8, _) => kind == GL_UNSIGNED_INT_24_8,
        (GL_DEPTH32F_STENCIL8, _) => kind == GL_FLOAT_32_UNSIGNED_INT_24_8_REV,
        _ => match (internal.layout, internal.numbers) {
            (Layout::Unsized, _) => {
                kind == GL_UNSIGNED_BYTE
                    || (kind == GL_FLOAT && device.has(Feature::UnsizedFloat))
                    || (is_half && device.has(Feature::UnsizedHalf))
            }
            (Layout::Bits([bits, ..]), Numbers::Float) => kind == GL_FLOAT || (is_half && bits <= 16),
            (Layout::Bits([bits, ..]), numbers) => {
                let [signed, unsigned] = match bits {
                    ..=8 => [GL_BYTE, GL_UNSIGNED_BYTE],
                    9..=16 => [GL_SHORT, GL_UNSIGNED_SHORT],
                    _ => [GL_INT, GL_UNSIGNED_INT],
                };
                kind == if matches!(numbers, Numbers::Snorm | Numbers::Int) { signed } else { unsigned }
            }
            _ => false,
        },
    }
}

//! The internal formats of textures and renderbuffers.

use crate::gl::enums::*;
use crate::gl::{Compression, Device, Enum, Feature, Format, Layout, Needs, Numbers, TextureKind};
use crate::rules::context::unsupported::offers;
use crate::rules::{Amend, Checked, Facts, Violation, by_elimination, ensure, unknown_enum};

rules! {
    "texture-format" for "glTex*Storage?D", "glTex*?DMultisample", "gl*TexImage?D", "glCompressedTex*SubImage?D",
        "gl*RenderbufferStorage*", "glGetInternalformat*", "gl*FramebufferTexture*";

    Unknown { given: Enum } => "unknown", Error GL_INVALID_ENUM, "8.5";
        says "{given} is not an internal format";
        why "The internal format says how texels are stored. Pixel formats such as GL_BGR, and types, describe \
             only the program's own memory.";
        fix "use an internal format such as GL_RGBA8, and check the order of the arguments";

    Unsized { given: Enum, usual: Enum } => "unsized", Error GL_INVALID_ENUM, "8.19";
        says "this call needs a sized format: use {usual}, not {given}";
        why "Immutable storage, and renderbuffers on OpenGL ES, need a format that fixes the bits of each component.";
        fix "use a format with a size in its name";

    SizedBgra { instead: Enum } => "sized-bgra", Error GL_INVALID_ENUM, "";
        says "this driver does not take GL_BGRA8_EXT in this call; use {instead}";
        why "EXT_texture_format_BGRA8888 first had only the unsized GL_BGRA, and only for glTexImage2D. Older drivers \
             lack the sized format, which a later revision added.";
        fix "pass GL_BGRA as the internal format of glTexImage2D, and GL_RGBA8 elsewhere";

    NotRenderable { given: Enum } => "not-renderable", Error GL_INVALID_ENUM, "9.4";
        says "{given} is not a format that can be rendered to";
        why "Renderbuffers and multisample textures are filled only by rendering, so their format must be \
             colour-, depth- or stencil-renderable. Compressed formats never are.";
        fix "use a renderable format such as GL_RGBA8, GL_RGBA16F or GL_DEPTH24_STENCIL8";

    WrongTarget { format: Enum, kind: TextureKind } => "wrong-target", Error GL_INVALID_OPERATION, "8.5";
        says "a {kind} cannot have the format {format}";
        why "Depth and stencil formats have no three-dimensional form, and most compressed formats exist only \
             for two-dimensional images, cube maps and arrays of these.";
        fix "use a GL_TEXTURE_2D_ARRAY or GL_TEXTURE_2D, or another format";
}

#[inline]
fn in_table(device: &Device, value: u32, error: u32) -> Checked<&'static Format> {
    let unknown = || Violation::from(Unknown { given: Enum(value) }).raising(error);
    Format::of(value).ok_or_else(|| unknown_enum(device, value, unknown()))
}

/// A format that textures can have here. Any other raises `error`.
#[inline]
pub fn for_texture(gl: &impl Facts, value: u32, error: u32) -> Checked<&'static Format> {
    let device = gl.device();
    let format = in_table(device, value, error)?;
    offers(device, value, format.texture, error).tolerated_if(gl, || is_bgra_on_desktop(device, format))?;
    Ok(format)
}

/// Newer Mesa lets these formats of OpenGL ES through.
fn is_bgra_on_desktop(device: &Device, format: &Format) -> bool {
    !device.is_es() && matches!(format.value, GL_BGRA | GL_BGRA8_EXT)
}

/// The same for storage and copies, where drivers let desktop OpenGL's uncompressed formats through on OpenGL ES.
#[inline]
pub fn for_empty_texture(gl: &impl Facts, value: u32) -> Checked<&'static Format> {
    let device = gl.device();
    let is_let_through = || device.is_es() && Enum(value).is_of_desktop_extension();
    let format = in_table(device, value, GL_INVALID_ENUM)
        .amend(|violation| if is_let_through() { violation.tolerated() } else { violation })?;
    offers(device, value, format.texture, GL_INVALID_ENUM)
        .tolerated_if(gl, || (device.is_es() && format.block().is_none()) || is_bgra_on_desktop(device, format))?;
    Ok(format)
}

#[inline]
pub fn for_rendering(gl: &impl Facts, value: u32) -> Checked<&'static Format> {
    let device = gl.device();
    let format = in_table(device, value, GL_INVALID_ENUM)?;
    let is_desktop_only = |needs| device.is_es() && Needs::from(Feature::Desktop).are_within(needs);
    let needs = format.render.filter(|needs| !is_desktop_only(*needs)).ok_or(NotRenderable { given: Enum(value) })?;
    offers(device, value, needs, GL_INVALID_ENUM).tolerated_if(gl, || is_bgra_on_desktop(device, format))?;
    Ok(format)
}

/// Immutable storage takes an unsized format in no version or profile, so it does not matter which has the format.
#[inline]
pub fn for_storage(gl: &impl Facts, value: u32) -> Checked<&'static Format> {
    let device = gl.device();
    let format = match Format::of(value).filter(|format| !format.is_sized() && value != GL_BGRA) {
        // On OpenGL ES, drivers let some of desktop OpenGL's formats through.
        Some(format) if device.is_es() || device.meets(format.texture) => format,
        Some(format) => return Err(unsized_format(device, format, Use::Texture).into()),
        None => for_empty_texture(gl, value)?,
    };
    is_sized(gl, format, Use::Texture).map(|()| format)
}

/// The same for the storage of a multisample texture.
pub fn for_rendered_storage(gl: &impl Facts, value: u32) -> Checked<&'static Format> {
    match Format::of(value).filter(|format| !format.is_sized() && !format.is_renderable(gl.device())) {
        Some(format) if value != GL_BGRA => Err(unsized_format(gl.device(), format, Use::Rendering).into()),
        _ => for_rendering(gl, value),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    Texture,
    Rendering,
}

/// Its advice is a format that this context has.
#[cold]
fn unsized_format(device: &Device, format: &Format, purpose: Use) -> Violation {
    let usual = format.usual_sized();
    let others: &[u32] = match format.base {
        GL_ALPHA | GL_LUMINANCE | GL_INTENSITY => &[GL_R8],
        GL_LUMINANCE_ALPHA => &[GL_RG8],
        GL_RGB => &[GL_RGB8, GL_RGB565],
        GL_DEPTH_COMPONENT | GL_DEPTH_STENCIL => &[GL_DEPTH_COMPONENT16],
        GL_STENCIL_INDEX => &[GL_DEPTH24_STENCIL8],
        _ => &[],
    };
    // Only this extension promises that the driver takes the sized format.
    let has_sized_bgra = purpose == Use::Texture && device.has_extension("GL_EXT_texture_storage");
    let is_offered = |other: &&Format| match purpose {
        _ if other.value == GL_BGRA8_EXT && !has_sized_bgra => false,
        Use::Texture => device.meets(other.texture),
        Use::Rendering => other.is_renderable(device),
    };
    let mut candidates = [&[usual], others, &[GL_RGBA8]].concat().into_iter().filter_map(Format::of);
    let usual = candidates.find(is_offered).map_or(GL_RGBA4, |sized| sized.value);
    Unsized { given: Enum(format.value), usual: Enum(usual) }.into()
}

/// For the end of a check, when `error` can have no other cause.
#[inline]
pub fn is_not_sized_bgra(gl: &impl Facts, format: &Format, error: u32, instead: u32) -> Checked {
    if format.value == GL_BGRA8_EXT {
        by_elimination(gl, error, || SizedBgra { instead: Enum(instead) })
    } else {
        Ok(())
    }
}

#[inline]
pub fn is_sized(gl: &impl Facts, format: &Format, purpose: Use) -> Checked {
    // EXT_texture_format_BGRA8888 lets this one stand for its sized form, though older drivers do not.
    let is_bgra = format.value == GL_BGRA;
    // Drivers go by the specification's list of base formats, which leaves these out.
    let is_unlisted = || {
        matches!(format.value, 1..=4 | GL_BGRA | GL_STENCIL_INDEX | GL_COMPRESSED_RED | GL_COMPRESSED_RG)
            || (format.numbers == Numbers::Srgb && format.layout == Layout::Unsized)
    };
    ensure(format.is_sized(), || unsized_format(gl.device(), format, purpose).doubtful_if(is_bgra))
        .tolerated_if(gl, is_unlisted)
}

#[inline]
pub fn suits(gl: &impl Facts, format: &Format, kind: TextureKind) -> Checked {
    use {Compression::*, TextureKind::*};
    let (device, compression) = (gl.device(), format.block().map(|block| block.compression));
    let suits = match (compression, kind) {
        (None, D3) => format.is_color(),
        (None, Cube) => format.is_color() || device.has(Feature::DepthCube),
        (None, _) | (Some(_), D2 | Cube | D2Array | CubeArray) | (Some(Bptc), D3) => true,

        (Some(Astc), D3) => device.has(Feature::AstcVolume),
        (Some(Dxt1 | Dxt3 | Dxt5), D3) => device.has(Feature::DxtVolume),
        (Some(_), _) => false,
    };
    // The specification gives INVALID_OPERATION for its own formats; elsewhere drivers call the target invalid.
    let is_specified = matches!(compression, Some(Rgtc | Etc2));
    let is_bad_enum = kind == D1 || (matches!(kind, D1Array | Rectangle) && !is_specified);
    let error = if is_bad_enum { GL_INVALID_ENUM } else { GL_INVALID_OPERATION };
    // Newer Mesa stores such a volume as slices, and older Mesa calls its target invalid.
    let is_dxt_volume = kind == D3 && matches!(compression, Some(Dxt1 | Dxt3 | Dxt5));
    let error = if is_dxt_volume && gl.has_raised(GL_INVALID_ENUM) { GL_INVALID_ENUM } else { error };
    ensure(suits, || Violation::from(WrongTarget { format: Enum(format.value), kind }).raising(error))
        .tolerated_if(gl, || is_dxt_volume)
}

//! The one table of internal formats. A format that is not here is left to the driver.

use super::enums::*;
use super::{Block, Compression, Feature, Format, Layout, Needs, Numbers};

macro_rules! formats {
    ($($value:tt: $base:ident $numbers:ident $layout:ident $details:tt, $texture:tt $render:tt;)*) => {
        pub static FORMATS: &[Format] = &[$(Format {
            value: $value,
            base: $base,
            numbers: Numbers::$numbers,
            layout: formats!(@$layout $details),
            texture: formats!(@needs $texture),
            render: formats!(@render $render $texture),
        }),*];
    };
    (@any ()) => { Layout::Unsized };
    (@any_compression ()) => { Layout::AnyCompression };
    (@bits ($($bits:literal),*)) => {{
        let given = [$($bits,)* 0, 0, 0];
        Layout::Bits([given[0], given[1], given[2], given[3]])
    }};
    (@blocks ($compression:ident, $width:literal, $height:literal, $bytes:literal)) => {
        Layout::Blocks(Block { compression: Compression::$compression, width: $width, height: $height, bytes: $bytes })
    };
    (@needs [$($feature:ident),*]) => { Needs::all(&[$(Feature::$feature),*]) };
    (@render never $texture:tt) => { None };
    (@render same $texture:tt) => { Some(formats!(@needs $texture)) };
    (@render $render:tt $texture:tt) => { Some(formats!(@needs $render)) };
}

// Format: base format, numbers and layout, [what textures need] [what rendering needs].
formats! {
    // Unsized
    GL_RED: GL_RED Unorm any(), [Rg] same;
    GL_RG: GL_RG Unorm any(), [Rg] same;
    GL_RGB: GL_RGB Unorm any(), [] same;
    GL_RGBA: GL_RGBA Unorm any(), [] same;
    GL_BGRA: GL_RGBA Unorm any(), [Es, Bgra] same;
    GL_SRGB: GL_RGB Srgb any(), [SrgbUnsized] never;
    GL_SRGB_ALPHA: GL_RGBA Srgb any(), [SrgbUnsized] [Es, SrgbUnsized];
    GL_DEPTH_COMPONENT: GL_DEPTH_COMPONENT Unorm any(), [DepthTexture] same;
    GL_DEPTH_STENCIL: GL_DEPTH_STENCIL Unorm any(), [DepthStencil] same;
    GL_STENCIL_INDEX: GL_STENCIL_INDEX Uint any(), [Desktop, StencilTexture] [Desktop];

    // Colour, with components of one size
    GL_R8: GL_RED Unorm bits(8), [Rg] same;
    GL_R16: GL_RED Unorm bits(16), [Rg, Norm16] same;
    GL_R8_SNORM: GL_RED Snorm bits(8), [Snorm] [RenderSnorm];
    GL_R16_SNORM: GL_RED Snorm bits(16), [Snorm, Norm16] [RenderSnorm, Norm16];
    GL_R16F: GL_RED Float bits(16), [Rg, Half] [Rg, Half, RenderHalf];
    GL_R32F: GL_RED Float bits(32), [Rg, Float] [Rg, Float, RenderFloat];
    GL_R8I: GL_RED Int bits(8), [Rg, Integer] same;
    GL_R8UI: GL_RED Uint bits(8), [Rg, Integer] same;
    GL_R16I: GL_RED Int bits(16), [Rg, Integer] same;
    GL_R16UI: GL_RED Uint bits(16), [Rg, Integer] same;
    GL_R32I: GL_RED Int bits(32), [Rg, Integer] same;
    GL_R32UI: GL_RED Uint bits(32), [Rg, Integer] same;
    GL_RG8: GL_RG Unorm bits(8, 8), [Rg] same;
    GL_RG16: GL_RG Unorm bits(16, 16), [Rg, Norm16] same;
    GL_RG8_SNORM: GL_RG Snorm bits(8, 8), [Snorm] [RenderSnorm];
    GL_RG16_SNORM: GL_RG Snorm bits(16, 16), [Snorm, Norm16] [RenderSnorm, Norm16];
    GL_RG16F: GL_RG Float bits(16, 16), [Rg, Half] [Rg, Half, RenderHalf];
    GL_RG32F: GL_RG Float bits(32, 32), [Rg, Float] [Rg, Float, RenderFloat];
    GL_RG8I: GL_RG Int bits(8, 8), [Rg, Integer] same;
    GL_RG8UI: GL_RG Uint bits(8, 8), [Rg, Integer] same;
    GL_RG16I: GL_RG Int bits(16, 16), [Rg, Integer] same;
    GL_RG16UI: GL_RG Uint bits(16, 16), [Rg, Integer] same;
    GL_RG32I: GL_RG Int bits(32, 32), [Rg, Integer] same;
    GL_RG32UI: GL_RG Uint bits(32, 32), [Rg, Integer] same;
    GL_RGB8: GL_RGB Unorm bits(8, 8, 8), [SizedColor] same;
    GL_RGB16: GL_RGB Unorm bits(16, 16, 16), [Norm16] [Norm16, Desktop];
    GL_RGB8_SNORM: GL_RGB Snorm bits(8, 8, 8), [Snorm] [RenderSnorm, Desktop];
    GL_RGB16_SNORM: GL_RGB Snorm bits(16, 16, 16), [Snorm, Norm16] [RenderSnorm, Norm16, Desktop];
    GL_RGB16F: GL_RGB Float bits(16, 16, 16), [Half] [Half, RenderRgbHalf];
    GL_RGB32F: GL_RGB Float bits(32, 32, 32), [Float] [Float, Desktop];
    GL_RGB8I: GL_RGB Int bits(8, 8, 8), [Integer] [Integer, Desktop];
    GL_RGB8UI: GL_RGB Uint bits(8, 8, 8), [Integer] [Integer, Desktop];
    GL_RGB16I: GL_RGB Int bits(16, 16, 16), [Integer] [Integer, Desktop];
    GL_RGB16UI: GL_RGB Uint bits(16, 16, 16), [Integer] [Integer, Desktop];
    GL_RGB32I: GL_RGB Int bits(32, 32, 32), [Integer] [Integer, Desktop];
    GL_RGB32UI: GL_RGB Uint bits(32, 32, 32), [Integer] [Integer, Desktop];
    GL_RGBA8: GL_RGBA Unorm bits(8, 8, 8, 8), [SizedColor] same;
    GL_RGBA16: GL_RGBA Unorm bits(16, 16, 16, 16), [Norm16] same;
    GL_RGBA8_SNORM: GL_RGBA Snorm bits(8, 8, 8, 8), [Snorm] [RenderSnorm];
    GL_RGBA16_SNORM: GL_RGBA Snorm bits(16, 16, 16, 16), [Snorm, Norm16] [RenderSnorm, Norm16];
    GL_RGBA16F: GL_RGBA Float bits(16, 16, 16, 16), [Half] [Half, RenderHalf];
    GL_RGBA32F: GL_RGBA Float bits(32, 32, 32, 32), [Float] [Float, RenderFloat];
    GL_RGBA8I: GL_RGBA Int bits(8, 8, 8, 8), [Integer] same;
    GL_RGBA8UI: GL_RGBA Uint bits(8, 8, 8, 8), [Integer] same;
    GL_RGBA16I: GL_RGBA Int bits(16, 16, 16, 16), [Integer] same;
    GL_RGBA16UI: GL_RGBA Uint bits(16, 16, 16, 16), [Integer] same;
    GL_RGBA32I: GL_RGBA Int bits(32, 32, 32, 32), [Integer] same;
    GL_RGBA32UI: GL_RGBA Uint bits(32, 32, 32, 32), [Integer] same;

    // Other colour
    GL_R3_G3_B2: GL_RGB Unorm bits(3, 3, 2), [Desktop] same;
    GL_RGB4: GL_RGB Unorm bits(4, 4, 4), [Desktop] same;
    GL_RGB5: GL_RGB Unorm bits(5, 5, 5), [Desktop] same;
    GL_RGB565: GL_RGB Unorm bits(5, 6, 5), [Rgb565] same;
    GL_RGB12: GL_RGB Unorm bits(12, 12, 12), [Desktop] same;
    GL_RGBA2: GL_RGBA Unorm bits(2, 2, 2, 2), [Desktop] same;
    GL_RGBA4: GL_RGBA Unorm bits(4, 4, 4, 4), [] same;
    GL_RGB5_A1: GL_RGBA Unorm bits(5, 5, 5, 1), [] same;
    GL_RGB10_A2: GL_RGBA Unorm bits(10, 10, 10, 2), [Rgb10A2] same;
    GL_RGBA12: GL_RGBA Unorm bits(12, 12, 12, 12), [Desktop] same;
    GL_BGRA8_EXT: GL_RGBA Unorm bits(8, 8, 8, 8), [Es, Bgra] same;
    GL_RGB10: GL_RGB Unorm bits(10, 10, 10), [Rgb10] [Desktop];
    GL_RGB10_A2UI: GL_RGBA Uint bits(10, 10, 10, 2), [PackedInteger] same;
    GL_R11F_G11F_B10F: GL_RGB Float bits(11, 11, 10), [PackedFloat] [PackedFloat, RenderFloat];
    GL_RGB9_E5: GL_RGB Float bits(9, 9, 9, 5), [SharedExponent] [RenderSharedExponent];
    GL_SR8_EXT: GL_RED Srgb bits(8), [SrgbR8] never;
    GL_SRG8_EXT: GL_RG Srgb bits(8, 8), [SrgbRg8] never;
    GL_SRGB8: GL_RGB Srgb bits(8, 8, 8), [Srgb] [RenderSrgb8];
    GL_SRGB8_ALPHA8: GL_RGBA Srgb bits(8, 8, 8, 8), [Srgb] same;

    // Depth and stencil
    GL_DEPTH_COMPONENT16: GL_DEPTH_COMPONENT Unorm bits(16), [DepthTexture] [];
    GL_DEPTH_COMPONENT24: GL_DEPTH_COMPONENT Unorm bits(24), [DepthTexture, Depth24] [Depth24];
    GL_DEPTH_COMPONENT32: GL_DEPTH_COMPONENT Unorm bits(32), [DepthTexture, Depth32] [Depth32];
    GL_DEPTH_COMPONENT32F: GL_DEPTH_COMPONENT Float bits(32), [DepthFloat] same;
    GL_DEPTH24_STENCIL8: GL_DEPTH_STENCIL Unorm bits(24, 8), [DepthStencil] same;
    GL_DEPTH32F_STENCIL8: GL_DEPTH_STENCIL Float bits(32, 8), [DepthFloat] same;
    GL_STENCIL_INDEX1: GL_STENCIL_INDEX Uint bits(1), [Desktop, StencilTexture] [Stencil1];
    GL_STENCIL_INDEX4: GL_STENCIL_INDEX Uint bits(4), [Desktop, StencilTexture] [Stencil4];
    GL_STENCIL_INDEX8: GL_STENCIL_INDEX Uint bits(8), [StencilTexture] [];
    GL_STENCIL_INDEX16: GL_STENCIL_INDEX Uint bits(16), [Desktop, StencilTexture] [Desktop];

    // What the core profile dropped
    1: GL_LUMINANCE Unorm any(), [Legacy] never;
    2: GL_LUMINANCE_ALPHA Unorm any(), [Legacy] never;
    3: GL_RGB Unorm any(), [Legacy] never;
    4: GL_RGBA Unorm any(), [Legacy] never;
    GL_ALPHA: GL_ALPHA Unorm any(), [Luminance] [Legacy];
    GL_LUMINANCE: GL_LUMINANCE Unorm any(), [Luminance] [Legacy];
    GL_LUMINANCE_ALPHA: GL_LUMINANCE_ALPHA Unorm any(), [Luminance] [Legacy];
    GL_INTENSITY: GL_INTENSITY Unorm any(), [Legacy] same;
    GL_ALPHA4: GL_ALPHA Unorm bits(4), [Legacy] same;
    GL_ALPHA8: GL_ALPHA Unorm bits(8), [Luminance8] [Legacy];
    GL_ALPHA12: GL_ALPHA Unorm bits(12), [Legacy] same;
    GL_ALPHA16: GL_ALPHA Unorm bits(16), [Legacy] same;
    GL_LUMINANCE4: GL_LUMINANCE Unorm bits(4), [Legacy] same;
    GL_LUMINANCE8: GL_LUMINANCE Unorm bits(8), [Luminance8] [Legacy];
    GL_LUMINANCE12: GL_LUMINANCE Unorm bits(12), [Legacy] same;
    GL_LUMINANCE16: GL_LUMINANCE Unorm bits(16), [Legacy] same;
    GL_INTENSITY4: GL_INTENSITY Unorm bits(4), [Legacy] same;
    GL_INTENSITY8: GL_INTENSITY Unorm bits(8), [Legacy] same;
    GL_INTENSITY12: GL_INTENSITY Unorm bits(12), [Legacy] same;
    GL_INTENSITY16: GL_INTENSITY Unorm bits(16), [Legacy] same;
    GL_LUMINANCE4_ALPHA4: GL_LUMINANCE_ALPHA Unorm bits(4, 4), [Luminance8] [Legacy];
    GL_LUMINANCE6_ALPHA2: GL_LUMINANCE_ALPHA Unorm bits(6, 2), [Legacy] same;
    GL_LUMINANCE8_ALPHA8: GL_LUMINANCE_ALPHA Unorm bits(8, 8), [Luminance8] [Legacy];
    GL_LUMINANCE12_ALPHA4: GL_LUMINANCE_ALPHA Unorm bits(12, 4), [Legacy] same;
    GL_LUMINANCE12_ALPHA12: GL_LUMINANCE_ALPHA Unorm bits(12, 12), [Legacy] same;
    GL_LUMINANCE16_ALPHA16: GL_LUMINANCE_ALPHA Unorm bits(16, 16), [Legacy] same;
    GL_ALPHA16F_ARB: GL_ALPHA Float bits(16), [LuminanceFloat] [Legacy, LuminanceFloat];
    GL_ALPHA32F_ARB: GL_ALPHA Float bits(32), [LuminanceFloat] [Legacy, LuminanceFloat];
    GL_LUMINANCE16F_ARB: GL_LUMINANCE Float bits(16), [LuminanceFloat] [Legacy, LuminanceFloat];
    GL_LUMINANCE32F_ARB: GL_LUMINANCE Float bits(32), [LuminanceFloat] [Legacy, LuminanceFloat];
    GL_LUMINANCE_ALPHA16F_ARB: GL_LUMINANCE_ALPHA Float bits(16, 16), [LuminanceFloat] [Legacy, LuminanceFloat];
    GL_LUMINANCE_ALPHA32F_ARB: GL_LUMINANCE_ALPHA Float bits(32, 32), [LuminanceFloat] [Legacy, LuminanceFloat];
    GL_INTENSITY16F_ARB: GL_INTENSITY Float bits(16), [LuminanceFloat] [Legacy, LuminanceFloat];
    GL_INTENSITY32F_ARB: GL_INTENSITY Float bits(32), [LuminanceFloat] [Legacy, LuminanceFloat];
    GL_ALPHA8I_EXT: GL_ALPHA Int bits(8), [LegacyInteger] same;
    GL_ALPHA8UI_EXT: GL_ALPHA Uint bits(8), [LegacyInteger] same;
    GL_ALPHA16I_EXT: GL_ALPHA Int bits(16), [LegacyInteger] same;
    GL_ALPHA16UI_EXT: GL_ALPHA Uint bits(16), [LegacyInteger] same;
    GL_ALPHA32I_EXT: GL_ALPHA Int bits(32), [LegacyInteger] same;
    GL_ALPHA32UI_EXT: GL_ALPHA Uint bits(32), [LegacyInteger] same;
    GL_LUMINANCE8I_EXT: GL_LUMINANCE Int bits(8), [LegacyInteger] same;
    GL_LUMINANCE8UI_EXT: GL_LUMINANCE Uint bits(8), [LegacyInteger] same;
    GL_LUMINANCE16I_EXT: GL_LUMINANCE Int bits(16), [LegacyInteger] same;
    GL_LUMINANCE16UI_EXT: GL_LUMINANCE Uint bits(16), [LegacyInteger] same;
    GL_LUMINANCE32I_EXT: GL_LUMINANCE Int bits(32), [LegacyInteger] same;
    GL_LUMINANCE32UI_EXT: GL_LUMINANCE Uint bits(32), [LegacyInteger] same;
    GL_LUMINANCE_ALPHA8I_EXT: GL_LUMINANCE_ALPHA Int bits(8, 8), [LegacyInteger] same;
    GL_LUMINANCE_ALPHA8UI_EXT: GL_LUMINANCE_ALPHA Uint bits(8, 8), [LegacyInteger] same;
    GL_LUMINANCE_ALPHA16I_EXT: GL_LUMINANCE_ALPHA Int bits(16, 16), [LegacyInteger] same;
    GL_LUMINANCE_ALPHA16UI_EXT: GL_LUMINANCE_ALPHA Uint bits(16, 16), [LegacyInteger] same;
    GL_LUMINANCE_ALPHA32I_EXT: GL_LUMINANCE_ALPHA Int bits(32, 32), [LegacyInteger] same;
    GL_LUMINANCE_ALPHA32UI_EXT: GL_LUMINANCE_ALPHA Uint bits(32, 32), [LegacyInteger] same;
    GL_INTENSITY8I_EXT: GL_INTENSITY Int bits(8), [LegacyInteger] same;
    GL_INTENSITY8UI_EXT: GL_INTENSITY Uint bits(8), [LegacyInteger] same;
    GL_INTENSITY16I_EXT: GL_INTENSITY Int bits(16), [LegacyInteger] same;
    GL_INTENSITY16UI_EXT: GL_INTENSITY Uint bits(16), [LegacyInteger] same;
    GL_INTENSITY32I_EXT: GL_INTENSITY Int bits(32), [LegacyInteger] same;
    GL_INTENSITY32UI_EXT: GL_INTENSITY Uint bits(32), [LegacyInteger] same;
    GL_SLUMINANCE: GL_LUMINANCE Srgb any(), [Srgb8Luminance] never;
    GL_SLUMINANCE_ALPHA: GL_LUMINANCE_ALPHA Srgb any(), [Srgb8Luminance] never;
    GL_SLUMINANCE8: GL_LUMINANCE Srgb bits(8), [Srgb8Luminance] never;
    GL_SLUMINANCE8_ALPHA8: GL_LUMINANCE_ALPHA Srgb bits(8, 8), [Srgb8Luminance] never;

    // Compressed as the driver likes
    GL_COMPRESSED_RED: GL_RED Unorm any_compression(), [Desktop, Rg] never;
    GL_COMPRESSED_RG: GL_RG Unorm any_compression(), [Desktop, Rg] never;
    GL_COMPRESSED_RGB: GL_RGB Unorm any_compression(), [Desktop] never;
    GL_COMPRESSED_RGBA: GL_RGBA Unorm any_compression(), [Desktop] never;
    GL_COMPRESSED_SRGB: GL_RGB Srgb any_compression(), [Desktop, Srgb] never;
    GL_COMPRESSED_SRGB_ALPHA: GL_RGBA Srgb any_compression(), [Desktop, Srgb] never;
    GL_COMPRESSED_ALPHA: GL_ALPHA Unorm any_compression(), [Legacy] never;
    GL_COMPRESSED_LUMINANCE: GL_LUMINANCE Unorm any_compression(), [Legacy] never;
    GL_COMPRESSED_LUMINANCE_ALPHA: GL_LUMINANCE_ALPHA Unorm any_compression(), [Legacy] never;
    GL_COMPRESSED_INTENSITY: GL_INTENSITY Unorm any_compression(), [Legacy] never;
    GL_COMPRESSED_SLUMINANCE: GL_LUMINANCE Srgb any_compression(), [Legacy, Srgb] never;
    GL_COMPRESSED_SLUMINANCE_ALPHA: GL_LUMINANCE_ALPHA Srgb any_compression(), [Legacy, Srgb] never;

    // Compressed in blocks: width, height and bytes
    GL_COMPRESSED_RGB_S3TC_DXT1_EXT: GL_RGB Unorm blocks(Dxt1, 4, 4, 8), [Dxt1] never;
    GL_COMPRESSED_SRGB_S3TC_DXT1_EXT: GL_RGB Srgb blocks(Dxt1, 4, 4, 8), [DxtSrgb] never;
    GL_COMPRESSED_RGBA_S3TC_DXT1_EXT: GL_RGBA Unorm blocks(Dxt1, 4, 4, 8), [Dxt1] never;
    GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT1_EXT: GL_RGBA Srgb blocks(Dxt1, 4, 4, 8), [DxtSrgb] never;
    GL_COMPRESSED_RGBA_S3TC_DXT3_EXT: GL_RGBA Unorm blocks(Dxt3, 4, 4, 16), [Dxt3] never;
    GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT3_EXT: GL_RGBA Srgb blocks(Dxt3, 4, 4, 16), [DxtSrgb] never;
    GL_COMPRESSED_RGBA_S3TC_DXT5_EXT: GL_RGBA Unorm blocks(Dxt5, 4, 4, 16), [Dxt5] never;
    GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT: GL_RGBA Srgb blocks(Dxt5, 4, 4, 16), [DxtSrgb] never;
    GL_COMPRESSED_RED_RGTC1: GL_RED Unorm blocks(Rgtc, 4, 4, 8), [Rgtc] never;
    GL_COMPRESSED_RG_RGTC2: GL_RG Unorm blocks(Rgtc, 4, 4, 16), [Rgtc] never;
    GL_COMPRESSED_SIGNED_RED_RGTC1: GL_RED Snorm blocks(Rgtc, 4, 4, 8), [Rgtc] never;
    GL_COMPRESSED_SIGNED_RG_RGTC2: GL_RG Snorm blocks(Rgtc, 4, 4, 16), [Rgtc] never;
    GL_COMPRESSED_RGBA_BPTC_UNORM: GL_RGBA Unorm blocks(Bptc, 4, 4, 16), [Bptc] never;
    GL_COMPRESSED_SRGB_ALPHA_BPTC_UNORM: GL_RGBA Srgb blocks(Bptc, 4, 4, 16), [Bptc] never;
    GL_COMPRESSED_RGB_BPTC_SIGNED_FLOAT: GL_RGB Float blocks(Bptc, 4, 4, 16), [Bptc] never;
    GL_COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT: GL_RGB Float blocks(Bptc, 4, 4, 16), [Bptc] never;
    GL_ETC1_RGB8_OES: GL_RGB Unorm blocks(Etc1, 4, 4, 8), [Etc1] never;
    GL_COMPRESSED_RGB8_ETC2: GL_RGB Unorm blocks(Etc2, 4, 4, 8), [Etc2] never;
    GL_COMPRESSED_RGB8_PUNCHTHROUGH_ALPHA1_ETC2: GL_RGBA Unorm blocks(Etc2, 4, 4, 8), [Etc2] never;
    GL_COMPRESSED_RGBA8_ETC2_EAC: GL_RGBA Unorm blocks(Etc2, 4, 4, 16), [Etc2] never;
    GL_COMPRESSED_SRGB8_ETC2: GL_RGB Srgb blocks(Etc2, 4, 4, 8), [Etc2] never;
    GL_COMPRESSED_SRGB8_PUNCHTHROUGH_ALPHA1_ETC2: GL_RGBA Srgb blocks(Etc2, 4, 4, 8), [Etc2] never;
    GL_COMPRESSED_SRGB8_ALPHA8_ETC2_EAC: GL_RGBA Srgb blocks(Etc2, 4, 4, 16), [Etc2] never;
    GL_COMPRESSED_R11_EAC: GL_RED Unorm blocks(Etc2, 4, 4, 8), [Etc2] never;
    GL_COMPRESSED_RG11_EAC: GL_RG Unorm blocks(Etc2, 4, 4, 16), [Etc2] never;
    GL_COMPRESSED_SIGNED_R11_EAC: GL_RED Snorm blocks(Etc2, 4, 4, 8), [Etc2] never;
    GL_COMPRESSED_SIGNED_RG11_EAC: GL_RG Snorm blocks(Etc2, 4, 4, 16), [Etc2] never;
    GL_COMPRESSED_RGBA_ASTC_4x4: GL_RGBA Unorm blocks(Astc, 4, 4, 16), [Astc] never;
    GL_COMPRESSED_SRGB8_ALPHA8_ASTC_4x4: GL_RGBA Srgb blocks(Astc, 4, 4, 16), [Astc] never;
    GL_COMPRESSED_RGBA_ASTC_5x4: GL_RGBA Unorm blocks(Astc, 5, 4, 16), [Astc] never;
    GL_COMPRESSED_SRGB8_ALPHA8_ASTC_5x4: GL_RGBA Srgb blocks(Astc, 5, 4, 16), [Astc] never;
    GL_COMPRESSED_RGBA_ASTC_5x5: GL_RGBA Unorm blocks(Astc, 5, 5, 16), [Astc] never;
    GL_COMPRESSED_SRGB8_ALPHA8_ASTC_5x5: GL_RGBA Srgb blocks(Astc, 5, 5, 16), [Astc] never;
    GL_COMPRESSED_RGBA_ASTC_6x5: GL_RGBA Unorm blocks(Astc, 6, 5, 16), [Astc] never;
    GL_COMPRESSED_SRGB8_ALPHA8_ASTC_6x5: GL_RGBA Srgb blocks(Astc, 6, 5, 16), [Astc] never;
    GL_COMPRESSED_RGBA_ASTC_6x6: GL_RGBA Unorm blocks(Astc, 6, 6, 16), [Astc] never;
    GL_COMPRESSED_SRGB8_ALPHA8_ASTC_6x6: GL_RGBA Srgb blocks(Astc, 6, 6, 16), [Astc] never;
    GL_COMPRESSED_RGBA_ASTC_8x5: GL_RGBA Unorm blocks(Astc, 8, 5, 16), [Astc] never;
    GL_COMPRESSED_SRGB8_ALPHA8_ASTC_8x5: GL_RGBA Srgb blocks(Astc, 8, 5, 16), [Astc] never;
    GL_COMPRESSED_RGBA_ASTC_8x6: GL_RGBA Unorm blocks(Astc, 8, 6, 16), [Astc] never;
    GL_COMPRESSED_SRGB8_ALPHA8_ASTC_8x6: GL_RGBA Srgb blocks(Astc, 8, 6, 16), [Astc] never;
    GL_COMPRESSED_RGBA_ASTC_8x8: GL_RGBA Unorm blocks(Astc, 8, 8, 16), [Astc] never;
    GL_COMPRESSED_SRGB8_ALPHA8_ASTC_8x8: GL_RGBA Srgb blocks(Astc, 8, 8, 16), [Astc] never;
    GL_COMPRESSED_RGBA_ASTC_10x5: GL_RGBA Unorm blocks(Astc, 10, 5, 16), [Astc] never;
    GL_COMPRESSED_SRGB8_ALPHA8_ASTC_10x5: GL_RGBA Srgb blocks(Astc, 10, 5, 16), [Astc] never;
    GL_COMPRESSED_RGBA_ASTC_10x6: GL_RGBA Unorm blocks(Astc, 10, 6, 16), [Astc] never;
    GL_COMPRESSED_SRGB8_ALPHA8_ASTC_10x6: GL_RGBA Srgb blocks(Astc, 10, 6, 16), [Astc] never;
    GL_COMPRESSED_RGBA_ASTC_10x8: GL_RGBA Unorm blocks(Astc, 10, 8, 16), [Astc] never;
    GL_COMPRESSED_SRGB8_ALPHA8_ASTC_10x8: GL_RGBA Srgb blocks(Astc, 10, 8, 16), [Astc] never;
    GL_COMPRESSED_RGBA_ASTC_10x10: GL_RGBA Unorm blocks(Astc, 10, 10, 16), [Astc] never;
    GL_COMPRESSED_SRGB8_ALPHA8_ASTC_10x10: GL_RGBA Srgb blocks(Astc, 10, 10, 16), [Astc] never;
    GL_COMPRESSED_RGBA_ASTC_12x10: GL_RGBA Unorm blocks(Astc, 12, 10, 16), [Astc] never;
    GL_COMPRESSED_SRGB8_ALPHA8_ASTC_12x10: GL_RGBA Srgb blocks(Astc, 12, 10, 16), [Astc] never;
    GL_COMPRESSED_RGBA_ASTC_12x12: GL_RGBA Unorm blocks(Astc, 12, 12, 16), [Astc] never;
    GL_COMPRESSED_SRGB8_ALPHA8_ASTC_12x12: GL_RGBA Srgb blocks(Astc, 12, 12, 16), [Astc] never;
}

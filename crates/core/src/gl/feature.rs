//! Abilities that come with a version or with an extension.

use super::{Api, Version};
use crate::text::either;

/// What brings an ability to one API.
pub(super) struct Gate {
    pub since: Option<Version>,
    /// Names, with spaces between them. Any after a semicolon were written for the other API.
    pub extensions: &'static str,
    /// The core profile dropped it.
    pub removed: bool,
}

impl Gate {
    pub fn extensions(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.extensions.split([' ', ';']).filter(|name| !name.is_empty())
    }

    /// Those that were written for this API.
    pub fn own_extensions(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.extensions.split(';').take(1).flat_map(str::split_whitespace)
    }

    pub fn describe(self, api: Api) -> String {
        Self::describe_any(&[self], api)
    }

    pub fn describe_any(gates: &[Self], api: Api) -> String {
        if gates.first().is_some_and(|gate| gate.removed) {
            return "a compatibility profile".into();
        }
        let version =
            gates.iter().filter_map(|gate| gate.since).min().map(|since| format!("{} {since}", api.product()));
        let extensions = gates.iter().flat_map(Self::own_extensions).map(String::from);
        let ways: Vec<_> = version.into_iter().chain(extensions.take(4)).collect();
        match (ways.is_empty(), api) {
            (true, Api::Es) => "desktop OpenGL".into(),
            (true, _) => "OpenGL ES".into(),
            (false, _) => either(ways),
        }
    }
}

/// A set of features, all of which are needed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Needs(u128);

impl Needs {
    pub const NOTHING: Self = Self(0);

    pub const fn all(features: &[Feature]) -> Self {
        match features {
            [] => Self::NOTHING,
            [first, rest @ ..] => Self(1 << *first as u8 | Self::all(rest).0),
        }
    }

    #[inline]
    pub fn are_within(self, offered: Self) -> bool {
        self.0 & !offered.0 == 0
    }

    pub(super) fn with(self, feature: Feature) -> Self {
        Self(self.0 | Self::from(feature).0)
    }
}

impl From<Feature> for Needs {
    #[inline]
    fn from(feature: Feature) -> Self {
        Self(1 << feature as u8)
    }
}

macro_rules! features {
    ($($name:ident: $gl:literal $gl_extensions:literal, $es:literal $es_extensions:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Feature { $($name),* }

        impl Feature {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            pub(super) fn gate(self, api: Api) -> Gate {
                let (digits, extensions) = match self {
                    $(Self::$name => if api == Api::Es { ($es, $es_extensions) } else { ($gl, $gl_extensions) }),*
                };
                let removed = api == Api::Core && Self::LEGACY.contains(&self);
                let since = (digits > 0 && !removed).then(|| Version::from_digits(digits));
                Gate { since, extensions: if removed { "" } else { extensions }, removed }
            }
        }
    };
}

impl Feature {
    /// What the core profile dropped.
    const LEGACY: &[Self] = &[
        Self::Legacy,
        Self::Luminance,
        Self::Luminance8,
        Self::LuminanceFloat,
        Self::Srgb8Luminance,
        Self::LegacyInteger,
    ];
}

// The first version (0 for none) and the extensions, for desktop OpenGL and then for OpenGL ES.
features! {
    Desktop: 10 "", 0 "";
    Es: 0 "", 20 "";
    Es3: 0 "", 30 "";
    Legacy: 10 "", 0 "";

    Texture3D: 12 "", 30 "GL_OES_texture_3D";
    ArrayTexture: 30 "GL_EXT_texture_array", 30 "GL_NV_texture_array";
    RectangleTexture: 31 "GL_ARB_texture_rectangle GL_EXT_texture_rectangle GL_NV_texture_rectangle",
        0 "GL_ANGLE_texture_rectangle";
    CubeArrayTexture: 40 "GL_ARB_texture_cube_map_array",
        32 "GL_OES_texture_cube_map_array GL_EXT_texture_cube_map_array";
    BufferTexture: 31 "GL_ARB_texture_buffer_object GL_EXT_texture_buffer_object",
        32 "GL_OES_texture_buffer GL_EXT_texture_buffer";
    MultisampleTexture: 32 "GL_ARB_texture_multisample", 31 "GL_ANGLE_texture_multisample";
    MultisampleArrayTexture: 32 "GL_ARB_texture_multisample",
        32 "GL_OES_texture_storage_multisample_2d_array GL_ANGLE_texture_multisample_array";
    ExternalTexture: 0 "GL_OES_EGL_image_external",
        0 "GL_OES_EGL_image_external GL_OES_EGL_image_external_essl3 GL_NV_EGL_stream_consumer_external";
    NonPowerOfTwo: 20 "GL_ARB_texture_non_power_of_two", 30 "GL_OES_texture_npot GL_NV_texture_npot_2D_mipmap GL_IMG_texture_npot";
    TextureStorage: 42 "GL_ARB_texture_storage GL_EXT_texture_storage", 30 "GL_EXT_texture_storage";

    FramebufferObject: 30 "GL_ARB_framebuffer_object GL_EXT_framebuffer_object", 20 "";
    ReadFramebuffer: 30 "GL_ARB_framebuffer_object GL_EXT_framebuffer_blit",
        30 "GL_ANGLE_framebuffer_blit GL_NV_framebuffer_blit GL_APPLE_framebuffer_multisample";
    MultisampleRenderbuffer: 30 "GL_ARB_framebuffer_object GL_EXT_framebuffer_multisample",
        30 "GL_ANGLE_framebuffer_multisample GL_APPLE_framebuffer_multisample GL_NV_framebuffer_multisample \
            GL_EXT_multisampled_render_to_texture";
    ColorAttachments: 30 "GL_ARB_framebuffer_object GL_EXT_framebuffer_object",
        30 "GL_EXT_draw_buffers GL_NV_fbo_color_attachments";
    DepthStencilAttachment: 30 "GL_ARB_framebuffer_object", 30 "";
    RenderToMipmap: 10 "", 30 "GL_OES_fbo_render_mipmap";
    LayeredFramebuffer: 32 "GL_ARB_geometry_shader4 GL_EXT_geometry_shader4",
        32 "GL_OES_geometry_shader GL_EXT_geometry_shader";
    CubeLayers: 45 "GL_ARB_direct_state_access", 0 "";

    PixelBuffer: 21 "GL_ARB_pixel_buffer_object GL_EXT_pixel_buffer_object", 30 "GL_NV_pixel_buffer_object";
    UnpackRows: 10 "", 30 "GL_EXT_unpack_subimage";
    UnpackImages: 12 "", 30 "GL_NV_texture_array";
    PackRows: 10 "", 30 "GL_NV_pack_subimage";
    CompressedPixelStore: 42 "GL_ARB_compressed_texture_pixel_storage", 0 "";

    FormatQuery: 42 "GL_ARB_internalformat_query", 30 "";
    FormatQuery2: 43 "GL_ARB_internalformat_query2", 0 "";
    LevelQuery: 10 "", 31 "";
    DirectStateAccess: 45 "GL_ARB_direct_state_access", 0 "";
    Debug: 43 "GL_KHR_debug", 32 "GL_KHR_debug";
    SamplerObject: 33 "GL_ARB_sampler_objects", 30 "GL_MESA_sampler_objects";
    Pipeline: 41 "GL_ARB_separate_shader_objects", 31 "";
    Compute: 43 "GL_ARB_compute_shader", 31 "";
    Tessellation: 40 "GL_ARB_tessellation_shader", 32 "GL_OES_tessellation_shader GL_EXT_tessellation_shader";
    Geometry: 32 "", 32 "GL_OES_geometry_shader GL_EXT_geometry_shader";
    ParallelCompile: 0 "GL_ARB_parallel_shader_compile GL_KHR_parallel_shader_compile",
        0 "GL_KHR_parallel_shader_compile";
    DrawBuffers: 20 "", 30 "GL_EXT_draw_buffers GL_NV_draw_buffers";
    WideIndices: 10 "", 30 "GL_OES_element_index_uint";
    RasterizerDiscard: 30 "", 30 "";
    IndexedColorMask: 30 "GL_EXT_draw_buffers2", 32 "GL_EXT_draw_buffers_indexed GL_OES_draw_buffers_indexed";

    LevelRange: 12 "", 30 "";
    LodBias: 14 "", 0 "";
    MaxLevel: 12 "", 30 "GL_APPLE_texture_max_level";
    ShadowSampling: 14 "", 30 "GL_EXT_shadow_samplers";
    Swizzle: 33 "GL_ARB_texture_swizzle GL_EXT_texture_swizzle", 30 "";
    BorderClamp: 13 "", 32 "GL_OES_texture_border_clamp GL_EXT_texture_border_clamp GL_NV_texture_border_clamp";
    MirrorClamp: 44 "GL_ARB_texture_mirror_clamp_to_edge GL_EXT_texture_mirror_clamp GL_ATI_texture_mirror_once",
        0 "GL_EXT_texture_mirror_clamp_to_edge";
    Anisotropy: 46 "GL_ARB_texture_filter_anisotropic GL_EXT_texture_filter_anisotropic",
        0 "GL_EXT_texture_filter_anisotropic";
    StencilSampling: 43 "GL_ARB_stencil_texturing", 31 "GL_ANGLE_stencil_texturing";
    SrgbDecode: 0 "GL_EXT_texture_sRGB_decode", 0 "GL_EXT_texture_sRGB_decode";
    MinMaxFilter: 0 "GL_ARB_texture_filter_minmax GL_EXT_texture_filter_minmax", 0 "GL_EXT_texture_filter_minmax";
    FloatFiltering: 10 "", 0 "GL_OES_texture_float_linear";

    Luminance: 10 "", 20 "";
    Luminance8: 11 "", 0 "GL_EXT_texture_storage GL_OES_required_internalformat";
    LuminanceFloat: 30 "GL_ARB_texture_float GL_ATI_texture_float GL_APPLE_float_pixels", 0 "GL_EXT_texture_storage";
    Srgb8Luminance: 21 "GL_EXT_texture_sRGB", 0 "GL_NV_sRGB_formats";
    SizedColor: 11 "", 30 "GL_OES_required_internalformat GL_EXT_texture_storage GL_OES_rgb8_rgba8 GL_ARM_rgba8";
    Rgb565: 41 "GL_ARB_ES2_compatibility", 20 "";
    Rgb10: 11 "", 0 "GL_EXT_texture_type_2_10_10_10_REV";
    Rgb10A2: 11 "", 30 "GL_EXT_texture_type_2_10_10_10_REV";
    Bgra: 12 "", 0 "GL_EXT_texture_format_BGRA8888 GL_APPLE_texture_format_BGRA8888 GL_MESA_bgra";
    Rg: 30 "GL_ARB_texture_rg", 30 "GL_EXT_texture_rg";
    Norm16: 11 "", 0 "GL_EXT_texture_norm16";
    Snorm: 31 "GL_EXT_texture_snorm", 30 "";
    RenderSnorm: 31 "GL_EXT_texture_snorm", 0 "GL_EXT_render_snorm";
    Srgb: 21 "GL_EXT_texture_sRGB", 30 "GL_EXT_sRGB GL_NV_sRGB_formats";
    SrgbUnsized: 21 "GL_EXT_texture_sRGB", 0 "GL_EXT_sRGB";
    SrgbR8: 0 "GL_EXT_texture_sRGB_R8", 0 "GL_EXT_texture_sRGB_R8";
    SrgbRg8: 0 "GL_EXT_texture_sRGB_RG8", 0 "GL_EXT_texture_sRGB_RG8";
    RenderSrgb8: 21 "GL_EXT_texture_sRGB", 0 "GL_NV_sRGB_formats";
    Half: 30 "GL_ARB_texture_float GL_ATI_texture_float GL_APPLE_float_pixels", 30 "GL_OES_texture_half_float";
    Float: 30 "GL_ARB_texture_float GL_ATI_texture_float GL_APPLE_float_pixels", 30 "GL_OES_texture_float";
    RedPixels: 10 "", 30 "GL_EXT_texture_rg";
    SignedPixels: 10 "", 30 "";
    FloatPixels: 10 "", 30 "GL_OES_texture_float";
    HalfPixels: 30 "GL_ARB_half_float_pixel GL_NV_half_float GL_APPLE_float_pixels", 30 "";
    UnsizedHalf: 0 "", 0 "GL_OES_texture_half_float";
    UnsizedFloat: 0 "", 0 "GL_OES_texture_float";
    RenderHalf: 10 "", 32 "GL_EXT_color_buffer_float GL_EXT_color_buffer_half_float";
    RenderRgbHalf: 10 "", 0 "GL_EXT_color_buffer_half_float";
    RenderFloat: 10 "", 32 "GL_EXT_color_buffer_float GL_APPLE_color_buffer_packed_float GL_NV_packed_float";
    PackedFloat: 30 "GL_EXT_packed_float", 30 "GL_APPLE_texture_packed_float GL_NV_packed_float";
    SharedExponent: 30 "GL_EXT_texture_shared_exponent", 30 "GL_APPLE_texture_packed_float";
    RenderSharedExponent: 0 "GL_EXT_texture_shared_exponent",
        0 "GL_APPLE_color_buffer_packed_float GL_QCOM_render_shared_exponent";
    Integer: 30 "GL_EXT_texture_integer", 30 "";
    LegacyInteger: 30 "GL_EXT_texture_integer", 0 "";
    PackedInteger: 33 "GL_ARB_texture_rgb10_a2ui", 30 "";
    DepthTexture: 14 "", 30 "GL_OES_depth_texture GL_ANGLE_depth_texture";
    DepthCube: 30 "GL_EXT_gpu_shader4 GL_NV_gpu_program4", 30 "GL_OES_depth_texture_cube_map";
    Depth24: 14 "", 30 "GL_OES_depth24";
    Depth32: 14 "", 0 "GL_OES_depth32 GL_ANGLE_depth_texture";
    DepthFloat: 30 "GL_ARB_depth_buffer_float", 30 "GL_NV_depth_buffer_float2";
    DepthStencil: 30 "GL_ARB_framebuffer_object GL_EXT_packed_depth_stencil GL_NV_packed_depth_stencil",
        30 "GL_OES_packed_depth_stencil";
    StencilTexture: 44 "GL_ARB_texture_stencil8", 32 "GL_OES_texture_stencil8";
    Stencil1: 10 "", 0 "GL_OES_stencil1";
    Stencil4: 10 "", 0 "GL_OES_stencil4";

    Dxt1: 0 "GL_EXT_texture_compression_s3tc GL_EXT_texture_compression_dxt1",
        0 "GL_EXT_texture_compression_s3tc GL_EXT_texture_compression_dxt1 GL_NV_texture_compression_s3tc \
           GL_ANGLE_texture_compression_dxt1";
    Dxt3: 0 "GL_EXT_texture_compression_s3tc GL_ANGLE_texture_compression_dxt3",
        0 "GL_EXT_texture_compression_s3tc GL_ANGLE_texture_compression_dxt3 GL_NV_texture_compression_s3tc";
    Dxt5: 0 "GL_EXT_texture_compression_s3tc GL_ANGLE_texture_compression_dxt5",
        0 "GL_EXT_texture_compression_s3tc GL_ANGLE_texture_compression_dxt5 GL_NV_texture_compression_s3tc";
    DxtSrgb: 0 "GL_EXT_texture_sRGB GL_EXT_texture_compression_s3tc_srgb",
        0 "GL_EXT_texture_compression_s3tc_srgb GL_NV_sRGB_formats";
    Rgtc: 30 "GL_ARB_texture_compression_rgtc GL_EXT_texture_compression_rgtc", 0 "GL_EXT_texture_compression_rgtc";
    Bptc: 42 "GL_ARB_texture_compression_bptc", 0 "GL_EXT_texture_compression_bptc";
    Etc1: 0 "GL_OES_compressed_ETC1_RGB8_texture", 0 "GL_OES_compressed_ETC1_RGB8_texture";
    Etc2: 43 "GL_ARB_ES3_compatibility", 30 "GL_ANGLE_compressed_texture_etc";
    Astc: 0 "GL_KHR_texture_compression_astc_ldr",
        32 "GL_KHR_texture_compression_astc_ldr GL_OES_texture_compression_astc";
    AstcVolume: 0 "GL_KHR_texture_compression_astc_sliced_3d GL_KHR_texture_compression_astc_hdr",
        0 "GL_KHR_texture_compression_astc_sliced_3d GL_KHR_texture_compression_astc_hdr \
           GL_OES_texture_compression_astc";
    DxtVolume: 0 "GL_NV_texture_compression_vtc", 0 "GL_NV_texture_compression_vtc";
}

const _: () = assert!(Feature::ALL.len() <= 128, "a set of features is a u128");

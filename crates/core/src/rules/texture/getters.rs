//! Queries about textures, samplers and formats.

use super::texture_image::level_exists;
use super::{TextureArgument, TextureFacts, texture_format};
use crate::gl::enums::*;
use crate::gl::{Enum, Feature, Format, Image, Object, ObjectKind, Target, TextureKind};
use crate::rules::context::argument::{not_negative, usually_one_of};
use crate::rules::context::name;
use crate::rules::fixed_state::getters::NoState;
use crate::rules::{Amend, Check, Checked, Choices, by_elimination, ensure, known, unsure_unless};

rules! {
    "compressed-image" for "glGet*CompressedTex*Image", "glGetTex*LevelParameter*";

    Uncompressed { level: i32, image: Image } => "uncompressed", Error GL_INVALID_OPERATION, "8.11.4";
        says "level {level} of the texture has {image}, and so no compressed data";
        why "Only a compressed image has compressed data, and a size of it.";
        fix "ask for GL_TEXTURE_COMPRESSED first";
}

const OF_SAMPLERS: Choices = choices!(GL_TEXTURE_MIN_FILTER GL_TEXTURE_MAG_FILTER GL_TEXTURE_WRAP_S GL_TEXTURE_WRAP_T
    GL_TEXTURE_WRAP_R GL_TEXTURE_MIN_LOD GL_TEXTURE_MAX_LOD GL_TEXTURE_LOD_BIAS GL_TEXTURE_COMPARE_MODE
    GL_TEXTURE_COMPARE_FUNC GL_TEXTURE_BORDER_COLOR GL_TEXTURE_MAX_ANISOTROPY);
const OF_TEXTURES: Choices = choices!(GL_TEXTURE_MIN_FILTER GL_TEXTURE_MAG_FILTER GL_TEXTURE_WRAP_S GL_TEXTURE_WRAP_T
    GL_TEXTURE_BASE_LEVEL GL_TEXTURE_MAX_LEVEL GL_TEXTURE_IMMUTABLE_FORMAT GL_TEXTURE_IMMUTABLE_LEVELS GL_TEXTURE_WRAP_R
    GL_TEXTURE_MIN_LOD GL_TEXTURE_MAX_LOD GL_TEXTURE_LOD_BIAS GL_TEXTURE_COMPARE_MODE GL_TEXTURE_COMPARE_FUNC
    GL_TEXTURE_BORDER_COLOR GL_TEXTURE_MAX_ANISOTROPY GL_TEXTURE_SWIZZLE_R GL_TEXTURE_SWIZZLE_G GL_TEXTURE_SWIZZLE_B
    GL_TEXTURE_SWIZZLE_A GL_TEXTURE_SWIZZLE_RGBA GL_DEPTH_STENCIL_TEXTURE_MODE GL_IMAGE_FORMAT_COMPATIBILITY_TYPE
    GL_TEXTURE_VIEW_MIN_LEVEL GL_TEXTURE_VIEW_NUM_LEVELS GL_TEXTURE_VIEW_MIN_LAYER GL_TEXTURE_VIEW_NUM_LAYERS
    GL_TEXTURE_TARGET GL_GENERATE_MIPMAP GL_DEPTH_TEXTURE_MODE GL_TEXTURE_PRIORITY GL_TEXTURE_RESIDENT);
const OF_LEVELS: Choices = choices!(GL_TEXTURE_WIDTH GL_TEXTURE_HEIGHT GL_TEXTURE_DEPTH GL_TEXTURE_INTERNAL_FORMAT
    GL_TEXTURE_SAMPLES GL_TEXTURE_COMPRESSED GL_TEXTURE_COMPRESSED_IMAGE_SIZE GL_TEXTURE_RED_SIZE GL_TEXTURE_RED_TYPE
    GL_TEXTURE_ALPHA_SIZE GL_TEXTURE_DEPTH_SIZE GL_TEXTURE_STENCIL_SIZE GL_TEXTURE_GREEN_SIZE GL_TEXTURE_BLUE_SIZE
    GL_TEXTURE_GREEN_TYPE GL_TEXTURE_BLUE_TYPE GL_TEXTURE_ALPHA_TYPE GL_TEXTURE_DEPTH_TYPE GL_TEXTURE_SHARED_SIZE
    GL_TEXTURE_FIXED_SAMPLE_LOCATIONS GL_TEXTURE_BUFFER_DATA_STORE_BINDING GL_TEXTURE_BUFFER_OFFSET GL_TEXTURE_BUFFER_SIZE
    GL_TEXTURE_BORDER GL_TEXTURE_LUMINANCE_SIZE GL_TEXTURE_INTENSITY_SIZE GL_TEXTURE_LUMINANCE_TYPE GL_TEXTURE_INTENSITY_TYPE);

pub enum Get {
    OfTexture(TextureArgument, u32),
    OfSampler(u32, u32),
    OfLevel { texture: TextureArgument, level: i32, parameter: u32 },
    OfFormat { target: u32, format: u32, parameter: u32, room: i32 },
}

impl<F: TextureFacts> Check<F> for Get {
    fn check(&self, gl: &F) -> Checked {
        match *self {
            Self::OfTexture(texture, parameter) => {
                let has_parameters = |target: Target| target.is_bindable() && target.kind != TextureKind::Buffer;
                texture.resolve(gl, has_parameters).or_code(gl, GL_INVALID_ENUM)?;
                usually_one_of(gl, "pname", parameter, OF_TEXTURES)
            }
            Self::OfSampler(name, parameter) => {
                name::exists(gl, ObjectKind::Sampler.named(name))?;
                usually_one_of(gl, "pname", parameter, OF_SAMPLERS)
            }
            Self::OfLevel { texture, level, parameter } => {
                let names_image = |target: Target| match target.kind {
                    TextureKind::Cube => !target.is_bindable() || texture.is_named(),
                    kind => kind != TextureKind::External,
                };
                let (target, texture) = texture.resolve(gl, names_image).only_explains()?;
                level_exists(gl.device(), target.kind, level).only_explains()?;
                usually_one_of(gl, "pname", parameter, OF_LEVELS)?;
                unsure_unless(parameter == GL_TEXTURE_COMPRESSED_IMAGE_SIZE && !target.proxy)?;
                let image = known(gl.image(texture, target.face_index(), level))?;
                let is_plain = Format::of(image.format).is_some_and(|own| own.is_sized() && own.block().is_none());
                ensure(gl.driver_raises_errors() || !is_plain, || Uncompressed { level, image })?;
                by_elimination(gl, GL_INVALID_OPERATION, || Uncompressed { level, image })
            }
            Self::OfFormat { target, format, parameter, room } => {
                not_negative("bufSize", room)?;
                format_can_be_asked_about(gl, target, format, parameter).only_explains()
            }
        }
    }

    fn subject(&self, gl: &F) -> Option<Object> {
        match *self {
            Self::OfTexture(texture, _) | Self::OfLevel { texture, .. } => texture.subject(gl),
            Self::OfSampler(..) | Self::OfFormat { .. } => None,
        }
    }
}

fn format_can_be_asked_about(gl: &impl TextureFacts, target: u32, format: u32, parameter: u32) -> Checked {
    if gl.device().has(Feature::FormatQuery2) {
        let targets = choices!(GL_TEXTURE_2D GL_RENDERBUFFER GL_TEXTURE_1D GL_TEXTURE_3D GL_TEXTURE_1D_ARRAY GL_TEXTURE_2D_ARRAY
            GL_TEXTURE_CUBE_MAP GL_TEXTURE_CUBE_MAP_ARRAY GL_TEXTURE_RECTANGLE GL_TEXTURE_BUFFER GL_TEXTURE_2D_MULTISAMPLE
            GL_TEXTURE_2D_MULTISAMPLE_ARRAY);
        usually_one_of(gl, "target", target, targets)?;
        return by_elimination(gl, GL_INVALID_ENUM, || NoState { given: Enum(parameter), hint: "" });
    }
    usually_one_of(
        gl,
        "target",
        target,
        choices!(GL_RENDERBUFFER GL_TEXTURE_2D_MULTISAMPLE GL_TEXTURE_2D_MULTISAMPLE_ARRAY),
    )?;
    usually_one_of(gl, "pname", parameter, choices!(GL_SAMPLES GL_NUM_SAMPLE_COUNTS))?;
    texture_format::for_rendering(gl, format).map(drop)
}

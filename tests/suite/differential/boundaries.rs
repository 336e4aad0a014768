//! The values that replace an argument, by its parameter's name.

use fastrand::Rng;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Format, PixelFormat, PixelType, Target};
use std::sync::LazyLock;

pub const PARAMETERS: &[(u32, u32)] = &[
    (GL_TEXTURE_MIN_FILTER, GL_LINEAR),
    (GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR),
    (GL_TEXTURE_MAG_FILTER, GL_NEAREST),
    (GL_TEXTURE_WRAP_S, GL_CLAMP_TO_BORDER),
    (GL_TEXTURE_WRAP_T, GL_MIRROR_CLAMP_TO_EDGE),
    (GL_TEXTURE_WRAP_R, GL_REPEAT),
    (GL_TEXTURE_WRAP_S, GL_CLAMP),
    (GL_TEXTURE_BASE_LEVEL, 0),
    (GL_TEXTURE_MAX_LEVEL, 3),
    (GL_TEXTURE_MIN_LOD, 1),
    (GL_TEXTURE_LOD_BIAS, 1),
    (GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE),
    (GL_TEXTURE_COMPARE_FUNC, GL_LESS),
    (GL_TEXTURE_SWIZZLE_G, GL_ALPHA),
    (GL_TEXTURE_SWIZZLE_RGBA, GL_RED),
    (GL_TEXTURE_BORDER_COLOR, 1),
    (GL_TEXTURE_MAX_ANISOTROPY, 2),
    (GL_DEPTH_STENCIL_TEXTURE_MODE, GL_STENCIL_INDEX),
    (GL_TEXTURE_SRGB_DECODE_EXT, GL_SKIP_DECODE_EXT),
    (GL_DEPTH_TEXTURE_MODE, GL_LUMINANCE),
    (GL_TEXTURE_IMMUTABLE_FORMAT, 1),
];

pub const PIXEL_STORE: &[(u32, u32)] = &[
    (GL_UNPACK_ALIGNMENT, 1),
    (GL_UNPACK_ALIGNMENT, 8),
    (GL_UNPACK_ROW_LENGTH, 13),
    (GL_UNPACK_ROW_LENGTH, 0),
    (GL_UNPACK_IMAGE_HEIGHT, 13),
    (GL_UNPACK_SKIP_PIXELS, 1),
    (GL_UNPACK_SKIP_ROWS, 1),
    (GL_UNPACK_SKIP_IMAGES, 1),
    (GL_UNPACK_SWAP_BYTES, 0),
    (GL_PACK_ROW_LENGTH, 2),
    (GL_PACK_IMAGE_HEIGHT, 2),
    (GL_PACK_INVERT_MESA, 0),
];

/// Any larger, and an offset plus a size overflows in Mesa, which then crashes.
const MOST: i64 = i32::MAX as i64 - 64;
const LEAST: i64 = i32::MIN as i64;

fn known(is_known: impl Fn(u32) -> bool) -> Vec<u32> {
    (0..0xA000).filter(|&value| is_known(value)).chain([0, 0x1234, GL_BLEND]).collect()
}

static TARGETS: LazyLock<Vec<u32>> = LazyLock::new(|| known(|value| Target::of(value).is_some()));
static FORMATS: LazyLock<Vec<u32>> = LazyLock::new(|| {
    let of_extensions = [GL_LUMINANCE8UI_EXT, GL_COMPRESSED_RGB_FXT1_3DFX, GL_ALPHA8_SNORM, GL_BGR];
    known(|value| Format::of(value).is_some() || of_extensions.contains(&value))
});
static PIXEL_FORMATS: LazyLock<Vec<u32>> =
    LazyLock::new(|| known(|value| PixelFormat::of(value).is_some() || value == GL_RGBA8));
static PIXEL_TYPES: LazyLock<Vec<u32>> =
    LazyLock::new(|| known(|value| PixelType::of(value).is_some() || value == GL_DOUBLE));

/// Nothing here makes the bare driver read past `PIXELS`.
pub fn pick(
    random: &mut Rng,
    command: &str,
    parameter: &str,
    arguments: &[String],
    index: usize,
    has_buffer: bool,
) -> Option<String> {
    fn of<T: ToString>(random: &mut Rng, values: impl IntoIterator<Item = T>) -> Option<String> {
        random.choice(values.into_iter().collect::<Vec<_>>()).map(|value| value.to_string())
    }
    let number = arguments[index].parse::<i64>().unwrap_or(0);
    let near = [number - 1, number + 1, number + 4, 0, -1];
    let of_pairs = if command == "glPixelStorei" { PIXEL_STORE } else { PARAMETERS };
    match parameter {
        "target" if command.contains("Framebuffer") => {
            of(random, [GL_READ_FRAMEBUFFER, GL_DRAW_FRAMEBUFFER, GL_RENDERBUFFER, 0])
        }
        "target" | "renderbuffertarget" | "textarget" => of(random, &*TARGETS),
        "texture" if command == "glActiveTexture" => of(random, [0, 1, 0x84C0 + 191, 0x84C0 + 192, 0x84BF, u32::MAX]),
        "texture" | "origtexture" => of(random, ["0", "other", "gone", "fresh", "4000000000"]),
        "renderbuffer" | "framebuffer" => of(random, [0, 999]),
        "internalformat" => of(random, &*FORMATS),
        "format" if command.contains("Compressed") => of(random, &*FORMATS),
        "format" => of(random, &*PIXEL_FORMATS),
        "type" => of(random, &*PIXEL_TYPES),
        // Longer numbers overflow the buffer of one of Mesa's messages; tests/cases has the extremes.
        "width" | "height" | "depth" => {
            of(random, near.into_iter().chain([256, 257, 2048, 2049, 16384, 16385, 99_999]))
        }
        "xoffset" | "yoffset" | "zoffset" | "imageSize" => of(random, near.into_iter().chain([MOST, LEAST])),
        // Mesa crashes on an empty view.
        "numlevels" | "numlayers" => of(random, [1, 2, 5, 6, 12, MOST]),
        // Mesa takes too large an image for a high level of a cube map array, and crashes later.
        "level" if arguments[0] == GL_TEXTURE_CUBE_MAP_ARRAY.to_string() => of(random, near.into_iter().chain([MOST])),
        "level" | "levels" | "minlevel" => of(random, near.into_iter().chain([11, 12, 14, 15, MOST])),
        "layer" | "minlayer" => of(random, near.into_iter().chain([5, 6, 12, 255, 256, 2047, 2048, MOST])),
        "samples" => of(random, [-1, 0, 1, 2, 4, 5, 64, MOST]),
        "border" => of(random, [-1, 1, 2]),
        "attachment" => of(
            random,
            [GL_COLOR_ATTACHMENT7, GL_COLOR_ATTACHMENT8, GL_COLOR_ATTACHMENT31, GL_DEPTH_ATTACHMENT, GL_BACK],
        ),
        "pname" if command == "glPixelStorei" => {
            of(random, [GL_PACK_ALIGNMENT, GL_PACK_COMPRESSED_BLOCK_SIZE, GL_BLEND])
        }
        // Mesa crashes on a base level far past the last.
        "pname" => {
            of(random, of_pairs.iter().map(|pair| pair.0).filter(|&parameter| parameter != GL_TEXTURE_BASE_LEVEL))
        }
        "param" if arguments[1] == GL_TEXTURE_BASE_LEVEL.to_string() && !command.ends_with('v') => of(random, near),
        "param" if !command.ends_with('v') => {
            of(random, of_pairs.iter().map(|pair| i64::from(pair.1)).chain([-1, 0, 1, 3]))
        }
        "pixels" | "data" if has_buffer => of(random, ["1", "2", "4", "131071", "PIXELS", "-1"]),
        _ => None,
    }
}

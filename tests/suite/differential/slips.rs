//! Where drivers depart from the specification, so that glvet may refuse what they accept or give
//! another code. docs/testing.md lists the same, with the sections.

use super::generator::Line;
use crate::script::Answer;
use crate::support::Driver;

/// A rule, words of which one is in the finding's call or message, and what the driver gives ("" for anything).
/// A star in the words stands for any text.
const OF_MESA: &[(&str, &[&str], &str)] = &[
    ("unpack-buffer/pointer-as-offset", &["0xffffffffffffffff"], "NO_ERROR"),
    ("pixel-format/internal-format-mismatch", &["; use GL_STENCIL_INDEX"], "NO_ERROR"),
    ("attachment/no-such-level", &[""], "NO_ERROR"),
    ("attachment/bad-layer", &["a GL_TEXTURE_CUBE_MAP can"], "NO_ERROR"),
    ("texture-image/bad-level", &["glFramebufferTextureLayer(*the levels of a GL_TEXTURE_CUBE_MAP go"], "NO_ERROR"),
    ("attachment/too-many-colors", &["GL_COLOR_ATTACHMENT31"], "INVALID_ENUM"),
    ("texture-object/no-such-texture", &["its name was generated"], ""),
    ("texture-object/wrong-kind", &["glCompressedTextureSubImage", "glGenerateTextureMipmap"], "INVALID_ENUM"),
    ("texture-parameter/multisample", &["GL_TEXTURE_BORDER_COLOR"], "INVALID_ENUM"),
    ("unsupported/enum", &["glTexImage", "target=GL_PROXY_*it needs desktop OpenGL"], "INVALID_OPERATION"),
    ("texture-object/bad-target", &["SubImage3D(target=GL_PROXY_TEXTURE_CUBE_MAP_ARRAY"], ""),
    (
        "pixel-format/type-mismatch",
        &["GL_UNSIGNED_INT_5_9_9_9_REV", "needs an integer type", "packs both", "it packs depth and stencil"],
        "INVALID_ENUM",
    ),
    ("texture-format/wrong-target", &["GL_COMPRESSED_"], "INVALID_ENUM"),
    ("pixel-format/es-type", &["glTexSubImage*32F_ARB from GL_HALF_FLOAT;"], "INVALID_VALUE"),
    ("texture-size/cube-not-square", &["Storage"], "INVALID_OPERATION"),
];

/// One wrong argument that breaks two rules, of which GL may report either.
const TWO_ERRORS: &[(&str, &[&str], &str)] = &[
    // Not a pixel format, and so not one that the packed type takes.
    ("pixel-format/unknown-format", &["type=GL_UNSIGNED_INT_", "type=GL_FLOAT_32"], "INVALID_OPERATION"),
    // No textarget of any command, and so not this command's.
    (
        "attachment/bad-texture-target",
        &["textarget is GL_TEXTURE_BUFFER", "textarget is GL_TEXTURE_EXTERNAL"],
        "INVALID_ENUM",
    ),
    // On OpenGL ES 2.0: not the pixel format, and not an internal format either.
    ("pixel-format/internal-format-mismatch", &["glTexImage"], "INVALID_VALUE"),
    // On OpenGL ES: not a format that copies take, and not the framebuffer's either.
    ("texture-copy/format-mismatch", &["internalformat=GL_COMPRESSED_", "internalformat=GL_BGRA"], "INVALID_ENUM"),
    // A block format in one dimension, and ETC2 outside two.
    ("texture-format/wrong-target", &["a GL_TEXTURE_1D cannot have the format GL_COMPRESSED_"], "INVALID_OPERATION"),
    // Another texture: one of another shape, which has its storage already.
    ("texture-size/cube-not-square", &["texture=4000000000"], "INVALID_OPERATION"),
    // Another texture, of another size and another format.
    ("texture-region/out-of-bounds", &["level 0 is 1x1", "(texture=1,"], "INVALID_OPERATION"),
    // A pixel format that the context lacks or the type does not suit, and with more components than the buffer has room for.
    (
        "unpack-buffer/too-small",
        &["format=GL_SRGB", "_INTEGER, type=GL_FLOAT", "type=GL_HALF_FLOAT_OES"],
        "INVALID_ENUM",
    ),
    // Not the image's size, and past the end of the unpack buffer.
    ("compressed-image/wrong-size", &["data=NULL"], "INVALID_OPERATION"),
    ("texture-object/wrong-kind", &["textarget=GL_TEXTURE_EXTERNAL"], "INVALID_ENUM"),
    // A target that the context lacks, and whose layers do not count towards the levels.
    ("texture-storage/too-many-levels", &["target=GL_PROXY_TEXTURE_CUBE_MAP_ARRAY"], "INVALID_ENUM"),
];

/// The same two kinds for ANGLE.
const OF_ANGLE: &[(&str, &[&str], &str)] = &[
    ("texture-object/bad-target", &["glGenerateMipmap(target=GL_TEXTURE_2D_MULTISAMPLE"], ""),
    ("unpack-buffer/too-small", &["glTexSubImage3D(target=GL_TEXTURE_CUBE_MAP_ARRAY"], "NO_ERROR"),
    ("compressed-image/wrong-size", &["glCompressedTexSubImage"], "INVALID_OPERATION"),
    ("texture-region/out-of-bounds", &["glCompressedTexSubImage"], "INVALID_OPERATION"),
    ("texture-region/no-image", &["SubImage"], "INVALID_VALUE"),
    ("texture-object/bad-target", &["glGenerateMipmap(target=GL_TEXTURE_BUFFER"], "INVALID_OPERATION"),
    ("attachment/bad-texture-target", &["glFramebufferTexture2D"], ""),
    ("attachment/too-many-colors", &["GL_COLOR_ATTACHMENT31"], "INVALID_ENUM"),
    ("unsupported/enum", &["glTexImage"], "INVALID_OPERATION"),
    ("buffer/access-not-allowed", &["GL_MAP_PERSISTENT_BIT"], "INVALID_VALUE"),
    ("name/wrong-kind", &["glUseProgramStages"], "INVALID_VALUE"),
    ("multisample/too-few-samples", &["samples is -"], "INVALID_OPERATION"),
    // Not a mode, and so not that of the transform feedback which is active.
    ("argument/bad-enum", &["glDrawArrays*mode is"], "INVALID_OPERATION"),
    // Negative, and on a texture that has no such parameter or only one level.
    ("texture-parameter/out-of-range", &["GL_TEXTURE_BASE_LEVEL is -"], "INVALID_VALUE"),
    // Another texture, of another shape.
    ("texture-storage/default-texture", &["target=GL_TEXTURE_CUBE_MAP"], "INVALID_VALUE"),
    // Outside the image, and past the end of the unpack buffer.
    ("unpack-buffer/too-small", &["glTexSubImage"], "INVALID_VALUE"),
];

pub fn explains(on: Driver, driver: &Answer, glvet: &Answer) -> bool {
    let text = [glvet.calls.concat(), glvet.messages.concat()].concat();
    let own = if on == Driver::Angle { OF_ANGLE } else { OF_MESA };
    own.iter().chain(TWO_ERRORS).any(|(rule, words, given)| {
        let is_in_text = |words: &&str| words.split('*').all(|part| text.contains(part));
        glvet.rules == [*rule] && words.iter().any(is_in_text) && ["", &driver.error].contains(given)
    })
}

/// An indexed bind that fails still makes Mesa create the buffer, so the two contexts differ if glvet has refused it.
pub fn leaves_a_trace(refused: &str) -> bool {
    ["glBindBufferBase(", "glBindBufferRange("].iter().any(|start| refused.starts_with(start))
        && refused.contains("fresh")
}

/// The rules and commands with errors that drivers let pass, and that glvet reports and forwards.
const TOLERATED: &str = "unsupported/ texture-format/unknown texture-format/wrong-target texture-format/unsized \
    attachment/bad-texture-target texture-object/wrong-kind \
    texture-copy/format-mismatch pixel-format/es-type vertex-array/none-bound draw/client-indices draw/mapped-buffer draw/sampler-types \
    pixel-format/internal-format-mismatch glMemoryBarrier( glQueryCounter(";

pub fn are_tolerated(glvet: &Answer) -> bool {
    let is_tolerated = |(rule, call): (&String, &String)| {
        let is_error =
            glvet_core::rules::named(rule).unwrap().error != 0 && !rule.starts_with("framebuffer-incomplete/");
        !is_error || TOLERATED.split(' ').any(|start| rule.starts_with(start) || call.starts_with(start))
    };
    glvet.rules.iter().zip(&glvet.calls).all(is_tolerated)
}

/// Mesa 25's zink crashes some calls after a compressed upload from a buffer.
pub fn survivable_on(driver: Driver, mut lines: Vec<Line>) -> Vec<Line> {
    let mut has_buffer = false;
    lines.retain(|Line { text, .. }| {
        has_buffer =
            text.contains("buf(GL_PIXEL_UNPACK_BUFFER") || (has_buffer && !text.starts_with("glDeleteBuffers"));
        !(driver == Driver::Zink && has_buffer && text.starts_with("glCompressed"))
    });
    lines
}

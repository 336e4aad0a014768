//! Draws that sample the image which they render to.

use super::texture_incomplete::{Sampling, sampled_levels};
use crate::gl::{Command, Device, Enum, Object, ObjectKind, TextureKind};
use crate::rules::Violation;
use crate::rules::texture::{TextureFacts, TextureRef};

rules! {
    "feedback-loop" for "glDrawArrays*", "glDraw*Elements*", "glDrawTransformFeedback*", "glDrawMeshTasks*",
        "glMultiDraw*", "glRect?", "glBegin";

    SameLevel { level: i32, point: Enum, framebuffer: Object } => "same-level", Warning GL_NO_ERROR, "9.3.1";
        says "this draw samples level {level} of the texture while it writes that level, as {point} of {framebuffer}";
        why "What such a draw reads is undefined. It often looks right on one device, and flickers or shows blocks \
             on another.";
        fix "render to a second texture and swap them, or keep the level out of reach with GL_TEXTURE_BASE_LEVEL \
             and GL_TEXTURE_MAX_LEVEL";
}

/// A texture barrier may yet follow, so it is provisional.
pub fn same_level(level: i32, point: u32, framebuffer: u32) -> Violation {
    let framebuffer = ObjectKind::Framebuffer.named(framebuffer);
    Violation::from(SameLevel { level, point: Enum(point), framebuffer }).provisional()
}

/// Whether a fragment may read the texel that it writes, as long as no earlier draw has written that (section 9.3.1).
pub fn allows_own_texel(device: &Device) -> bool {
    [Command::glTextureBarrier, Command::glTextureBarrierNV].iter().any(|command| command.is_offered_by(device))
}

/// Whether a draw reads the attached image. If it also writes it, that is a [`SameLevel`].
///
/// `reads_level` tells whether the shader does, given the level counted from the base. A shader picks
/// its layer or face by a coordinate, so one that has others to pick from is trusted.
pub fn samples_image(
    gl: &impl TextureFacts,
    texture: TextureRef,
    sampling: Sampling,
    (level, is_layered): (i32, bool),
    reads_level: impl FnOnce(i32) -> bool,
) -> bool {
    let Some(levels) = sampled_levels(gl, texture, sampling).ok().filter(|levels| levels.contains(&level)) else {
        return false;
    };
    let has_other_layers = match texture.kind {
        TextureKind::Cube => true,
        kind if kind.is_array() || kind == TextureKind::D3 => {
            gl.image(texture, 0, level).is_none_or(|image| image.size.0[kind.dimensions() - 1] > 1)
        }
        _ => false,
    };
    (is_layered || !has_other_layers) && (levels.start() == levels.end() || reads_level(level - levels.start()))
}

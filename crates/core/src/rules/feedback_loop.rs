//! Draws that sample the image which they render to.

use super::texture_incomplete::{Sampling, sampled_levels};
use super::{Facts, Object, TextureRef};
use crate::gl::Enum;

rules! {
    "feedback-loop";

    SameLevel { level: i32, point: Enum, framebuffer: Object } => "same-level", Warning GL_NO_ERROR, "9.3.1";
        says "this draw samples level {level} of the texture while it writes that level, as {point} of {framebuffer}";
        why "What such a draw reads is undefined. It often looks right on one device, and flickers or shows blocks \
             on another.";
        fix "render to a second texture and swap them, or keep the level out of reach with GL_TEXTURE_BASE_LEVEL \
             and GL_TEXTURE_MAX_LEVEL";
}

/// Whether a draw can read `level`. If it also writes it, that is a [`SameLevel`].
pub fn samples_level(gl: &impl Facts, texture: TextureRef, sampling: Sampling, level: i32) -> bool {
    sampled_levels(gl, texture, sampling).is_ok_and(|levels| levels.contains(&level))
}

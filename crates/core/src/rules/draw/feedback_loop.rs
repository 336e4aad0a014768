//! Draws that sample the image which they render to.

use super::texture_incomplete::{Sampling, sampled_levels};
use crate::gl::{Enum, Object, ObjectKind, TextureKind};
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

/// The calls in a program's source that ask for a level by number, as `texelFetch` and `textureLod` do.
#[derive(Clone, Debug, Default)]
pub struct NamedLevels {
    /// The name that each call's first argument starts with, and its level if that is a literal.
    calls: Vec<(String, Option<i32>)>,
}

impl NamedLevels {
    pub fn add(&mut self, source: &str) {
        for (open, _) in source.match_indices('(') {
            let (before, arguments) = (source[..open].trim_end(), source[open + 1..].trim_start());
            let function = before.rsplit(|c: char| !c.is_ascii_alphanumeric()).next().unwrap_or_default();
            if function.starts_with("texelFetch") || (function.starts_with("texture") && function.contains("Lod")) {
                let level = last_argument(arguments).and_then(|text| text.trim().parse::<f32>().ok());
                self.calls.push((identifier(arguments).into(), level.map(|level| level as i32)));
            }
        }
    }

    /// Whether `sampler`, one of the program's `samplers`, is taken to read `level`, counted from the base.
    ///
    /// A shader that picks among several levels itself, as in making one mipmap from another, is trusted
    /// to pick another unless it names this one. A call on a function's parameter may be on any sampler.
    pub fn reads<'s>(&self, sampler: &str, samplers: impl Iterator<Item = &'s str> + Clone, level: i32) -> bool {
        let may_be_meant =
            |name: &str| name == identifier(sampler) || samplers.clone().all(|other| identifier(other) != name);
        let mut levels = self.calls.iter().filter(|(name, _)| may_be_meant(name)).map(|(_, level)| *level).peekable();
        levels.peek().is_none() || levels.any(|named| named == Some(level))
    }
}

fn identifier(text: &str) -> &str {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next().unwrap_or_default()
}

/// `arguments` starts after a call's opening parenthesis.
fn last_argument(arguments: &str) -> Option<&str> {
    let mut depth = 1;
    let end = arguments.find(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    })?;
    arguments[..end].rsplit(',').next()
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

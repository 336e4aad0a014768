//! Draws that sample the image which they render to.

use super::texture_incomplete::{Sampling, sampled_levels};
use crate::gl::{Enum, Object, ObjectKind};
use crate::rules::Violation;
use crate::rules::texture::{TextureFacts, TextureRef};

rules! {
    "feedback-loop";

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

/// The levels that a program's source asks for by number, as with `texelFetch` and `textureLod`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct NamedLevels {
    names_any: bool,
    /// A bit for each level, counted from the base, that is written as a literal.
    literals: u32,
}

impl NamedLevels {
    pub fn add(&mut self, source: &str) {
        for (open, _) in source.match_indices('(') {
            let before = source[..open].trim_end();
            let function = before.rsplit(|c: char| !c.is_ascii_alphanumeric()).next().unwrap_or_default();
            if function.starts_with("texelFetch") || (function.starts_with("texture") && function.contains("Lod")) {
                let level = last_argument(&source[open + 1..]).and_then(|text| text.trim().parse::<f32>().ok());
                self.names_any = true;
                self.literals |= level.and_then(|level| 1_u32.checked_shl(level as u32)).unwrap_or(0);
            }
        }
    }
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

/// Whether a draw reads `level`. If it also writes it, that is a [`SameLevel`].
///
/// A shader that picks among several levels itself, as in making one mipmap from another, is trusted
/// to pick another unless it names this one.
pub fn samples_level(
    gl: &impl TextureFacts,
    texture: TextureRef,
    sampling: Sampling,
    level: i32,
    named: impl FnOnce() -> NamedLevels,
) -> bool {
    let Some(levels) = sampled_levels(gl, texture, sampling).ok().filter(|levels| levels.contains(&level)) else {
        return false;
    };
    let may_pick = |named: NamedLevels| !named.names_any || named.literals >> (level - levels.start()).min(31) & 1 != 0;
    levels.start() == levels.end() || may_pick(named())
}

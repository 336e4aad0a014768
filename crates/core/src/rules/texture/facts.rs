//! What a rule may ask about textures.

use crate::gl::{Format, Image, Setting, Target, TextureKind};
use crate::rules::context::NameFacts;
use crate::text::either;
use std::fmt;

pub trait TextureFacts: NameFacts {
    /// The name bound to the active unit.
    fn bound_texture(&self, kind: TextureKind) -> Option<u32>;
    fn texture_kind(&self, name: u32) -> Option<TextureKind>;
    fn is_immutable(&self, texture: TextureRef) -> Option<bool>;
    fn image(&self, texture: TextureRef, face: usize, level: i32) -> Option<Image>;
    fn setting(&self, texture: TextureRef, setting: Setting) -> Option<i32>;
    fn samples(&self, texture: TextureRef) -> Option<i32>;
    fn generates_mipmaps(&self, kind: TextureKind, format: &Format) -> Option<bool>;
    /// `target` is `GL_RENDERBUFFER` or a multisample texture target.
    fn sample_counts(&self, target: u32, format: &Format) -> Option<SampleCounts>;
    /// What [`Self::set_last_multisampling`] was last given, if it was kept.
    fn last_multisampling(&self) -> Option<Multisampling>;
    fn set_last_multisampling(&self, valid: Multisampling);
}

/// All that decides whether a multisample texture can have a format.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Multisampling {
    pub target: Target,
    pub samples: i32,
    pub format: u32,
    pub immutable: bool,
}

/// A texture whose kind is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextureRef {
    pub kind: TextureKind,
    /// `None` is the one bound to the active unit, whose name may since have gone to another texture.
    pub name: Option<u32>,
}

/// The sample counts that a format supports, as `GL_SAMPLES` lists them: highest first, then zeros.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SampleCounts(pub [i32; 16]);

impl SampleCounts {
    #[inline]
    pub fn highest(&self) -> i32 {
        self.0[0]
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = i32> {
        self.0.into_iter().filter(|&count| count > 0)
    }
}

impl fmt::Display for SampleCounts {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.highest() == 0 {
            return f.write_str("no multisampling");
        }
        let noun = if self.highest() == 1 { "sample" } else { "samples" };
        write!(f, "{} {noun}", either(self.iter().rev()))
    }
}

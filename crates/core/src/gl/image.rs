//! One image of a texture or renderbuffer.

use super::{Enum, Extent, Format, TextureKind};
use std::fmt;

/// One level of a texture, or of one face of a cube map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Image {
    /// Border included.
    pub size: Extent,
    pub border: i32,
    /// The internal format; zero where the level was never given an image.
    pub format: u32,
}

impl Image {
    pub const UNDEFINED: Self = Self { size: Extent([0; 3]), border: 0, format: 0 };

    #[inline]
    pub fn is_defined(self) -> bool {
        self.format != 0
    }

    /// The image `steps` levels further down a mipmap chain.
    #[inline]
    pub fn at_level(self, kind: TextureKind, steps: i32) -> Self {
        Self { size: self.size.shrunk(kind.axes(), steps), ..self }
    }

    /// Whether the driver may store both alike, though their formats have different names.
    pub fn may_match(self, other: Self) -> bool {
        match (Format::of(self.format), Format::of(other.format)) {
            (Some(a), Some(b)) => a.base == b.base && a.numbers == b.numbers && !(a.is_sized() && b.is_sized()),
            _ => true,
        }
    }
}

impl fmt::Display for Image {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.is_defined() { write!(f, "{} {}", self.size, Enum(self.format)) } else { f.write_str("no image") }
    }
}

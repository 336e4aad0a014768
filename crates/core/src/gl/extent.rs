//! Sizes and boxes of images.

use std::fmt;

/// Width, height and depth as the program gave them, so any may be negative. A missing one is 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent(pub [i32; 3]);

/// A box within an image.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    pub offset: [i32; 3],
    pub size: Extent,
}

/// One level of a texture, or of one face of a cube map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Image {
    /// Border included.
    pub size: Extent,
    pub border: i32,
    /// The internal format; zero where the level was never given an image.
    pub format: u32,
}

impl Extent {
    pub const AXES: [&str; 3] = ["width", "height", "depth"];

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0.iter().any(|&length| length <= 0)
    }

    pub fn is_power_of_two(self) -> bool {
        self.0.iter().all(|length| length.count_ones() <= 1)
    }

    /// The length of a full mipmap chain where the first `axes` axes shrink.
    #[inline]
    pub fn mip_levels(self, axes: usize) -> i32 {
        let longest = self.0.into_iter().take(axes).max().unwrap_or(1);
        longest.max(1).ilog2() as i32 + 1
    }

    /// The size `steps` levels further down such a chain.
    #[inline]
    pub fn shrunk(self, axes: usize, steps: i32) -> Self {
        let shrink = |length: i32| (length >> steps.clamp(0, 31)).max(1);
        Self(std::array::from_fn(|axis| if axis < axes { shrink(self.0[axis]) } else { self.0[axis] }))
    }
}

impl fmt::Display for Extent {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.0 {
            [width, height, 1] => write!(f, "{width}x{height}"),
            [width, height, depth] => write!(f, "{width}x{height}x{depth}"),
        }
    }
}

impl Image {
    pub const UNDEFINED: Self = Self { size: Extent([0; 3]), border: 0, format: 0 };

    #[inline]
    pub fn is_defined(self) -> bool {
        self.format != 0
    }

    /// The image `steps` levels further down a mipmap chain.
    #[inline]
    pub fn at_level(self, kind: super::TextureKind, steps: i32) -> Self {
        Self { size: self.size.shrunk(kind.axes(), steps), ..self }
    }

    /// Whether the driver may store both alike, though their formats have different names.
    pub fn may_match(self, other: Self) -> bool {
        match (super::Format::of(self.format), super::Format::of(other.format)) {
            (Some(a), Some(b)) => a.base == b.base && a.numbers == b.numbers && !(a.is_sized() && b.is_sized()),
            _ => true,
        }
    }
}

impl fmt::Display for Image {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.is_defined() {
            write!(f, "{} {}", self.size, super::Enum(self.format))
        } else {
            f.write_str("no image")
        }
    }
}

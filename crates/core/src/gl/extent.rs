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

impl Extent {
    pub const AXES: [&str; 3] = ["width", "height", "depth"];

    #[inline]
    pub fn is_empty(self) -> bool {
        self.shortest() <= 0
    }

    #[inline]
    pub fn shortest(self) -> i32 {
        self.0[0].min(self.0[1]).min(self.0[2])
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

//! Rectangles of a framebuffer, and what was read from them.

use super::{Device, Version};
use std::fmt;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Area {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

impl Area {
    pub fn of([x, y, width, height]: [i32; 4]) -> Self {
        Self { x, y, width, height }
    }

    pub fn pixels(self) -> usize {
        self.width.max(0) as usize * self.height.max(0) as usize
    }

    /// The place of a pixel among the area's rows, if it is one of them.
    pub fn place_of(self, x: i32, y: i32) -> Option<usize> {
        let is_within = self.within(Self::of([x, y, 1, 1])).pixels() == 1;
        is_within.then(|| (y - self.y) as usize * self.width as usize + (x - self.x) as usize)
    }

    /// The smallest area that holds both.
    pub fn joined(self, other: Self) -> Self {
        if self.pixels() == 0 || other.pixels() == 0 {
            return if self.pixels() == 0 { other } else { self };
        }
        let (x, y) = (self.x.min(other.x), self.y.min(other.y));
        Self::of([
            x,
            y,
            (self.x + self.width).max(other.x + other.width) - x,
            (self.y + self.height).max(other.y + other.height) - y,
        ])
    }

    pub fn within(self, other: Self) -> Self {
        let (x, y) = (self.x.max(other.x), self.y.max(other.y));
        let right = self.x.saturating_add(self.width).min(other.x.saturating_add(other.width));
        let top = self.y.saturating_add(self.height).min(other.y.saturating_add(other.height));
        Self { x, y, width: right.saturating_sub(x).max(0), height: top.saturating_sub(y).max(0) }
    }
}

impl fmt::Display for Area {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}x{} at ({}, {})", self.width, self.height, self.x, self.y)
    }
}

/// The forms in which pixels are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Bytes,
    Floats,
    /// Floats from an image that holds only 0 to 1.
    Fractions,
    Signed,
    Unsigned,
    /// 32 bits, normalised.
    Depth,
    Stencil,
}

impl Encoding {
    pub fn is_readable_on(self, device: &Device) -> bool {
        match self {
            Self::Depth => !device.is_es() || device.has_extension("GL_NV_read_depth"),
            // Before OpenGL ES 3.1, Mesa lists the extension and refuses the read.
            Self::Stencil => {
                !device.is_es() || (device.version >= Version(3, 1) && device.has_extension("GL_NV_read_stencil"))
            }
            _ => true,
        }
    }

    pub fn bytes(self) -> usize {
        match self {
            Self::Stencil => 1,
            Self::Bytes | Self::Depth => 4,
            Self::Floats | Self::Fractions | Self::Signed | Self::Unsigned => 16,
        }
    }
}

/// Rows with no padding, from the bottom up.
#[derive(PartialEq, Eq)]
pub struct Pixels {
    pub area: Area,
    pub encoding: Encoding,
    pub data: Vec<u8>,
}

impl Pixels {
    /// A depth or a stencil value is in each of the first three components.
    pub fn get(&self, index: usize) -> [f32; 4] {
        let bytes = &self.data[index * self.encoding.bytes()..][..self.encoding.bytes()];
        let word = |component: usize| bytes.as_chunks().0[component];
        let grey = |value| [value, value, value, 1.0];
        match self.encoding {
            Encoding::Bytes => word(0).map(|byte| f32::from(byte) / 255.0),
            Encoding::Floats | Encoding::Fractions => [0, 1, 2, 3].map(|component| f32::from_ne_bytes(word(component))),
            Encoding::Signed => [0, 1, 2, 3].map(|component| i32::from_ne_bytes(word(component)) as f32),
            Encoding::Unsigned => [0, 1, 2, 3].map(|component| u32::from_ne_bytes(word(component)) as f32),
            Encoding::Depth => grey((f64::from(u32::from_ne_bytes(word(0))) / f64::from(u32::MAX)) as f32),
            Encoding::Stencil => grey(bytes[0].into()),
        }
    }
}

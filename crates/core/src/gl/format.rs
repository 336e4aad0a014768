//! What is known of an internal format.

use super::enums::*;
use super::{Device, Enum, Extent, Feature, Needs};
use std::fmt;

#[derive(Clone, Copy, Debug)]
pub struct Format {
    pub value: u32,
    pub base: u32,
    pub numbers: Numbers,
    pub layout: Layout,
    /// What a context needs for textures of this format.
    pub texture: Needs,
    /// What it needs in order to render to it; `None` if no context can.
    pub render: Option<Needs>,
}

/// What the stored components mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numbers {
    Unorm,
    Snorm,
    Srgb,
    Float,
    Int,
    Uint,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// The driver chooses the bits.
    Unsized,
    /// The bits of each component of the base format, in order, and then of a shared exponent.
    Bits([u8; 4]),
    /// The driver chooses a compression, or none.
    AnyCompression,
    Blocks(Block),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    pub compression: Compression,
    pub width: u8,
    pub height: u8,
    pub bytes: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compression {
    Dxt1,
    Dxt3,
    Dxt5,
    Rgtc,
    Bptc,
    Etc1,
    Etc2,
    Astc,
}

impl Compression {
    /// Those of OpenGL ES's own specifications, which take only compressed data.
    pub fn is_of_es(self) -> bool {
        matches!(self, Self::Etc1 | Self::Etc2 | Self::Astc)
    }
}

impl Format {
    #[inline]
    pub fn is_sized(&self) -> bool {
        matches!(self.layout, Layout::Bits(_) | Layout::Blocks(_))
    }

    #[inline]
    pub fn block(&self) -> Option<Block> {
        if let Layout::Blocks(block) = self.layout { Some(block) } else { None }
    }

    #[inline]
    pub fn has_depth(&self) -> bool {
        matches!(self.base, GL_DEPTH_COMPONENT | GL_DEPTH_STENCIL)
    }

    #[inline]
    pub fn has_stencil(&self) -> bool {
        matches!(self.base, GL_STENCIL_INDEX | GL_DEPTH_STENCIL)
    }

    #[inline]
    pub fn is_color(&self) -> bool {
        !self.has_depth() && !self.has_stencil()
    }

    #[inline]
    pub fn is_integer(&self) -> bool {
        self.is_color() && matches!(self.numbers, Numbers::Int | Numbers::Uint)
    }

    pub fn is_renderable(&self, device: &Device) -> bool {
        self.render.is_some_and(|needs| device.meets(needs))
    }

    pub fn is_filterable(&self, device: &Device) -> bool {
        let is_full_float = self.numbers == Numbers::Float && matches!(self.layout, Layout::Bits([32, ..]));
        !self.is_integer() && (!is_full_float || !self.is_color() || device.has(Feature::FloatFiltering))
    }

    /// Bits in a texel of an uncompressed, sized format.
    pub fn texel_bits(&self) -> Option<u32> {
        if let Layout::Bits(bits) = self.layout { Some(bits.into_iter().map(u32::from).sum()) } else { None }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Enum(self.value).fmt(f)
    }
}

impl fmt::Display for Block {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} for each {}x{} block", self.bytes, self.width, self.height)
    }
}

impl Block {
    /// The bytes of an image of `size`, where each layer is compressed by itself.
    pub fn image_bytes(self, size: Extent) -> u128 {
        let [width, height, depth] = size.0.map(|length| length.max(0) as u128);
        width.div_ceil(self.width.into()) * height.div_ceil(self.height.into()) * depth * u128::from(self.bytes)
    }
}

//! What is known of an internal format.

use super::enums::*;
use super::format_table::FORMATS;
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

const SLOTS: usize = 1024;
const VACANT: u16 = u16::MAX;

const fn home_slot(value: u32) -> usize {
    (value.wrapping_mul(0x9E37_79B1) >> (32 - SLOTS.ilog2())) as usize
}

/// An open-addressed index of `FORMATS`, since every upload looks a format up.
static INDEX: [u16; SLOTS] = {
    let (mut index, mut row) = ([VACANT; SLOTS], 0);
    while row < FORMATS.len() {
        let mut slot = home_slot(FORMATS[row].value);
        while index[slot] != VACANT {
            assert!(FORMATS[index[slot] as usize].value != FORMATS[row].value, "a format is listed twice");
            slot = (slot + 1) % SLOTS;
        }
        index[slot] = row as u16;
        row += 1;
    }
    index
};

impl Format {
    pub fn all() -> &'static [Self] {
        FORMATS
    }

    #[inline]
    pub fn of(value: u32) -> Option<&'static Self> {
        let mut slot = home_slot(value);
        loop {
            let format = FORMATS.get(usize::from(INDEX[slot]))?;
            if format.value == value {
                return Some(format);
            }
            slot = (slot + 1) % SLOTS;
        }
    }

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

    /// The sized format that a person most likely meant by an unsized one.
    pub fn usual_sized(&self) -> u32 {
        let bits = match self.base {
            GL_DEPTH_COMPONENT | GL_DEPTH_STENCIL => 24,
            _ => 8,
        };
        let fits = |other: &&Self| matches!(other.layout, Layout::Bits([first, ..]) if first == bits);
        let mut family = FORMATS.iter().filter(|other| other.base == self.base && other.numbers == self.numbers);
        family.find(fits).map_or(GL_RGBA8, |sized| sized.value)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_format_is_found_and_nothing_else() {
        let found = (0..=0xFFFF).filter(|&value| Format::of(value).is_some_and(|format| format.value == value));
        assert_eq!(found.count(), FORMATS.len());
    }

    #[test]
    fn bits_agree_with_the_names_of_plain_formats() {
        let mut compared = 0;
        for format in FORMATS {
            let name = format.to_string();
            let Some(rest) = ["GL_RGBA", "GL_RGB", "GL_RG", "GL_R"].iter().find_map(|stem| name.strip_prefix(stem))
            else {
                continue;
            };
            let Ok(bits @ (8 | 16 | 32)) = rest.trim_end_matches(|c: char| !c.is_ascii_digit()).parse::<u32>() else {
                continue;
            };
            let components = (name.len() - rest.len() - "GL_".len()) as u32;
            assert_eq!(format.texel_bits(), Some(bits * components), "{name}");
            assert_eq!(format.is_integer(), name.ends_with('I'), "{name}");
            compared += 1;
        }
        assert_eq!(compared, 48);
    }

    #[test]
    fn unsized_formats_suggest_their_usual_size() {
        let usual = |value| Format::of(value).unwrap().usual_sized();
        assert_eq!(usual(GL_RGB), GL_RGB8);
        assert_eq!(usual(GL_SRGB_ALPHA), GL_SRGB8_ALPHA8);
        assert_eq!(usual(GL_DEPTH_STENCIL), GL_DEPTH24_STENCIL8);
    }
}

//! Finding a format in the table.

use super::enums::*;
use super::format_table::FORMATS;
use super::{Format, Layout};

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

    /// The sized format that a person most likely meant by an unsized one.
    pub fn usual_sized(&self) -> u32 {
        if self.value == GL_BGRA {
            return GL_BGRA8_EXT;
        }
        let bits = match self.base {
            GL_DEPTH_COMPONENT | GL_DEPTH_STENCIL => 24,
            _ => 8,
        };
        let fits = |other: &&Self| matches!(other.layout, Layout::Bits([first, ..]) if first == bits);
        let mut family = FORMATS.iter().filter(|other| other.base == self.base && other.numbers == self.numbers);
        family.find(fits).map_or(GL_RGBA8, |sized| sized.value)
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

//! A stretch of the program's memory that a call reads or writes.

use super::Access;
use super::table::Pixels;
use crate::gl::{PixelFormat, PixelType, Unpack};
use crate::rules::vertex::Slot;
use std::fmt;

pub struct Span {
    pub what: What,
    pub access: Access,
    pub pointer: u64,
    /// How many bytes after the pointer are passed over.
    pub skipped: u64,
    /// Never zero. It is not known for an array whose indices cannot be read.
    pub length: Option<u64>,
    /// The longest run of bytes within it that GL does not touch.
    pub gap: u64,
    /// The driver has no way to do the call's work without the memory.
    pub is_needed: bool,
    pub rows: Option<Rows>,
}

impl Span {
    pub fn new(what: What, access: Access, pointer: u64, length: u64) -> Option<Self> {
        let span =
            Self { what, access, pointer, skipped: 0, length: Some(length), gap: 0, is_needed: true, rows: None };
        (length > 0).then_some(span)
    }

    pub fn of_pixels(what: What, access: Access, pointer: u64, pixels: Pixels, store: Unpack) -> Option<Self> {
        let Pixels { dimensions, size, format, kind } = pixels;
        let (format, kind) = (PixelFormat::of(format)?, PixelType::of(kind).filter(|kind| !kind.is_bitmap())?);
        let (pixel_bytes, [width, height, depth]) = (kind.pixel_bytes(format), size.0);
        let bytes = |store: Unpack| u64::try_from(store.bytes_read(dimensions, size, pixel_bytes)).ok();
        let (end, length) = (bytes(store)?, bytes(Unpack { skip: [0; 3], ..store })?);
        let span = Self::new(what, access, pointer, length)?;
        let rows = Rows {
            width: width as u64,
            count: height as u64 * depth as u64,
            pixel_bytes: pixel_bytes.into(),
            components: if kind.packs.is_some() { 1 } else { format.components.into() },
            stride: store.row_stride(width, pixel_bytes) as u64,
        };
        let spare_rows = if depth > 1 { store.image_height.saturating_sub(height).max(0) as u64 } else { 0 };
        let gap = rows.stride.saturating_sub(rows.bytes()).saturating_add(spare_rows.saturating_mul(rows.stride));
        let is_plain = store == Unpack { alignment: store.alignment, ..Unpack::default() };
        // Drivers may pass over what is skipped in a one-dimensional image differently.
        let is_sure = dimensions > 1 || store.skip[1] == 0;
        is_sure.then_some(Self { skipped: end - length, gap, rows: is_plain.then_some(rows), ..span })
    }

    pub fn start(&self) -> u64 {
        self.pointer.saturating_add(self.skipped).min(u64::MAX - 1)
    }

    pub fn end(&self) -> u64 {
        self.start().saturating_add(self.length.unwrap_or(1))
    }

    /// What the memory may hold instead, given that it has `there` bytes, of which up to `slack` are spare.
    pub fn guess(&self, there: u64, slack: u64) -> Option<String> {
        const FORMATS: [&str; 3] = ["GL_RED", "GL_RG", "GL_RGB"];
        let rows = self.rows?;
        if rows.are_tight_in(there, slack) {
            return Some(format!("that fits rows with no padding: should {} be 1?", self.access.alignment_setting()));
        }
        let fits = |pixel_bytes: u64| Rows { pixel_bytes, ..rows }.fill(there, slack);
        let component_bytes = rows.pixel_bytes / rows.components;
        match (1..rows.components).rev().find(|components| fits(components * component_bytes)) {
            Some(components) => Some(format!("are the pixels {}?", FORMATS[components as usize - 1])),
            None => (rows.components > 1 && component_bytes > 1 && fits(rows.components))
                .then(|| "are the pixels GL_UNSIGNED_BYTE?".into()),
        }
    }
}

/// An image whose layout depends on nothing but the alignment.
#[derive(Clone, Copy)]
pub struct Rows {
    width: u64,
    count: u64,
    pixel_bytes: u64,
    components: u64,
    pub stride: u64,
}

impl Rows {
    pub fn bytes(self) -> u64 {
        self.width * self.pixel_bytes
    }

    /// Whether without padding they come to `there` bytes, or to at most `slack` fewer.
    fn fill(self, there: u64, slack: u64) -> bool {
        there.checked_sub(self.bytes().saturating_mul(self.count)).is_some_and(|spare| spare <= slack)
    }

    pub fn are_tight_in(self, there: u64, slack: u64) -> bool {
        self.count > 1 && self.stride > self.bytes() && self.fill(there, slack)
    }
}

#[derive(Clone, Copy)]
pub enum What {
    Parameter(&'static str),
    Array(Slot),
}

impl fmt::Display for What {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Parameter(name) => write!(f, "`{name}`"),
            Self::Array(slot) => write!(f, "the client array for {slot}"),
        }
    }
}

//! What a finding carries for the page: small PNG files in Base64, where a draw's geometry landed, tables and shaders.

use crate::gl::{Encoding, Pixels};
use serde::{Deserialize, Serialize};

const MAX_SIDE: usize = 192;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Picture {
    pub caption: String,
    /// In Base64.
    pub png: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Geometry {
    /// The vertices of each primitive.
    pub corners: usize,
    /// In clip space.
    pub positions: Vec<[f32; 4]>,
}

/// The numbers of one of the finding's notes, laid out.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Table {
    pub caption: String,
    /// That note's place among the finding's.
    pub note: usize,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub headings: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ShaderText {
    pub caption: String,
    pub text: String,
    /// The one at fault, counted from 1 in `text`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub line: Option<u32>,
}

impl ShaderText {
    pub fn new(caption: String, text: &str, line: Option<u32>) -> Self {
        const MAX_BYTES: usize = 64 << 10;
        Self { caption, text: text[..text.floor_char_boundary(MAX_BYTES)].into(), line }
    }
}

impl Picture {
    /// A render target is shown as a screen would show it, without its alpha.
    pub fn new(caption: String, pixels: &Pixels, has_alpha: bool) -> Option<Self> {
        Self::marked(caption, pixels, has_alpha, &[])
    }

    /// `marks` are columns and rows of `pixels`. They are magenta, and a single one shows however much the picture shrinks.
    pub fn marked(caption: String, pixels: &Pixels, has_alpha: bool, marks: &[(usize, usize)]) -> Option<Self> {
        const MAGENTA: [u8; 4] = [255, 0, 255, 255];
        let (width, height) = (pixels.area.width as usize, pixels.area.height as usize);
        (pixels.area.pixels() > 0).then_some(())?;
        let step = width.max(height).div_ceil(MAX_SIDE);
        let (columns, rows) = ((0..width).step_by(step), (0..height).step_by(step).rev());
        let is_fraction = !matches!(pixels.encoding, Encoding::Signed | Encoding::Unsigned | Encoding::Stencil);
        let scale = if is_fraction { 255.0 } else { 1.0 };
        let marks: std::collections::HashSet<_> =
            marks.iter().map(|(column, row)| (column / step, row / step)).collect();
        let mut data = Vec::new();
        for row in rows.clone() {
            const NO_FILTER: u8 = 0;
            data.push(NO_FILTER);
            for column in columns.clone() {
                let [red, green, blue, alpha] =
                    pixels.get(row * width + column).map(|value| (value * scale).round() as u8);
                let own = [red, green, blue, if has_alpha && is_fraction { alpha } else { u8::MAX }];
                data.extend(if marks.contains(&(column / step, row / step)) { MAGENTA } else { own });
            }
        }
        Some(Self { caption, png: base64(&png(columns.len() as u32, rows.len() as u32, &data)) })
    }

    /// A report may come from anywhere, so a page takes in only what looks like one of these.
    pub fn is_well_formed(&self) -> bool {
        const MAX_BYTES: usize = 2 * 4 * MAX_SIDE * MAX_SIDE;
        let is_base64 = self.png.bytes().all(|byte| byte == b'=' || DIGITS.contains(&byte));
        is_base64 && self.png.len() <= MAX_BYTES && self.png.starts_with(&base64(&SIGNATURE[..6]))
    }
}

const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

fn png(width: u32, height: u32, rows: &[u8]) -> Vec<u8> {
    const EIGHT_BIT_RGBA: [u8; 5] = [8, 6, 0, 0, 0];
    let header = [&width.to_be_bytes()[..], &height.to_be_bytes(), &EIGHT_BIT_RGBA].concat();
    let packed = miniz_oxide::deflate::compress_to_vec_zlib(rows, 3);
    let mut file = SIGNATURE.to_vec();
    for (kind, content) in [(b"IHDR", &header[..]), (b"IDAT", &packed), (b"IEND", &[])] {
        let chunk = [kind, content].concat();
        file.extend([&(content.len() as u32).to_be_bytes()[..], &chunk, &crc32(&chunk).to_be_bytes()].concat());
    }
    file
}

fn crc32(bytes: &[u8]) -> u32 {
    let shift = |sum: u32, _| (sum >> 1) ^ ((sum & 1) * 0xEDB8_8320);
    !bytes.iter().fold(u32::MAX, |sum, &byte| (0..8).fold(sum ^ u32::from(byte), shift))
}

fn base64(bytes: &[u8]) -> String {
    let mut text = String::new();
    for group in bytes.chunks(3) {
        let bits = (0..3).fold(0, |bits, index| bits << 8 | usize::from(*group.get(index).unwrap_or(&0)));
        let digit = |index| if index <= group.len() { DIGITS[bits >> (18 - 6 * index) & 63] } else { b'=' };
        text.extend((0..4).map(digit).map(char::from));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_codes_give_their_published_check_values() {
        assert_eq!(crc32(b"123456789"), 0xCBF4_3926);
        assert_eq!([&b"f"[..], b"fo", b"foobar"].map(base64), ["Zg==", "Zm8=", "Zm9vYmFy"]);
    }
}

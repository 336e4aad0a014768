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
            for column in columns.clone() {
                let [red, green, blue, alpha] =
                    pixels.get(row * width + column).map(|value| (value * scale).round() as u8);
                let own = [red, green, blue, if has_alpha && is_fraction { alpha } else { u8::MAX }];
                data.extend(if marks.contains(&(column / step, row / step)) { MAGENTA } else { own });
            }
        }
        Some(Self { caption, png: base64(&png(columns.len() as u32, rows.len() as u32, &data)?) })
    }

    /// A report may come from anywhere, so a page takes in only what looks like one of these.
    pub fn is_well_formed(&self) -> bool {
        const MAX_BYTES: usize = 2 * 4 * MAX_SIDE * MAX_SIDE;
        let is_base64 = self.png.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+/=".contains(&byte));
        is_base64 && self.png.len() <= MAX_BYTES && self.png.starts_with(&base64(&SIGNATURE[..6]))
    }
}

const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";

/// `rows` are RGBA, from the top down.
pub fn png(width: u32, height: u32, rows: &[u8]) -> Option<Vec<u8>> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgba);
    let mut writer = encoder.write_header().ok()?;
    writer.write_image_data(rows).and_then(|()| writer.finish()).ok()?;
    Some(file)
}

pub fn base64(bytes: &[u8]) -> String {
    base64::Engine::encode(&base64::engine::general_purpose::STANDARD, bytes)
}

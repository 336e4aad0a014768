//! Both pictures, their difference and the reason, as one page.

use super::align::Both;
use super::replay::differ;
use crate::html;
use crate::markup::text;
use anyhow::{Context, Result};
use glvet_core::gl::Area;
use glvet_core::picture::{base64, png};
use glvet_core::recorded::Canvas;

const STYLE: &str = "body { max-width: 100rem }
p { margin: 10px 0 4px }
p.detail { margin: 4px 0 4px 8px; padding-left: 12px; border-left: 3px solid var(--line) }
main { display: flex; flex-wrap: wrap; gap: 12px; margin-top: 16px }
main figure { flex: 1 1 18rem; width: auto }
img { aspect-ratio: auto }
";

pub fn render(lines: &[String], [good, bad]: Both<&Canvas>, tolerance: f32) -> Result<String> {
    const MAGENTA: [f32; 4] = [1.0, 0.0, 1.0, 1.0];
    let mut page = html::opening(&lines[0], STYLE, false);
    for line in &lines[1..] {
        page +=
            &format!("<p{}>{}</p>\n", if line.starts_with(' ') { " class=\"detail\"" } else { "" }, text(line.trim()));
    }
    page += "<main>\n";
    page += &figure("Good", good.area, |place| good.get(place))?;
    page += &figure("Bad", bad.area, |place| bad.get(place))?;
    if good.area == bad.area {
        let marked = |place| match differ(good.get(place), bad.get(place), tolerance) {
            true => MAGENTA,
            false => good.get(place).map(|part| part / 3.0),
        };
        page += &figure("What differs, in magenta", good.area, marked)?;
    }
    Ok(page + "</main>\n</body>\n</html>\n")
}

/// As a screen shows it, without alpha.
fn figure(caption: &str, area: Area, pixel: impl Fn(usize) -> [f32; 4]) -> Result<String> {
    let (width, mut rows) = (area.width as usize, Vec::new());
    for place in (0..area.height as usize).rev().flat_map(|row| row * width..(row + 1) * width) {
        let [red, green, blue, _] = pixel(place).map(|part| (part * 255.0).round() as u8);
        rows.extend([red, green, blue, u8::MAX]);
    }
    let png = base64(&png(area.width as u32, area.height as u32, &rows).context("cannot encode a picture")?);
    Ok(format!(
        "<figure><img alt=\"{caption}\" src=\"data:image/png;base64,{png}\"><figcaption>{caption}</figcaption></figure>\n"
    ))
}

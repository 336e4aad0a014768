//! Why a pixel has its colour. page.js tells the same in the browser.

use super::Told;
use anyhow::{Context, Result, ensure};
use glvet_core::recorded::{Act, Damaged, Image, NOT_COVERED, PASSED, Patch, RecordedFrame, Step};
use glvet_core::text::{self, counted};

const MAX_TOUCHES: usize = 30;
const MAX_DEPTH: usize = 6;
/// Past this, no more textures are followed.
const MAX_LINES: usize = 200;

#[derive(Clone, Copy)]
struct Pixel {
    image: usize,
    x: i32,
    y: i32,
}

struct Touch {
    step: usize,
    what: String,
    has_passed: bool,
}

pub fn lines(told: Told, [x, y]: [i32; 2]) -> Result<Vec<String>> {
    let image = told.frame.picture().context("the frame has no picture that glvet could read")?;
    let Image { name, width, height, .. } = &told.frame.images[image];
    ensure!(
        (0..*width).contains(&x) && (0..*height).contains(&y),
        "--pixel: {x},{y} is outside {name}, which is {width}x{height}"
    );
    let mut lines = vec![told.title()];
    add_history(told, Pixel { image, x, y }, told.frame.steps.len(), 0, &mut lines)?;
    lines.extend(told.frame.remarks.iter().map(|remark| format!("note: {remark}")));
    Ok(lines)
}

/// Of the steps before `end`.
fn add_history(told: Told, pixel: Pixel, end: usize, depth: usize, lines: &mut Vec<String>) -> Result<(), Damaged> {
    let (frame, indent) = (told.frame, " ".repeat(7 * depth));
    let (touches, last) = touches(frame, pixel, end)?;
    let start = if depth == 0 { "Pixel" } else { "It read texel" };
    lines.push(format!(
        "{indent}{start} {},{} of {}, which is {last}:",
        pixel.x, pixel.y, frame.images[pixel.image].name
    ));
    let hidden = touches.len().saturating_sub(MAX_TOUCHES);
    if hidden > 0 {
        lines.push(format!("{indent}  ...  {}", counted(hidden as u64, "earlier step")));
    } else if touches.is_empty() {
        lines.push(format!("{indent}       No step of this frame touched it."));
    }
    for touch in &touches[hidden..] {
        let step = &frame.steps[touch.step];
        lines.push(format!("{indent}{:>5}  {}: {}", touch.step + 1, told.step(step), touch.what));
        for lookup in step.lookups.iter().filter(|_| touch.has_passed && depth < MAX_DEPTH) {
            if let Some([x, y]) = lookup.at(pixel.x, pixel.y, &frame.blobs)?.filter(|_| lines.len() < MAX_LINES) {
                add_history(told, Pixel { image: lookup.image, x, y }, touch.step, depth + 1, lines)?;
            }
        }
    }
    Ok(())
}

/// With the colour that they come to.
fn touches(frame: &RecordedFrame, pixel: Pixel, end: usize) -> Result<(Vec<Touch>, String), Damaged> {
    let image = &frame.images[pixel.image];
    let after = |patches: &[Patch], before| match patches.iter().find(|patch| patch.image == pixel.image) {
        Some(patch) => Ok(patch.pixel(pixel.x, pixel.y, image, &frame.blobs)?.unwrap_or(before)),
        None => Ok(before),
    };
    let (mut touches, mut value) = (Vec::new(), [0.0; 4]);
    for (index, step) in frame.steps[..end].iter().enumerate().filter(|(_, step)| step.targets.contains(&pixel.image)) {
        let before = after(&step.earlier, value)?;
        value = after(&step.patches, before)?;
        let fate = step.coverage.as_ref().map_or(Ok(NOT_COVERED), |own| own.at(pixel.x, pixel.y, &frame.blobs))?;
        let (what, has_passed) = match fate {
            _ if value.map(f32::to_bits) != before.map(f32::to_bits) => {
                (format!("{} -> {}", colour(before, image), colour(value, image)), true)
            }
            NOT_COVERED if !clears_colour(step) => continue,
            NOT_COVERED | PASSED => (format!("it stays {}", colour(value, image)), true),
            test => {
                let name =
                    step.coverage.as_ref().and_then(|own| own.tests.get(usize::from(test) - 1)).ok_or(Damaged)?;
                (format!("stopped by {name}"), false)
            }
        };
        touches.push(Touch { step: index, what, has_passed });
    }
    Ok((touches, colour(value, image)))
}

pub fn clears_colour(step: &Step) -> bool {
    step.act == Act::Clear && step.text.contains("GL_COLOR")
}

fn colour(value: [f32; 4], image: &Image) -> String {
    let value = if image.is_float { value } else { value.map(|part| (part * 255.0).round()) };
    format!("({})", text::numbers(&value, ", "))
}

//! Geometry that is so far from the origin that floats cannot place it to a pixel.

use super::grain::{Grain, step_at};
use super::picture::{Fault, Frame};
use crate::rules::Violation;
use crate::text::numbers;

rules! {
    "frame" for "gl*Draw*Arrays*", "gl*Draw*Elements*";

    CoarseFloats { coordinate: String, step: String, pixels: u32 } => "coarse-floats", Warning GL_NO_ERROR, "2.3.4", Thorough;
        says "this draw has coordinates of about {coordinate}, where floats lie {step} apart, which is {pixels} px on the screen";
        why "A float has about seven digits. When an object and the camera are both far from the origin, the vertices snap \
             to a coarse grid, and jitter as either moves.";
        fix "subtract the camera's position in doubles, and give GL only positions and translations relative to it";
}

/// Geometry that lies on the grid, or that never moves, looks right all the same. So it is a maybe.
pub fn coarse_floats(frame: &Frame) -> Option<Fault> {
    let mut grains = frame.draws().filter_map(|(step, drawing)| Some((step, drawing.grain?)));
    let (step, Grain { coordinate, pixels }) = grains.find(|(_, grain)| grain.pixels >= 1.0)?;
    let [coordinate, gap] = [coordinate, step_at(coordinate)].map(|length| numbers(&[length], ""));
    Some(
        step.fault(
            Violation::from(CoarseFloats { coordinate, step: gap, pixels: pixels.round() as u32 }).maybe_if(true),
        ),
    )
}

//! Whether it matters that a uniform was never set, from pictures of a draw with other values.

use super::colour::Fragments;
use crate::gl::{GlslType, Scalar, Shape};

/// What the value of zero does to a draw.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    None,
    /// That may be meant, as with an offset.
    Changes,
    /// With another value there would be something to see.
    Blanks,
}

/// The bits of a value to try: the identity for a matrix, and otherwise one that is neither 0 nor out of a usual range.
pub fn trial_value(glsl: GlslType) -> [u32; 16] {
    match (glsl.scalar, glsl.shape) {
        (Scalar::Float, Shape::Numbers { columns: 2.., rows }) => {
            std::array::from_fn(|index| f32::from(index.is_multiple_of(usize::from(rows) + 1)).to_bits())
        }
        (Scalar::Float, _) => std::array::from_fn(|index| [0.75_f32, 0.625, 0.375, 0.875][index % 4].to_bits()),
        _ => [1; 16],
    }
}

pub fn effect(glsl: GlslType, with_zero: &Fragments, with_other: &Fragments, is_blended: bool) -> Effect {
    let is_matrix = matches!(glsl.shape, Shape::Numbers { columns: 3.., .. });
    // With the identity in its place, the model may well be out of view.
    if is_matrix && with_zero.is_empty() {
        return Effect::Blanks;
    }
    if with_zero.0 == with_other.0 {
        return Effect::None;
    }
    // False and 0 are the usual ways to switch something off.
    let is_switch = glsl.scalar != Scalar::Float;
    let blanks = !is_switch && with_zero.is_blank(is_blended) && !with_other.is_blank(is_blended);
    if blanks { Effect::Blanks } else { Effect::Changes }
}

//! How finely floats can place a draw's vertices on the screen.

use crate::gl::Area;
use crate::rules::empty_draw::Matrix;

type Point = [f64; 4];

/// How far a vertex moves if one of its coordinates becomes the next float.
#[derive(Clone, Copy)]
pub struct Grain {
    pub(super) coordinate: f32,
    pub(super) pixels: f64,
}

impl Grain {
    /// That of the middle one among the vertices in view. `matrices` start with the one that is applied last.
    pub fn of(matrices: &[Matrix], positions: &[[f32; 4]], viewport: Area) -> Option<Self> {
        let of_vertex = |position: &[f32; 4]| Self::of_vertex(matrices, position.map(f64::from), viewport);
        let mut all: Vec<_> = positions.iter().filter_map(of_vertex).collect();
        all.sort_by(|one, other| one.pixels.total_cmp(&other.pixels));
        all.get(all.len().checked_sub(1)? / 2).copied()
    }

    /// The worst of those before each matrix: in the model's space, the world's and the camera's.
    fn of_vertex(matrices: &[Matrix], position: Point, viewport: Area) -> Option<Self> {
        let clip = transformed(matrices, position);
        (clip[3] > 0.0 && clip[..3].iter().all(|own| own.abs() <= clip[3])).then_some(())?;
        let mut grains = Vec::new();
        for left in 1..=matrices.len() {
            let point = transformed(&matrices[left..], position);
            for axis in 0..3 {
                let (coordinate, mut next) = (point[axis] as f32, point);
                next[axis] += f64::from(step_at(coordinate));
                let moved = transformed(&matrices[..left], next);
                let shift = |axis: usize, size: i32| {
                    (moved[axis] / moved[3] - clip[axis] / clip[3]).abs() * f64::from(size) / 2.0
                };
                grains.push(Self { coordinate, pixels: shift(0, viewport.width).max(shift(1, viewport.height)) });
            }
        }
        grains
            .into_iter()
            .filter(|grain| grain.pixels.is_finite())
            .max_by(|one, other| one.pixels.total_cmp(&other.pixels))
    }
}

pub(super) fn step_at(coordinate: f32) -> f32 {
    coordinate.abs().next_up() - coordinate.abs()
}

/// In doubles, so that it adds no error of its own.
fn transformed(matrices: &[Matrix], point: Point) -> Point {
    matrices.iter().rfold(point, |point, matrix| {
        std::array::from_fn(|row| {
            (0..4).map(|column| f64::from(matrix.columns[4 * column + row]) * point[column]).sum()
        })
    })
}

//! Matrices whose values show that they are not used as they were made to be.

use crate::rules::Violation;
use crate::rules::empty_draw::Matrix;
use crate::text::numbers;

rules! {
    "transform" for "gl*Draw*Arrays*", "gl*Draw*Elements*", "glDrawTransformFeedback*", "glBegin";

    Transposed { name: String, evidence: String } => "transposed", Warning GL_NO_ERROR, "7.6.1", Thorough;
        says "{name} seems to be transposed: {evidence}";
        why "GL reads a matrix column by column, and `matrix * vector` takes the translation from the last column. GLM \
             stores matrices that way. NumPy, and arrays that are written out row by row, do not.";
        fix "change the transpose argument of glUniformMatrix4fv, or the side on which the shader multiplies";

    Order { projection: String, other: String } => "order", Warning GL_NO_ERROR, "13.7", Thorough;
        says "the matrices are multiplied in the wrong order: the projection, {projection}, is applied before {other}";
        why "The matrix next to the vector is applied first. Moving and turning must come before the perspective.";
        fix "write projection * view * model * position, and check that each uniform gets its own matrix";

    Direction { name: String } => "w-of-zero", Warning GL_NO_ERROR, "13.7", Thorough;
        says "the position is given a w of 0, so the translation of {name} is lost";
        why "A vector with a w of 0 is a direction. It lies infinitely far away, beyond the far plane.";
        fix "write vec4(position, 1.0)";

    NearPlane { name: String } => "near-plane", Warning GL_NO_ERROR, "13.8.1", Thorough;
        says "{name} is a perspective with a near plane of 0, which gives every fragment the same depth";
        why "Depth is computed from near / distance. With a near plane of 0 it is always 1, so the depth test cannot \
             tell what is in front.";
        fix "put the near plane as far out as the scene allows, such as at 0.1";
}

/// What gives a draw its positions.
pub struct Chain {
    /// From the one that is applied last. Each is laid out for a vector on its right.
    pub matrices: Vec<Matrix>,
    pub is_direction: bool,
    /// `GL_DEPTH_TEST` is on.
    pub tests_depth: bool,
    /// `GL_DEPTH_CLAMP` is on.
    pub is_clamped: bool,
}

type Rows = [[f32; 4]; 4];

fn rows(matrix: &Matrix) -> Rows {
    std::array::from_fn(|row| std::array::from_fn(|column| matrix.columns[4 * column + row]))
}

fn transposed(rows: Rows) -> Rows {
    std::array::from_fn(|row| std::array::from_fn(|column| rows[column][row]))
}

fn is_perspective([x, y, z, w]: Rows) -> bool {
    let zeros = [x[1], x[3], y[0], y[3], z[0], z[1], w[0], w[1], w[3]];
    zeros == [0.0; 9] && w[2].abs() == 1.0 && x[0] != 0.0 && y[1] != 0.0
}

fn dot(a: [f32; 4], b: [f32; 4]) -> f64 {
    (0..3).map(|axis| f64::from(a[axis]) * f64::from(b[axis])).sum()
}

/// In a perspective, even after a view and a model, z is a multiple of w plus a constant.
fn has_perspective_depth([.., z, w]: Rows) -> bool {
    dot(w, w) > 0.0 && dot(z, w).powi(2) >= 0.999_999 * dot(z, z) * dot(w, w)
}

/// How a perspective turns distance into depth: z is `slope` times w, plus `offset`.
#[derive(Clone, Copy)]
pub struct Perspective {
    slope: f64,
    offset: f64,
}

impl Perspective {
    /// `None` for a matrix that is no perspective, nor the product of one with a view and a model.
    pub fn of(matrix: &Matrix) -> Option<Self> {
        let [.., z, w] = Some(rows(matrix)).filter(|rows| has_perspective_depth(*rows))?;
        let slope = dot(z, w) / dot(w, w);
        Some(Self { slope, offset: f64::from(z[3]) - slope * f64::from(w[3]) }).filter(|own| own.offset.is_normal())
    }

    pub fn is_like(self, other: Self) -> bool {
        (self.offset / other.offset - 1.0).abs() < 0.1
    }

    pub fn distance(self, depth: f32) -> f64 {
        self.offset / (2.0 * f64::from(depth) - 1.0 - self.slope)
    }

    /// How far it is from there to the next value of a depth buffer.
    pub fn depth_step(self, distance: f64, bits: i32) -> f64 {
        2.0 * distance * distance / (self.offset.abs() * 2.0_f64.powi(bits))
    }
}

/// The violation, and the place in the chain of the matrix at fault.
pub fn check(chain: &Chain) -> Option<(Violation, usize)> {
    let all: Vec<_> = chain.matrices.iter().map(rows).collect();
    all.as_flattened().as_flattened().iter().all(|value| value.is_finite()).then_some(())?;
    let name = |index: usize| chain.matrices[index].name.clone();
    let has_perspective = all.iter().any(|own| is_perspective(*own) || is_perspective(transposed(*own)));
    let transposes =
        all.iter().enumerate().filter_map(|(index, own)| Some((index, transposition(*own, has_perspective)?)));
    if let Some((index, (evidence, is_sure))) = transposes.min_by_key(|(_, (_, is_sure))| !is_sure) {
        return Some((Violation::from(Transposed { name: name(index), evidence }).maybe_if(!is_sure), index));
    }
    let projection = all.iter().position(|own| is_perspective(*own))?;
    // What rightly follows a projection flips, turns or shifts the picture, or maps its depth to another range.
    let moves_in_depth = |[x, y, z, _]: &Rows| [x[2], y[2], z[0], z[1]] != [0.0; 4] || z[3].abs() > 1.0;
    if let Some(later) = all[..projection].iter().position(|own| own[3] == [0.0, 0.0, 0.0, 1.0] && moves_in_depth(own))
    {
        return Some((Order { projection: name(projection), other: name(later) }.into(), projection));
    }
    let [.., z, w] = all[projection];
    if z[3] == 0.0 && z[2] == w[2] && chain.tests_depth {
        // A sky is given that depth on purpose, and its view has no translation.
        let may_be_sky = all.len() > 1 && !all.iter().any(|own| own[2][3] != 0.0);
        return Some((Violation::from(NearPlane { name: name(projection) }).maybe_if(may_be_sky), projection));
    }
    // A direction is in view if the far plane is infinitely far, or does not clip.
    let is_beyond_far_plane = z[2] * w[2] > 1.0 && !chain.is_clamped;
    let moved = (projection + 1..all.len()).find(|&index| all[index][..3].iter().any(|row| row[3] != 0.0))?;
    (chain.is_direction && is_beyond_far_plane).then(|| (Direction { name: name(moved) }.into(), moved))
}

/// Gives a [`Transposed`] the fix that fits. `transposes` is the argument of the call that set the matrix, if one did.
pub fn with_way_back(violation: Violation, is_reversed: bool, transposes: Option<bool>) -> Violation {
    violation.with_help(match (is_reversed, transposes) {
        (true, _) => "the shader has the vector on the left, which transposes the matrix; write matrix * vector",
        (false, Some(true)) => "pass GL_FALSE as the transpose argument of glUniformMatrix4fv",
        (false, Some(false)) => {
            "the matrix is stored row by row: transpose it, or pass GL_TRUE as the transpose argument"
        }
        (false, None) => "transpose the matrix before GL gets it, which reads it column by column",
    })
}

/// What shows it, and whether no matrix that is meant looks like that.
fn transposition(own: Rows, has_perspective: bool) -> Option<(String, bool)> {
    let (other, [x, y, z, w]) = (transposed(own), own);
    if is_perspective(other) && !is_perspective(own) {
        return Some((format!("it is a perspective whose {} is in the last column, and not the last row", z[3]), true));
    }
    let volume =
        x[0] * (y[1] * z[2] - y[2] * z[1]) - x[1] * (y[0] * z[2] - y[2] * z[0]) + x[2] * (y[0] * z[1] - y[1] * z[0]);
    let largest = w[..3].iter().fold(0.0_f32, |largest, value| largest.max(value.abs()));
    // A slight perspective, as in CSS, has small numbers there. One that flattens a shadow has no volume.
    if other[3] == [0.0, 0.0, 0.0, 1.0] && largest >= 0.1 && volume != 0.0 {
        let is_sure = has_perspective || w[0].abs().max(w[1].abs()) >= 1.0;
        return Some((
            format!("its translation, ({}), is in the last row, and not the last column", numbers(&w[..3], ", ")),
            is_sure,
        ));
    }
    let is_product = w[3] != 0.0 && other[3][..3] != [0.0; 3] && w[..3] != [0.0; 3] && volume != 0.0;
    (is_product && has_perspective_depth(other) && !has_perspective_depth(own))
        .then(|| ("its last two columns are what the last two rows of a perspective would be".into(), true))
}

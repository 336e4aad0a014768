//! Where a draw's geometry landed beside the view volume, as SVG.

use glvet_core::picture::Geometry;

const MAX_VERTICES: usize = 192;
/// In pixels, from the middle to the edge of a figure, less its margin.
const REACH: f32 = 78.0;

struct View {
    caption: &'static str,
    /// What the top and the bottom of the view volume are called.
    ends: [&'static str; 2],
    volume: &'static [[f32; 2]],
    place: fn([f32; 4]) -> Option<[f32; 2]>,
}

const BOX: &[[f32; 2]] = &[[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];

const VIEWS: [View; 3] = [
    View {
        caption: "The geometry and the view volume, from the camera",
        ends: ["top", "bottom"],
        volume: BOX,
        place: |[x, y, _, w]| (w > 0.0).then(|| [x / w, y / w]),
    },
    View {
        caption: "The geometry and the view volume, from above",
        ends: ["far", "near"],
        volume: BOX,
        place: |[x, _, z, w]| (w > 0.0).then(|| [x / w, z / w]),
    },
    View {
        caption: "The geometry behind the camera, and the view volume, from above",
        ends: ["ahead", "camera"],
        volume: &[[0.0, 0.0], [1.0, 1.0], [-1.0, 1.0]],
        place: |[x, _, _, w]| (w <= 0.0).then_some([x, w]),
    },
];

pub fn figures(geometry: &Geometry) -> String {
    VIEWS.iter().filter_map(|view| figure(view, geometry)).collect()
}

/// Outside the view volume the scale is logarithmic, so that what is far off leaves it in sight.
fn squeezed(value: f32) -> f32 {
    if value.abs() <= 1.0 { value } else { value.signum() * (1.0 + value.abs().min(1e6).log10()) }
}

fn figure(view: &View, geometry: &Geometry) -> Option<String> {
    let positions = &geometry.positions[..geometry.positions.len().min(MAX_VERTICES)];
    let place = |position: &[f32; 4]| (view.place)(*position).filter(|point| !point.iter().any(|value| value.is_nan()));
    let shape = |primitive: &[[f32; 4]]| primitive.iter().filter_map(place).map(|point| point.map(squeezed)).collect();
    let shapes: Vec<Vec<_>> = positions.chunks(geometry.corners.clamp(1, 3)).map(shape).collect();
    let farthest = shapes.iter().flatten().flatten().map(|value| value.abs()).reduce(f32::max)?;
    let scale = REACH / farthest.max(1.0);
    let points = |shape: &[[f32; 2]]| {
        shape.iter().map(|[x, y]| format!("{:.1},{:.1} ", x * scale, -y * scale)).collect::<String>()
    };

    let mut svg = format!("<polygon class=\"volume\" points=\"{}\"/>", points(view.volume));
    for shape in shapes.iter().filter(|shape| !shape.is_empty()) {
        // With its first corner twice, even a single point leaves a dot.
        svg += &format!("<polygon points=\"{}{}\"/>", points(shape), points(&shape[..1]));
    }
    let ([top, bottom], caption) = (view.ends, view.caption);
    let (above, below) = (-scale - 4.0, 12.0 - view.volume[0][1] * scale);
    svg += &format!("<text y=\"{above:.0}\">{top}</text><text y=\"{below:.0}\">{bottom}</text>");
    let remark = if farthest > 1.0 { "; not to scale outside it" } else { "" };
    Some(format!(
        "<figure><svg viewBox=\"-96 -96 192 192\" role=\"img\">{svg}</svg><figcaption>{caption}{remark}</figcaption></figure>"
    ))
}

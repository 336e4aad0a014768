//! What the clip positions of a draw say about why it covers no pixel.

use super::causes::{BehindCamera, Clipped, Degenerate, NotANumber, TooSmall};
use super::state::{DrawState, Loss};
use crate::picture::Geometry;
use crate::text::{either, numbers, range_of};

pub type Position = [f32; 4];

/// What came out of the vertex shader, one primitive after another.
pub struct Captured {
    pub positions: Vec<Position>,
    /// The name of the input that seems to be the position, its components, and its value at each vertex.
    pub input: Option<(String, usize, Vec<Position>)>,
    pub corners: usize,
    /// There was no room for the rest.
    pub is_partial: bool,
    /// The near plane is at this many times w: -1, or 0 after `glClipControl`.
    pub near: f32,
    /// `GL_DEPTH_CLAMP` is on, so neither the near nor the far plane clips.
    pub is_clamped: bool,
}

const PLANES: [(&str, &str); 6] = [
    ("left", "x < -w"),
    ("right", "x > w"),
    ("bottom", "y < -w"),
    ("top", "y > w"),
    ("near", "z < -w"),
    ("far", "z > w"),
];

impl Captured {
    fn primitives(&self) -> impl Iterator<Item = &[Position]> + Clone {
        self.positions.chunks_exact(self.corners)
    }

    fn finite(&self) -> impl Iterator<Item = &[Position]> + Clone {
        self.primitives().filter(|primitive| primitive.iter().flatten().all(|value| value.is_finite()))
    }

    /// A bit for each of [`PLANES`] that has all of the primitive on its outer side.
    fn planes_outside(&self, primitive: &[Position]) -> u8 {
        let outside = |&[x, y, z, w]: &Position| {
            let depth = if self.is_clamped { [false; 2] } else { [z < self.near * w, z > w] };
            let sides = [x < -w, x > w, y < -w, y > w, depth[0], depth[1]];
            sides.iter().rev().fold(0, |bits, &is_outside| bits << 1 | u8::from(is_outside))
        };
        primitive.iter().fold(u8::MAX, |bits, position| bits & outside(position))
    }

    /// For a draw that covers no pixel with all tests off. `None` if the positions do not explain that.
    pub fn loss(&self, state: &DrawState) -> Option<Loss> {
        if self.is_partial || self.primitives().next().is_none() {
            return None;
        }
        let Some(first) = self.finite().next().map(|primitive| primitive[0]) else {
            return Some(Loss::new(NotANumber {}));
        };
        let vertices = || self.finite().flatten();
        let is_one_point = vertices().all(|position| *position == first);
        if is_one_point && (self.corners > 1 || first == [0.0; 4]) {
            let problem = format!("every vertex has the same clip position, ({})", numbers(&first, ", "));
            return Some(Loss::new(Degenerate { problem }));
        }
        if vertices().all(|position| position[3] <= 0.0) {
            let hint = vertices().all(|position| position[3] == 0.0).then(|| {
                "a w of 0 is that of a direction; write a position as vec4(p, 1.0), and not vec4(p, 0.0)".into()
            });
            return Some(
                Loss::new(BehindCamera { w: range_of(vertices().map(|position| position[3]))? }).with_notes(hint),
            );
        }
        let in_view = self.finite().filter(|primitive| self.planes_outside(primitive) == 0);
        if in_view.clone().next().is_none() {
            return Some(Loss::new(Clipped { place: self.place_outside() }));
        }
        if in_view.clone().all(has_no_extent) {
            let lacks = if self.corners == 2 { "line has any length" } else { "triangle has any area on the screen" };
            return Some(Loss::new(Degenerate { problem: format!("no {lacks}") }));
        }
        let boxes: Vec<_> = in_view.map(|primitive| window_box(primitive, state)).collect::<Option<_>>()?;
        let size = [state.target.width, state.target.height].map(|side| side as f32);
        if boxes.iter().all(|[low, high]| (0..2).any(|axis| high[axis] <= 0.0 || low[axis] >= size[axis])) {
            return Some(state.viewport_loss(format!("puts every primitive outside {}", state.target_name())));
        }
        let spans = boxes.iter().map(|[low, high]| [high[0] - low[0], high[1] - low[1]]);
        let largest = spans.clone().max_by(|a, b| (a[0] * a[1]).total_cmp(&(b[0] * b[1])))?;
        let is_small = spans.clone().all(|[width, height]| width.min(height) < 2.0);
        // Any scene has details that are too small to see.
        is_small.then(|| Loss::new(TooSmall { size: numbers(&largest, " by ") }).weak_if(true))
    }

    fn place_outside(&self) -> String {
        let each = self.finite().map(|primitive| self.planes_outside(primitive));
        let (common, any) = each.fold((u8::MAX, 0), |(common, any), bits| (common & bits, any | bits));
        let planes = |bits: u8| PLANES.iter().enumerate().filter(move |(index, _)| bits >> index & 1 != 0);
        match planes(common).next_back() {
            Some((4, (name, _))) if self.near == 0.0 => format!("past the {name} clip plane (z < 0)"),
            Some((_, (name, condition))) => format!("past the {name} clip plane ({condition})"),
            None => format!("past the {} clip plane", either(planes(any).map(|(_, (name, _))| name))),
        }
    }

    /// The first vertices, in words.
    pub fn note(&self) -> Option<String> {
        let listed = |values: &[Position], components: usize| {
            let each = values.iter().take(3).map(|value| format!("({})", numbers(&value[..components], ", ")));
            each.collect::<Vec<_>>().join(" ")
        };
        let input = self
            .input
            .iter()
            .map(|(name, components, values)| format!("{name} = {}, and ", listed(values, *components)));
        let input: String = input.collect();
        self.positions
            .first()
            .map(|_| format!("the first vertices have {input}gl_Position = {}", listed(&self.positions, 4)))
    }

    /// The depths of the vertices in the window, for the depth range `[near, far]`.
    pub fn depths(&self, [near, far]: [f32; 2]) -> Option<String> {
        let lowest = self.near;
        let in_view = self.finite().filter(|primitive| self.planes_outside(primitive) == 0).flatten();
        let unit =
            in_view.filter(|[.., w]| *w > 0.0).map(|[.., z, w]| ((z / w - lowest) / (1.0 - lowest)).clamp(0.0, 1.0));
        range_of(unit.map(|unit| near + (far - near) * unit))
    }

    /// A few primitives from all over the draw, for the diagram.
    pub fn sample(&self) -> Option<Geometry> {
        const MAX_PRIMITIVES: usize = 64;
        let step = self.finite().count().div_ceil(MAX_PRIMITIVES);
        let positions = || self.finite().step_by(step).flatten().copied().collect();
        (step > 0).then(|| Geometry { corners: self.corners, positions: positions() })
    }
}

fn has_no_extent(primitive: &[Position]) -> bool {
    let flat = |&[x, y, _, w]: &Position| [x, y, w].map(f64::from);
    match primitive {
        [a, b] => {
            let (a, b) = (flat(a), flat(b));
            a[0] * b[2] == b[0] * a[2] && a[1] * b[2] == b[1] * a[2]
        }
        [a, b, c] => {
            let (a, b, c) = (flat(a), flat(b), flat(c));
            let minor = |i: usize, j: usize| b[i] * c[j] - b[j] * c[i];
            a[0] * minor(1, 2) - a[1] * minor(0, 2) + a[2] * minor(0, 1) == 0.0
        }
        _ => false,
    }
}

/// The lowest and the highest corner in pixels. `None` if the primitive reaches behind the camera.
fn window_box(primitive: &[Position], DrawState { viewport, .. }: &DrawState) -> Option<[[f32; 2]; 2]> {
    let (mut low, mut high) = ([f32::INFINITY; 2], [f32::NEG_INFINITY; 2]);
    for position in primitive {
        let w = Some(position[3]).filter(|&w| w > 0.0)?;
        for (axis, (start, length)) in
            [(viewport.x, viewport.width), (viewport.y, viewport.height)].into_iter().enumerate()
        {
            let pixel = start as f32 + (position[axis] / w + 1.0) / 2.0 * length as f32;
            (low[axis], high[axis]) = (low[axis].min(pixel), high[axis].max(pixel));
        }
    }
    Some([low, high])
}

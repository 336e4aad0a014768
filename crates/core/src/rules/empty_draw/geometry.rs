//! What the clip positions of a draw say about why it covers no pixel.

use super::causes::{BehindCamera, Clipped, Degenerate, NotANumber, TooSmall};
use super::clipping::clipped;
use super::state::{DrawState, Loss};
use crate::picture::{Geometry, Table};
use crate::rules::Violation;
use crate::text::{Extremes, either, numbers};

pub use super::clipping::Position;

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

    /// To each of [`PLANES`]; negative on its outer side.
    fn distances(&self, &[x, y, z, w]: &Position) -> [f32; 6] {
        let depth = if self.is_clamped { [w; 2] } else { [z - self.near * w, w - z] };
        [w + x, w - x, w + y, w - y, depth[0], depth[1]]
    }

    /// A bit for each of [`PLANES`] that has all of the primitive on its outer side.
    fn planes_outside(&self, primitive: &[Position]) -> u8 {
        let outside = |position| {
            self.distances(position).iter().rev().fold(0, |bits, &distance| bits << 1 | u8::from(distance < 0.0))
        };
        primitive.iter().fold(u8::MAX, |bits, position| bits & outside(position))
    }

    /// For a draw that covers no pixel with all tests off. `None` if the positions do not explain that.
    pub fn loss(&self, state: &DrawState) -> Option<Loss> {
        self.primitives().next()?;
        let loss = self.loss_of_all(state)?;
        let captured = self.primitives().count();
        Some(loss.with_notes(self.is_partial.then(|| format!("only its first {captured} primitives were looked at"))))
    }

    fn loss_of_all(&self, state: &DrawState) -> Option<Loss> {
        let Some(first) = self.finite().next().map(|primitive| primitive[0]) else {
            return Some(Loss::new(NotANumber {}));
        };
        let vertices = || self.finite().flatten();
        let is_one_point = vertices().all(|position| *position == first);
        if is_one_point && (self.corners > 1 || first == [0.0; 4]) {
            let problem = format!("every vertex has the same clip position, ({})", numbers(&first, ", "));
            return Some(self.degenerate(problem));
        }
        if vertices().all(|position| position[3] <= 0.0) {
            let w = Extremes::of(vertices().map(|position| position[3]))?;
            let help = match w.0 {
                0.0 => "a w of 0 is that of a direction; write a position as vec4(p, 1.0), and not vec4(p, 0.0)",
                _ => "the camera looks down negative z: move the model there, or turn the camera round",
            };
            return Some(Loss::new(Violation::from(BehindCamera { w: w.to_string() }).with_help(help)));
        }
        let parts = self.finite().map(|primitive| (primitive, clipped(primitive, |position| self.distances(position))));
        let in_view: Vec<_> = parts.filter(|(_, part)| part.iter().any(|position| position[3] > 0.0)).collect();
        if in_view.is_empty() {
            return Some(Loss::new(Clipped { place: self.place_outside() }));
        }
        if in_view.iter().all(|(primitive, _)| has_no_extent(primitive)) {
            let lacks = if self.corners == 2 { "line has any length" } else { "triangle has any area on the screen" };
            return Some(self.degenerate(format!("no {lacks}")));
        }
        let with_extent = in_view.iter().filter(|(primitive, _)| !has_no_extent(primitive));
        let boxes: Vec<_> = with_extent.map(|(_, part)| window_box(part, state)).collect();
        let size = [state.target.width, state.target.height].map(|side| side as f32);
        if boxes.iter().all(|[low, high]| (0..2).any(|axis| high[axis] <= 0.0 || low[axis] >= size[axis])) {
            return Some(state.viewport_loss(format!("puts every primitive outside {}", state.target_name())));
        }
        let spans = boxes.iter().map(|[low, high]| [high[0] - low[0], high[1] - low[1]]);
        let largest = spans.max_by(|a, b| (a[0] * a[1]).total_cmp(&(b[0] * b[1])))?;
        // Any scene has details that are too small or too thin to see.
        Some(Loss::new(TooSmall { size: numbers(&largest, " by ") }).weak_if(true))
    }

    fn degenerate(&self, problem: String) -> Loss {
        let violation = Violation::from(Degenerate { problem });
        Loss::new(match &self.input {
            Some((name, _, values)) if values.iter().all(|value| *value == values[0]) => violation.with_help(format!(
                "{name} is the same at every vertex: check that its array is enabled and has its data"
            )),
            _ => violation,
        })
    }

    fn place_outside(&self) -> String {
        let each = self.finite().map(|primitive| self.planes_outside(primitive));
        let (common, any) = each.fold((u8::MAX, 0), |(common, any), bits| (common & bits, any | bits));
        let planes = |bits: u8| PLANES.iter().enumerate().filter(move |(index, _)| bits >> index & 1 != 0);
        match planes(common).next_back() {
            Some((4, (name, _))) if self.near == 0.0 => format!("past the {name} clip plane (z < 0)"),
            Some((_, (name, condition))) => format!("past the {name} clip plane ({condition})"),
            None if any == 0 => "outside the view, past one of its edges".into(),
            None => format!("past the {} clip plane", either(planes(any).map(|(_, (name, _))| name))),
        }
    }

    /// The first vertices, in words and as a table.
    pub fn exhibit(&self) -> Option<(String, Table)> {
        const IN_WORDS: usize = 3;
        const IN_TABLE: usize = 6;
        self.positions.first()?;
        let input = self.input.iter().map(|(name, components, values)| (name.as_str(), *components, values));
        let columns: Vec<_> = input.chain([("gl_Position", 4, &self.positions)]).collect();
        let cell = |components: usize, value: &Position| format!("({})", numbers(&value[..components], ", "));
        let listed = |(name, components, values): &(&str, usize, &Vec<Position>)| {
            let each: Vec<_> = values.iter().take(IN_WORDS).map(|value| cell(*components, value)).collect();
            format!("{name} = {}", each.join(" "))
        };
        let words =
            format!("the first vertices have {}", columns.iter().map(listed).collect::<Vec<_>>().join(", and "));
        let row = |index| {
            columns.iter().filter_map(|(_, components, values)| Some(cell(*components, values.get(index)?))).collect()
        };
        let headings = columns.iter().map(|(name, ..)| (*name).into()).collect();
        let rows = (0..self.positions.len().min(IN_TABLE)).map(row).collect();
        Some((words, Table { caption: "The first vertices".into(), note: 0, headings, rows }))
    }

    /// The depths of the vertices in the window, for the depth range `[near, far]`.
    pub fn depths(&self, [near, far]: [f32; 2]) -> Option<Extremes> {
        let lowest = self.near;
        let in_view = self.finite().filter(|primitive| self.planes_outside(primitive) == 0).flatten();
        let unit =
            in_view.filter(|[.., w]| *w > 0.0).map(|[.., z, w]| ((z / w - lowest) / (1.0 - lowest)).clamp(0.0, 1.0));
        Extremes::of(unit.map(|unit| near + (far - near) * unit))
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

/// The lowest and the highest corner in pixels, of a primitive that has been clipped.
fn window_box(primitive: &[Position], DrawState { viewport, .. }: &DrawState) -> [[f32; 2]; 2] {
    let (mut low, mut high) = ([f32::INFINITY; 2], [f32::NEG_INFINITY; 2]);
    for position @ &[.., w] in primitive.iter().filter(|position| position[3] > 0.0) {
        for (axis, (start, length)) in
            [(viewport.x, viewport.width), (viewport.y, viewport.height)].into_iter().enumerate()
        {
            let pixel = start as f32 + (position[axis] / w + 1.0) / 2.0 * length as f32;
            (low[axis], high[axis]) = (low[axis].min(pixel), high[axis].max(pixel));
        }
    }
    [low, high]
}

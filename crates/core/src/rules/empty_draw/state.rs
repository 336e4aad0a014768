//! The state of a draw, and the losses that show in it alone.

use super::causes::{
    BehindCamera, Clipped, Culled, DepthTest, Scissor, StencilTest, TooFewVertices, Viewport, WriteMasks,
};
use super::role::Setter;
use crate::gl::enums::*;
use crate::gl::{Area, Encoding, Enum};
use crate::picture::Table;
use crate::rules::Violation;
use crate::rules::draw::arguments::MODES;
use crate::rules::draw::stages::plain_primitive;
use crate::text::{counted, numbers};

/// Why a draw changed nothing.
pub struct Loss {
    pub violation: Violation,
    /// The state at fault, with what to call it.
    pub setters: Vec<(Setter, String)>,
    pub vertices: Option<(String, Table)>,
    pub matrices: Vec<Matrix>,
    /// Correct programs do this too, so it counts only if nothing at all can be seen.
    pub is_weak: bool,
}

impl Loss {
    pub fn new(violation: impl Into<Violation>) -> Self {
        Self { violation: violation.into(), setters: Vec::new(), vertices: None, matrices: Vec::new(), is_weak: false }
    }

    pub fn set_by(mut self, setter: Setter, what: &str) -> Self {
        self.setters.push((setter, format!("{what} was set")));
        self
    }

    pub fn enabled_by(mut self, capability: u32) -> Self {
        self.setters.push((Setter::Switch(capability), format!("{} was enabled", Enum(capability))));
        self
    }

    /// Those that the vertex shader reads. One of them may be the plain cause.
    pub fn with_matrices(self, matrices: Vec<Matrix>) -> Self {
        let is_nan = |matrix: &&Matrix| matrix.columns.iter().any(|value| !value.is_finite());
        let is_zero = |matrix: &&Matrix| matrix.columns[..12] == [0.0; 12];
        let help = match (matrices.iter().find(is_nan), matrices.iter().find(is_zero)) {
            (Some(Matrix { name, .. }), _) => Some(format!(
                "{name} has a number that is NaN or infinite: look for a division by zero, as by an aspect ratio of 0"
            )),
            (_, Some(Matrix { name, .. })) => {
                Some(format!("{name} scales everything to one point: start it from the identity"))
            }
            _ => None,
        };
        let violation = if let Some(help) = help { self.violation.with_help(help) } else { self.violation };
        Self { violation, matrices, ..self }
    }

    /// Whether an object that is only out of view for now, or behind another, is lost in this way.
    pub fn may_be_hidden(&self) -> bool {
        let ways = [&Clipped, &BehindCamera, &Scissor, &StencilTest, &DepthTest];
        ways.iter().any(|way| way.id == self.violation.rule().id)
    }

    pub fn weak_if(self, is_weak: bool) -> Self {
        Self { is_weak: self.is_weak || is_weak, ..self }
    }

    pub fn with_notes(self, notes: impl IntoIterator<Item = String>) -> Self {
        Self { violation: self.violation.with_notes(notes), ..self }
    }
}

/// One that the vertex shader reads.
pub struct Matrix {
    pub name: String,
    pub columns: [f32; 16],
    pub setter: Option<Setter>,
}

impl Matrix {
    /// Its values in words and as a table, with the call that set it.
    pub fn exhibit(&self, set_by: Option<String>) -> (String, Table) {
        let row = |row: usize| Vec::from([0, 4, 8, 12].map(|column| numbers(&[self.columns[column + row]], "")));
        let (rows, origin) =
            (Vec::from([0, 1, 2, 3].map(row)), set_by.map(|call| format!(", set by {call}")).unwrap_or_default());
        let listed: Vec<_> = rows.iter().map(|row| format!("({})", row.join(", "))).collect();
        let words = format!("{} has the rows {}{origin}", self.name, listed.join(" "));
        (words, Table { caption: format!("{}{origin}", self.name), note: 0, headings: Vec::new(), rows })
    }
}

/// A draw buffer that has an image.
pub struct ColorTarget {
    pub buffer: u32,
    pub mask: [bool; 4],
    /// `None` if it cannot be read exactly.
    pub encoding: Option<Encoding>,
}

/// The vertices of one primitive of this mode, as it is rasterised.
pub fn corners(mode: u32) -> usize {
    match plain_primitive(mode) {
        GL_POINTS => 1,
        GL_LINES => 2,
        _ => 3,
    }
}

pub struct DrawState {
    pub mode: u32,
    /// Those of its longest run, where the call itself gives them.
    pub vertices: Option<i32>,
    pub is_one_run: bool,
    /// It has no indices, and is not indirect.
    pub has_plain_vertices: bool,
    pub instances: i32,
    pub framebuffer: u32,
    /// All of the framebuffer.
    pub target: Area,
    pub viewport: Area,
    pub scissor: Option<Area>,
    pub colors: Vec<ColorTarget>,
    /// No image has several samples or layers.
    pub is_readable: bool,
    pub has_depth: bool,
    pub writes_depth: bool,
    pub writes_stencil: bool,
}

impl DrawState {
    /// More than the draw can give, within reason. Strips come out as separate primitives.
    pub fn room_for_vertices(&self, is_amplified: bool) -> usize {
        const MOST: usize = 1 << 20;
        let given = self.vertices.filter(|_| self.is_one_run && !is_amplified);
        given.map_or(MOST, |given| ((given as usize).saturating_mul(3 * self.instances as usize) + 6).min(MOST))
    }

    /// Such a draw can do its work with fragments that fail, and with changes that cancel out.
    pub fn is_for_stencil(&self) -> bool {
        self.writes_stencil && self.written_colors().next().is_none()
    }

    /// Where the draw can write.
    pub fn reach(&self) -> Area {
        self.target.within(self.viewport).within(self.scissor.unwrap_or(self.target))
    }

    pub fn written_colors(&self) -> impl Iterator<Item = &ColorTarget> {
        self.colors.iter().filter(|target| target.mask.contains(&true))
    }

    pub fn target_name(&self) -> String {
        let Area { width, height, .. } = self.target;
        match self.framebuffer {
            0 => format!("the window, which is {width}x{height}"),
            name => format!("framebuffer {name}, which is {width}x{height}"),
        }
    }

    /// What needs no measuring.
    pub fn plain_loss(&self) -> Option<Loss> {
        self.too_few_vertices().or_else(|| self.off_target()).or_else(|| self.writes_nothing())
    }

    fn too_few_vertices(&self) -> Option<Loss> {
        let needed = match self.mode {
            GL_QUADS | GL_QUAD_STRIP | GL_LINES_ADJACENCY | GL_LINE_STRIP_ADJACENCY => 4,
            GL_TRIANGLES_ADJACENCY | GL_TRIANGLE_STRIP_ADJACENCY => 6,
            GL_PATCHES => 1,
            _ => corners(self.mode) as i32,
        };
        if self.instances == 0 {
            return Some(Loss::new(TooFewVertices { problem: "the draw has 0 instances".into() }).weak_if(true));
        }
        let given = self.vertices.filter(|&given| given < needed)?;
        let vertices = if given == 1 { "1 vertex".into() } else { format!("{given} vertices") };
        let problem = format!("the draw has {vertices}, but {} needs at least {needed}", MODES.name_of(self.mode));
        Some(Loss::new(TooFewVertices { problem }).weak_if(given == 0))
    }

    fn off_target(&self) -> Option<Loss> {
        let problem = |area: Area| match area.pixels() {
            0 => Some("is empty".into()),
            _ => (area.within(self.target).pixels() == 0).then(|| format!("lies outside {}", self.target_name())),
        };
        if let Some(problem) = problem(self.viewport) {
            return Some(self.viewport_loss(problem));
        }
        let apart = || (self.reach().pixels() == 0).then(|| format!("lies outside the viewport, {}", self.viewport));
        self.scissor_loss(problem(self.scissor?).or_else(apart)?)
    }

    pub fn viewport_loss(&self, problem: String) -> Loss {
        Loss::new(Viewport { viewport: self.viewport, problem }).set_by(Setter::Viewport, "the viewport")
    }

    pub fn scissor_loss(&self, problem: String) -> Option<Loss> {
        let loss = Loss::new(Scissor { scissor: self.scissor?, problem });
        Some(loss.enabled_by(GL_SCISSOR_TEST).set_by(Setter::Scissor, "the box"))
    }

    fn writes_nothing(&self) -> Option<Loss> {
        if self.written_colors().next().is_some() || self.writes_depth || self.writes_stencil {
            return None;
        }
        let colour = match self.colors.len() {
            0 => "no draw buffer has a colour image".into(),
            1 => "glColorMask has switched all colour off".into(),
            count => format!("glColorMask has switched all colour off for {}", counted(count as u64, "draw buffer")),
        };
        let mut loss = Loss::new(WriteMasks { problem: format!("{colour}, and neither depth nor stencil is written") });
        if !self.colors.is_empty() {
            loss = loss.set_by(Setter::ColorMask, "the colour mask");
        } else if self.has_depth {
            loss =
                loss.set_by(Setter::Switch(GL_DEPTH_TEST), "GL_DEPTH_TEST").set_by(Setter::DepthMask, "the depth mask");
        }
        Some(loss)
    }
}

impl Loss {
    pub fn culled(face: u32, front: u32) -> Self {
        let is_clockwise = (face == GL_FRONT) == (front == GL_CW);
        let winding = if is_clockwise { "clockwise" } else { "counter-clockwise" };
        let side = if face == GL_FRONT { "front" } else { "back" };
        let problem = match face {
            GL_FRONT_AND_BACK => "glCullFace is GL_FRONT_AND_BACK".into(),
            _ => format!(
                "it is {winding} on the screen, which is a {side} face with {}, and {side} faces are culled",
                Enum(front)
            ),
        };
        let loss = Self::new(Culled { problem }).enabled_by(GL_CULL_FACE);
        loss.set_by(Setter::FrontFace, "the front face").set_by(Setter::CullFace, "the face to cull")
    }
}

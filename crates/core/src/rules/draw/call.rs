//! The commands that draw.

use super::indirect::Indirect;
use super::{DrawFacts, sources, stages};
use crate::gl::enums::*;
use crate::gl::{Device, Feature, Limit, ObjectKind};
use crate::rules::context::argument::{bad_enum, below, must_be, not_negative, one_of};
use crate::rules::context::name;
use crate::rules::framebuffer::framebuffer_incomplete::DRAWS;
use crate::rules::{Amend, Check, Checked, Choices, Lack, Violation, early, ensure, known};

rules! {
    "draw" for "gl*Draw*Arrays*", "gl*Draw*Elements*", "glDrawTransformFeedback*", "glBegin";

    MissingMode { mode: String, context: String, needs: String } => "missing-mode", Error GL_INVALID_ENUM, "10.1";
        says "{mode} cannot be drawn in this context ({context}); it needs {needs}";
        why "The core profile and OpenGL ES have no quads and no polygons. Adjacency came with geometry shaders, and \
             patches with tessellation.";
        fix "draw each quad as two triangles, or ask for a context that has the mode";

    NeverCaptured { name: u32 } => "never-captured", Error GL_INVALID_OPERATION, "13.3.3", Absolute;
        says "transform feedback {name} has never been ended, so it has no count of vertices";
        why "The draw takes its count from the last glEndTransformFeedback with that object bound.";
        fix "draw the first frame with glDrawArrays";
}

pub const MODES: Choices = choices!(GL_TRIANGLES GL_TRIANGLE_STRIP GL_TRIANGLE_FAN GL_LINES GL_LINE_STRIP GL_LINE_LOOP
    GL_POINTS GL_PATCHES GL_LINES_ADJACENCY GL_LINE_STRIP_ADJACENCY GL_TRIANGLES_ADJACENCY GL_TRIANGLE_STRIP_ADJACENCY
    GL_QUADS GL_QUAD_STRIP GL_POLYGON);
const INDEX_TYPES: Choices = choices!(GL_UNSIGNED_INT GL_UNSIGNED_SHORT GL_UNSIGNED_BYTE);

#[derive(Clone, Copy)]
pub struct Draw {
    pub mode: u32,
    /// The type of the indices, if it has any.
    pub index_type: Option<u32>,
    pub source: Source,
    pub instances: i32,
    pub first_instance: u32,
}

/// Where a draw's counts come from.
#[derive(Clone, Copy)]
pub enum Source {
    One(Run),
    /// With the least and the greatest index.
    Ranged(Run, u32, u32),
    /// The last three are the addresses of arrays, with an element for each [`Run`], or zero.
    Several {
        draws: i32,
        counts: usize,
        starts: usize,
        base_vertices: usize,
    },
    Indirect(Indirect),
    Captured {
        name: u32,
        stream: u32,
    },
    /// Between `glBegin` and `glEnd`.
    Immediate,
}

/// Vertices or indices that follow each other.
#[derive(Clone, Copy)]
pub struct Run {
    /// The first vertex, or the offset or address of the first index.
    pub start: i64,
    pub count: i32,
    pub base_vertex: i32,
}

impl<F: DrawFacts> Check<F> for Draw {
    #[inline(always)]
    fn check(&self, gl: &F) -> Checked {
        self.arguments_fit(gl)?;
        // What the state allows takes queries, but what the draw reads is cached, so that goes on without it.
        let allowed = early(DRAWS.check(gl).and_then(|()| self.state_allows(gl)))?;
        if matches!(self.source, Source::Immediate) {
            return allowed;
        }
        sources::can_be_read(gl, self)?;
        allowed.and_then(|()| stages::explain_the_rest(gl))
    }
}

impl Draw {
    pub fn immediate(mode: u32) -> Self {
        Self { mode, index_type: None, source: Source::Immediate, instances: 1, first_instance: 0 }
    }

    #[inline(always)]
    fn arguments_fit(&self, gl: &impl DrawFacts) -> Checked {
        if self.mode > GL_TRIANGLE_FAN {
            has_mode(gl.device(), self.mode)?;
        }
        self.index_type.map_or(Ok(()), |kind| one_of(gl, "type", kind, INDEX_TYPES))?;
        not_negative("instancecount", self.instances)?;
        match self.source {
            Source::One(run) => self.is_forward(run),
            Source::Ranged(run, start, end) => {
                self.is_forward(run)?;
                must_be(end >= start, "end", end.into(), "at least start")
            }
            Source::Several { draws, .. } => {
                not_negative("drawcount", draws)?;
                self.runs(gl).try_for_each(|run| not_negative("a count", run.count))
            }
            Source::Indirect(indirect) => indirect.arguments_fit(),
            Source::Captured { stream, .. } => below(gl.device(), "stream", stream, Limit::VertexStreams),
            Source::Immediate => Ok(()),
        }
    }

    #[inline(always)]
    fn is_forward(&self, run: Run) -> Checked {
        not_negative("count", run.count)?;
        // The specification only recommends this error.
        if self.index_type.is_none() { not_negative("first", run.start).only_explains() } else { Ok(()) }
    }

    /// Those that the call's arguments give.
    #[inline(always)]
    pub fn runs(&self, gl: &impl DrawFacts) -> impl Iterator<Item = Run> {
        let (source, is_indexed) = (self.source, self.index_type.is_some());
        (0..).map_while(move |index| match source {
            Source::One(run) | Source::Ranged(run, ..) if index == 0 => Some(run),
            Source::Several { draws, counts, starts, base_vertices } if index < draws.max(0) as usize => Some(Run {
                start: if is_indexed { gl.read(starts, index)? } else { gl.read::<i32>(starts, index)?.into() },
                count: gl.read(counts, index)?,
                base_vertex: gl.read(base_vertices, index).unwrap_or(0),
            }),
            _ => None,
        })
    }

    fn state_allows(&self, gl: &impl DrawFacts) -> Checked {
        match self.source {
            Source::Indirect(indirect) => indirect.feeds_draw(gl, self.index_type.is_some())?,
            Source::Captured { name, .. } => {
                if name != 0 {
                    let exists = name::exists(gl, ObjectKind::TransformFeedback.named(name));
                    exists.amend(|violation| violation.raising(GL_INVALID_VALUE)).or_code(gl, GL_INVALID_OPERATION)?;
                }
                let has_ended = known(gl.capture(Some(name)))?.is_some_and(|capture| capture.has_ended);
                ensure(has_ended, || NeverCaptured { name }).only_explains()?;
            }
            _ => {}
        }
        stages::take(gl, self)
    }
}

#[cold]
fn has_mode(device: &Device, mode: u32) -> Checked {
    let needs = match mode {
        GL_QUADS | GL_QUAD_STRIP | GL_POLYGON => Feature::Legacy,
        GL_LINES_ADJACENCY..=GL_TRIANGLE_STRIP_ADJACENCY => Feature::Geometry,
        GL_PATCHES => Feature::Tessellation,
        _ => return Err(bad_enum(device, "mode", mode, MODES).into()),
    };
    ensure(device.has(needs), || {
        let (mode, context) = (MODES.name_of(mode), device.to_string());
        Violation::from(MissingMode { mode, context, needs: device.lacking(needs.into()) })
            .lacking(Lack::Features(needs.into()))
    })
}

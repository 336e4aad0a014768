//! What a draw is told to draw.

use super::indirect::Indirect;
use crate::gl::Elements;
use crate::rules::Choices;

pub const MODES: Choices = choices!(GL_TRIANGLES GL_TRIANGLE_STRIP GL_TRIANGLE_FAN GL_LINES GL_LINE_STRIP GL_LINE_LOOP
    GL_POINTS GL_PATCHES GL_LINES_ADJACENCY GL_LINE_STRIP_ADJACENCY GL_TRIANGLES_ADJACENCY GL_TRIANGLE_STRIP_ADJACENCY
    GL_QUADS GL_QUAD_STRIP GL_POLYGON);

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
    /// The arrays have an element for each [`Run`].
    Several {
        draws: i32,
        counts: Elements<i32>,
        starts: Starts,
        base_vertices: Elements<i32>,
    },
    Indirect(Indirect),
    Captured {
        name: u32,
        stream: u32,
    },
    /// Between `glBegin` and `glEnd`.
    Immediate,
}

#[derive(Clone, Copy)]
pub enum Starts {
    Vertices(Elements<i32>),
    Indices(Elements<i64>),
}

/// Vertices or indices that follow each other.
#[derive(Clone, Copy)]
pub struct Run {
    /// The first vertex, or the offset or address of the first index.
    pub start: i64,
    pub count: i32,
    pub base_vertex: i32,
}

impl Draw {
    pub fn is_empty(&self) -> bool {
        let has_own_counts = matches!(self.source, Source::One(_) | Source::Ranged(..) | Source::Several { .. });
        self.instances == 0 || (has_own_counts && self.runs().all(|run| run.count == 0))
    }

    pub fn immediate(mode: u32) -> Self {
        Self { mode, index_type: None, source: Source::Immediate, instances: 1, first_instance: 0 }
    }

    /// Those that the call's arguments give.
    #[inline(always)]
    pub fn runs(&self) -> impl Iterator<Item = Run> {
        let source = self.source;
        (0..).map_while(move |index| match source {
            Source::One(run) | Source::Ranged(run, ..) if index == 0 => Some(run),
            Source::Several { counts, starts, base_vertices, .. } => Some(Run {
                start: match starts {
                    Starts::Vertices(firsts) => firsts.get(index)?.into(),
                    Starts::Indices(offsets) => offsets.get(index)?,
                },
                count: counts.get(index)?,
                base_vertex: base_vertices.get(index).unwrap_or(0),
            }),
            _ => None,
        })
    }
}

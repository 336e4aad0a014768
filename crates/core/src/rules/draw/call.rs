//! The commands that draw.

use super::arguments::{Draw, MODES, Run, Source};
use super::stage_link::StageFacts;
use super::{DrawFacts, sources, stages};
use crate::gl::enums::*;
use crate::gl::{Device, Enum, Feature, Limit, ObjectKind};
use crate::rules::context::argument::{below, in_element, must_be, not_among, not_negative, one_of};
use crate::rules::context::name;
use crate::rules::context::unsupported::should_offer;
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

const INDEX_TYPES: Choices = choices!(GL_UNSIGNED_INT GL_UNSIGNED_SHORT GL_UNSIGNED_BYTE);

impl<F: DrawFacts + StageFacts> Check<F> for Draw {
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

    #[inline(always)]
    fn passes_quick_test(&self, gl: &F) -> bool {
        let Source::One(run) = self.source else { return false };
        let has_usual_enums = self.mode <= GL_TRIANGLE_FAN
            && match self.index_type {
                None | Some(GL_UNSIGNED_BYTE | GL_UNSIGNED_SHORT) => true,
                Some(other) => other == GL_UNSIGNED_INT && gl.device().has(Feature::WideIndices),
            };
        has_usual_enums && run.start >= 0 && run.count >= 0 && self.instances >= 0 && sources::are_known_good(gl, self)
    }
}

impl Draw {
    fn arguments_fit(&self, gl: &impl DrawFacts) -> Checked {
        if let Source::One(run) | Source::Ranged(run, ..) = self.source {
            not_negative("count", run.count)?;
        }
        if self.mode > GL_TRIANGLE_FAN {
            has_mode(gl.device(), self.mode)?;
        }
        self.index_type.map_or(Ok(()), |kind| is_index_type(gl, kind))?;
        not_negative("instancecount", self.instances)?;
        match self.source {
            Source::One(run) => self.is_forward(run),
            Source::Ranged(run, start, end) => {
                self.is_forward(run)?;
                must_be(end >= start, "end", end.into(), "at least start")
            }
            Source::Several { draws, .. } => {
                not_negative("drawcount", draws)?;
                self.runs().enumerate().try_for_each(|(index, run)| {
                    not_negative("count", run.count).amend(|violation| in_element(violation, index))
                })
            }
            Source::Indirect(indirect) => indirect.arguments_fit(gl),
            Source::Captured { stream, .. } => below(gl.device(), "stream", stream, Limit::VertexStreams),
            Source::Immediate => Ok(()),
        }
    }

    fn is_forward(&self, run: Run) -> Checked {
        // The specification only recommends this error.
        if self.index_type.is_none() { not_negative("first", run.start).only_explains() } else { Ok(()) }
    }

    fn state_allows(&self, gl: &impl DrawFacts) -> Checked {
        match self.source {
            Source::Indirect(indirect) => indirect.feeds_draw(gl, self.index_type.is_some())?,
            Source::Captured { name, .. } => {
                if name != 0 {
                    let exists = name::exists(gl, ObjectKind::TransformFeedback.named(name));
                    exists.amend(|violation| violation.raising(GL_INVALID_VALUE)).or_code(gl, GL_INVALID_OPERATION)?;
                }
                let has_ended = known(gl.capture(Some(name)))?.held().is_some_and(|capture| capture.has_ended);
                ensure(has_ended, || NeverCaptured { name }).left_to_driver(gl)?;
            }
            _ => {}
        }
        stages::take(gl, self)
    }
}

#[inline]
fn is_index_type(gl: &impl DrawFacts, kind: u32) -> Checked {
    let has_wide = gl.device().has(Feature::WideIndices);
    if kind == GL_UNSIGNED_INT {
        return should_offer(gl, kind, Feature::WideIndices.into());
    }
    one_of(gl, "type", kind, if has_wide { INDEX_TYPES } else { INDEX_TYPES.without_first() })
}

/// `None` for the modes that every context has, and for what is no mode.
fn feature_for(mode: u32) -> Option<Feature> {
    match mode {
        GL_QUADS | GL_QUAD_STRIP | GL_POLYGON => Some(Feature::Legacy),
        GL_LINES_ADJACENCY..=GL_TRIANGLE_STRIP_ADJACENCY => Some(Feature::Geometry),
        GL_PATCHES => Some(Feature::Tessellation),
        _ => None,
    }
}

#[cold]
fn has_mode(device: &Device, mode: u32) -> Checked {
    let is_offered = |mode| feature_for(mode).is_none_or(|feature| device.has(feature));
    let needs = feature_for(mode).ok_or_else(|| not_among("mode", Enum(mode), MODES.those(is_offered)))?;
    ensure(device.has(needs), || {
        let (mode, context) = (MODES.name_of(mode), device.to_string());
        Violation::from(MissingMode { mode, context, needs: device.lacking(needs.into()) })
            .lacking(Lack::Features(needs.into()))
    })
}

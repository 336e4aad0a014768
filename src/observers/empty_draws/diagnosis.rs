//! Finding the stage that lost a draw, by making it again with all writes masked and some stages off.

use super::capture::{self, Capture};
use super::state::{EmptyDraws, Explained};
use crate::context::Context;
use crate::probe::trial;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Encoding, Enum, Feature};
use glvet_core::picture::Geometry;
use glvet_core::rules::empty_draw::causes::{AlphaTest, Discarded, NoFragments, StencilTest, Switch};
use glvet_core::rules::empty_draw::colour::{Fragments, Output, against, stored_values};
use glvet_core::rules::empty_draw::depth::Evidence;
use glvet_core::rules::empty_draw::{DrawState, Loss, Setter};

pub struct Diagnosis {
    pub loss: Loss,
    pub geometry: Option<Geometry>,
    /// No sample passes, so an occlusion query will show when that changes.
    pub can_be_counted: bool,
}

struct Trial<'a> {
    context: &'a Context,
    search: &'a EmptyDraws,
    state: &'a DrawState,
    redraw: &'a dyn Fn(),
}

/// For a draw that has changed no colour. `None` if that may be meant, or if there is no way to tell.
pub fn diagnose(
    context: &Context,
    search: &EmptyDraws,
    state: &DrawState,
    has_written: bool,
    redraw: &dyn Fn(),
) -> Option<Diagnosis> {
    if let Some(loss) = state.plain_loss() {
        return Some(Diagnosis { loss, geometry: None, can_be_counted: false });
    }
    let trial = Trial { context, search, state, redraw };
    if has_written || trial.passes_without(&[])? {
        let loss = trial.colour_loss()?.weak_if(has_written);
        return Some(Diagnosis { loss, geometry: None, can_be_counted: false });
    }
    let stages = trial.enabled_stages()?;
    let reaches_the_tests = trial.passes_without(&stages)?;
    let capture = capture::capture(context, state, &stages, redraw);
    let loss = match reaches_the_tests {
        true => {
            let fails_at =
                |&index: &usize| index + 1 == stages.len() || trial.passes_without(&stages[index + 1..]) == Some(false);
            trial.loss_to(stages[(0..stages.len()).find(fails_at)?], capture.as_ref().ok())?
        }
        false => geometry_loss(state, &capture),
    };
    let Ok(Capture { vertices, matrices, .. }) = capture else {
        return Some(Diagnosis { loss, geometry: None, can_be_counted: true });
    };
    let mut loss = Loss { vertices: vertices.exhibit(), ..loss };
    if !reaches_the_tests {
        loss = loss.with_matrices(matrices);
    }
    Some(Diagnosis { loss, geometry: vertices.sample(), can_be_counted: true })
}

fn geometry_loss(state: &DrawState, capture: &Result<Capture, &'static str>) -> Loss {
    let unknown = |reason| Loss::new(NoFragments { reason });
    match capture {
        Ok(capture) if capture.covers_pixels => Loss::new(Discarded {}),
        Ok(capture) => capture.vertices.loss(state).unwrap_or_else(|| unknown("its vertices give no primitive")),
        Err(reason) => unknown(reason),
    }
}

impl Trial<'_> {
    fn passes_without(&self, stages: &[u32]) -> Option<bool> {
        self.context.with_tools(|scope| {
            scope.write_nothing()?;
            stages.iter().try_for_each(|&stage| scope.disable(stage))?;
            scope.passes_samples(self.redraw)
        })
    }

    /// The capabilities that can lose fragments, in the order of the pipeline.
    fn enabled_stages(&self) -> Option<Vec<u32>> {
        let (driver, device) = (&self.context.driver, self.context.native());
        let of_old = |stages: &'static [u32]| if device.has(Feature::Legacy) { stages } else { &[] };
        let clip_planes: Vec<_> = (GL_CLIP_DISTANCE0..).take(6).collect();
        let stages = [
            if device.defines(GL_CLIP_DISTANCE0) { &clip_planes[..] } else { &[] },
            &[GL_CULL_FACE],
            of_old(&[GL_POLYGON_STIPPLE, GL_LINE_STIPPLE]),
            &[GL_SCISSOR_TEST, GL_SAMPLE_COVERAGE, GL_SAMPLE_ALPHA_TO_COVERAGE],
            if device.has(Feature::MultisampleTexture) { &[GL_SAMPLE_MASK] } else { &[] },
            of_old(&[GL_ALPHA_TEST]),
            if device.has_extension("GL_EXT_depth_bounds_test") { &[GL_DEPTH_BOUNDS_TEST_EXT] } else { &[] },
            &[GL_STENCIL_TEST, GL_DEPTH_TEST],
        ];
        self.context
            .inspect(|| stages.concat().into_iter().filter(|&stage| driver.is_enabled(stage) == Some(true)).collect())
    }

    fn loss_to(&self, stage: u32, capture: Option<&Capture>) -> Option<Loss> {
        let (context, state) = (self.context, self.state);
        let get = |query| context.inspect(|| context.driver.unsigned(query))?;
        let floats = |query| context.with_tools(|scope| scope.floats(query));
        let stored = |encoding: Encoding| {
            let is_readable = state.is_readable && encoding.is_readable_on(context.native());
            let stored =
                is_readable.then(|| context.with_tools(|scope| scope.read(None, state.reach(), encoding, 0))).flatten();
            stored_values(&stored?, self.fragments().as_ref())
        };
        let cleared = |loss: Loss, bit| loss.set_by(Setter::Clear(state.framebuffer, bit), "");
        let loss = match stage {
            GL_CULL_FACE => return Some(Loss::culled(get(GL_CULL_FACE_MODE)?, get(GL_FRONT_FACE)?)),
            GL_SCISSOR_TEST => return state.scissor_loss("holds none of the pixels that the draw covers".into()),
            GL_ALPHA_TEST => {
                let test =
                    AlphaTest { function: Enum(get(GL_ALPHA_TEST_FUNC)?), reference: floats(GL_ALPHA_TEST_REF)?[0] };
                Loss::new(test).set_by(Setter::AlphaFunction, "the function")
            }
            GL_STENCIL_TEST => {
                let (function, reference) = (Enum(get(GL_STENCIL_FUNC)?), get(GL_STENCIL_REF)? as i32);
                let test = StencilTest {
                    function,
                    reference,
                    mask: get(GL_STENCIL_VALUE_MASK)? as u8,
                    stored: against(stored(Encoding::Stencil)),
                };
                cleared(Loss::new(test), GL_STENCIL_BUFFER_BIT).set_by(Setter::StencilFunction, "the function")
            }
            GL_DEPTH_TEST => {
                let [near, far, ..] = floats(GL_DEPTH_RANGE)?;
                let depths = capture.and_then(|capture| capture.vertices.depths([near, far]));
                let clear =
                    self.search.setters.borrow().get(&Setter::Clear(state.framebuffer, GL_DEPTH_BUFFER_BIT)).copied();
                let evidence = Evidence {
                    function: get(GL_DEPTH_FUNC)?,
                    depths,
                    stored: stored(Encoding::Depth),
                    cleared_to: clear.and_then(|clear| Some(clear.value?[0])),
                    is_cleared_in_frame: clear.is_some_and(|clear| clear.frame == context.swaps.get()),
                };
                cleared(evidence.loss(), GL_DEPTH_BUFFER_BIT).set_by(Setter::DepthFunction, "the function")
            }
            _ => Loss::new(Switch { capability: Enum(stage) }),
        };
        Some(loss.enabled_by(stage))
    }

    fn fragments(&self) -> Option<Fragments> {
        self.context.with_tools(|scope| trial::fragments(scope, self.state, self.redraw))
    }

    fn colour_loss(&self) -> Option<Loss> {
        let (context, state, driver) = (self.context, self.state, &self.context.driver);
        // The scratch image gets the first output only, and the others may be what the draw is for.
        let [target] = &state.colors[..] else { return None };
        let encoding =
            target.encoding.filter(|_| self.search.explained.get() == Explained::Nothing && state.is_readable)?;
        let last_clear =
            self.search.setters.borrow().get(&Setter::Clear(state.framebuffer, GL_COLOR_BUFFER_BIT)).copied();
        let (stored, output) = context.with_tools(|scope| {
            let has_logic = !context.native().is_es() && driver.is_enabled(GL_COLOR_LOGIC_OP)?;
            let is_first = !context.native().has(Feature::DrawBuffers) || driver.unsigned(GL_DRAW_BUFFER0)? != GL_NONE;
            let factors = [driver.unsigned(GL_BLEND_SRC_RGB)?, driver.unsigned(GL_BLEND_DST_RGB)?];
            let output = Output {
                mask: target.mask,
                blend: driver.is_enabled(GL_BLEND)?.then_some(factors),
                is_clamped: encoding != Encoding::Floats,
                background: last_clear.and_then(|clear| clear.value),
            };
            (is_first && !has_logic).then_some((scope.read(Some(target.buffer), state.reach(), encoding, 0)?, output))
        })?;
        self.fragments()?.loss(&stored, &output)
    }
}

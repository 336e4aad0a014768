//! The state of the fixed stages.

use crate::context::Context;
use crate::dispatch::{Call, Effect, both, checked, tracked};
use glvet_core::gl::enums::*;
use glvet_core::gl::{Elements, Limit};
use glvet_core::rules::context::argument::{Choice, Index};
use glvet_core::rules::fixed_state::capability::{Switch, SwitchIndexed};
use glvet_core::rules::fixed_state::setters::Rectangles::{Floats, Integers};
use glvet_core::rules::fixed_state::setters::SetState::*;
use glvet_core::rules::fixed_state::setters::{self, Rectangle};

commands! {
    glEnable (capability) => both(Switch(capability));
    glDisable (capability) => both(Switch(capability));
    glIsEnabled (capability) => checked(Switch(capability));
    glEnablei (capability, index) => checked(SwitchIndexed { capability, index }).and(Sets(capability));
    glDisablei | glIsEnabledi (capability, index) => checked(SwitchIndexed { capability, index });

    glViewport (_, _, width, height) => checked(Rectangle { width, height }).and(SetViewport(Rectangle { width, height }));
    glScissor (_, _, width, height) => both(Rectangle { width, height });
    glViewportIndexedf (index, _, _, width, height) => checked(Viewport(index, [width, height]));
    glScissorIndexed (index, _, _, width, height) => checked(Viewport(index, [width, height].map(|side: i32| side as f32)));
    glViewportIndexedfv (first, numbers[4]) => checked(Viewports { first, count: 1, rectangles: Floats(numbers) });
    glScissorIndexedv (first, numbers[4]) => checked(Viewports { first, count: 1, rectangles: Integers(numbers) });
    glViewportArrayv (first, count, numbers[count, 4]) => checked(Viewports { first, count, rectangles: Floats(numbers) });
    glScissorArrayv (first, count, numbers[count, 4]) => checked(Viewports { first, count, rectangles: Integers(numbers) });
    glDepthRangeArrayv | glDepthRangeArrayfvOES | glDepthRangeArrayfvNV (first, count, _)
        => checked(Viewports { first, count, rectangles: Floats(Elements::NULL) });
    glDepthRangeIndexed | glDepthRangeIndexedfOES | glDepthRangeIndexedfNV (index, _, _) => checked(Index(index, Limit::Viewports));
    glClipControl (origin, depth) => checked(ClipControl { origin, depth });

    glBlendFunc (from, to) => checked(BlendFactors(0, [from, to, from, to])).and(Factors([from, to]));
    glBlendFunci (buffer, from, to) => checked(BlendFactors(buffer, [from, to, from, to]));
    glBlendFuncSeparate (from, to, alpha_from, alpha_to) => checked(BlendFactors(0, [from, to, alpha_from, alpha_to]));
    glBlendFuncSeparatei (buffer, from, to, alpha_from, alpha_to) => checked(BlendFactors(buffer, [from, to, alpha_from, alpha_to]));
    glBlendEquation (mode) => checked(BlendEquation(0, mode));
    glBlendEquationi (buffer, mode) => checked(BlendEquation(buffer, mode));
    glBlendEquationSeparate (color, alpha) => checked(BlendEquations(0, [color, alpha]));
    glBlendEquationSeparatei (buffer, color, alpha) => checked(BlendEquations(buffer, [color, alpha]));
    glColorMaski (index, ..) => checked(Index(index, Limit::DrawBuffers));
    glLogicOp (operation) => checked(Choice("opcode", operation, setters::LOGIC));
    glClampColor (target, clamp) => checked(ClampColor { target, clamp });

    glAlphaFunc (comparison, _) => checked(Choice("func", comparison, setters::COMPARISONS));
    glDepthFunc (comparison) => both(Choice("func", comparison, setters::COMPARISONS));
    glStencilFunc (comparison, _, _) => checked(StencilTest { face: GL_FRONT_AND_BACK, comparison });
    glStencilFuncSeparate (face, comparison, _, _) => checked(StencilTest { face, comparison });
    glStencilOp (fail, hidden, pass)
        => checked(StencilActions { face: GL_FRONT_AND_BACK, actions: [("fail", fail), ("zfail", hidden), ("zpass", pass)] });
    glStencilOpSeparate (face, fail, hidden, pass)
        => checked(StencilActions { face, actions: [("sfail", fail), ("dpfail", hidden), ("dppass", pass)] });
    glStencilMaskSeparate (face, _) => checked(Choice("face", face, setters::FACES));
    glSampleMaski (index, _) => checked(Index(index, Limit::SampleMaskWords));

    glCullFace (face) => both(Choice("mode", face, setters::FACES));
    glFrontFace (winding) => both(Choice("mode", winding, setters::WINDINGS));
    glPolygonMode (face, mode) => checked(PolygonMode { face, mode });
    glProvokingVertex (convention) => checked(Choice("mode", convention, setters::CONVENTIONS));
    glLineWidth (width) => checked(LineWidth(width));
    glPointSize (size) => checked(PointSize(size));
    glPointParameterf (parameter, value) => checked(PointParameter(parameter, Some(value)));
    glPointParameteri (parameter, value) => checked(PointParameter(parameter, Some(value).map(|value: i32| value as f32)));
    glPointParameterfv (parameter, values[1]) => checked(PointParameter(parameter, Elements::get(values, 0)));
    glPointParameteriv (parameter, values[1])
        => checked(PointParameter(parameter, Elements::get(values, 0).map(|value: i32| value as f32)));
    glPatchParameteri (parameter, count) => checked(PatchVertices { parameter, count });
    glPatchParameterfv (parameter, _) => checked(Choice("pname", parameter, setters::DEFAULT_LEVELS));
    glHint (target, mode) => checked(Hint { target, mode });

    glColorMask | glClearColor | glBlendColor | glStencilMask | glClearStencil | glClearDepth | glClearDepthf
        | glPolygonOffset | glDepthRange | glDepthRangef (..) => tracked(Infallible);
}

/// Polling the driver after these would cost more than they do.
struct Infallible;

impl Effect for Infallible {
    #[inline]
    fn track_if_certain(&self, _: &Context) -> bool {
        true
    }
}

/// A switch or a parameter, which may be an extension's.
pub struct Sets(pub u32);

impl Effect for Sets {
    fn prepare(&self, context: &Context) {
        context.group.switches.insert(self.0);
    }
}

impl Effect for Switch {
    #[inline]
    fn prepare(&self, context: &Context) {
        context.group.switches.insert(self.0);
    }

    #[inline(always)]
    fn track_if_certain(&self, _: &Context) -> bool {
        matches!(
            self.0,
            GL_DEPTH_TEST | GL_BLEND | GL_CULL_FACE | GL_STENCIL_TEST | GL_SCISSOR_TEST | GL_POLYGON_OFFSET_FILL
        )
    }
}

/// Only for commands that take all of their choices in every version.
impl Effect for Choice {
    #[inline]
    fn track_if_certain(&self, _: &Context) -> bool {
        self.2.contains(self.1)
    }
}

struct Factors([u32; 2]);

impl Effect for Factors {
    #[inline]
    fn track_if_certain(&self, _: &Context) -> bool {
        self.0.iter().all(|factor| matches!(*factor, GL_ZERO | GL_ONE | GL_SRC_ALPHA..=GL_ONE_MINUS_DST_ALPHA))
    }
}

struct SetViewport(Rectangle);

impl Effect for SetViewport {
    #[inline(always)]
    fn track_if_certain(&self, context: &Context) -> bool {
        context.bindings.has_viewport.get() && self.0.track_if_certain(context)
    }

    #[inline(always)]
    fn track(&self, context: &Context, _: Call, _: u64) {
        context.bindings.has_viewport.set(true);
    }
}

impl Effect for Rectangle {
    #[inline(always)]
    fn track_if_certain(&self, _: &Context) -> bool {
        self.width.min(self.height) >= 0
    }
}

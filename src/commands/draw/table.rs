//! The commands that draw or dispatch, and those that end a pass.

use super::sampling;
use crate::context::Context;
use crate::course::{Call, Effect, checked, tracked};
use crate::facts::Work;
use crate::state::bindings::Stale;
use glvet_core::rules::framebuffer::framebuffer_incomplete::{DRAWS, READS};

commands! {
    glDrawArrays | glDrawArraysIndirect | glDrawArraysInstanced | glDrawArraysInstancedBaseInstance | glDrawElements
        | glDrawElementsBaseVertex | glDrawElementsIndirect | glDrawElementsInstanced
        | glDrawElementsInstancedBaseInstance | glDrawElementsInstancedBaseVertex
        | glDrawElementsInstancedBaseVertexBaseInstance | glDrawRangeElements | glDrawRangeElementsBaseVertex
        | glDrawTransformFeedback | glDrawTransformFeedbackInstanced | glDrawTransformFeedbackStream
        | glDrawTransformFeedbackStreamInstanced | glMultiDrawArrays | glMultiDrawArraysIndirect
        | glMultiDrawArraysIndirectCount | glMultiDrawElements | glMultiDrawElementsBaseVertex
        | glMultiDrawElementsIndirect | glMultiDrawElementsIndirectCount | glDrawMeshTasksEXT | glDrawMeshTasksIndirectEXT | glMultiDrawMeshTasksIndirectEXT
        | glMultiDrawMeshTasksIndirectCountEXT | glDrawMeshTasksNV | glDrawMeshTasksIndirectNV
        | glMultiDrawMeshTasksIndirectNV | glMultiDrawMeshTasksIndirectCountNV
        | glRectd | glRectf | glRecti | glRects (..)
        => checked(DRAWS).and(Samples(Work::Draw));
    glDispatchCompute | glDispatchComputeIndirect | glDispatchComputeGroupSizeARB (..) => tracked(Samples(Work::Dispatch));

    glTextureBarrier | glTextureBarrierNV () => tracked(Barrier);
    glFinish () => tracked(EndPass);
    glReadPixels (..) => checked(READS).and(EndPass);
}

/// It is looked at afterwards, since a draw that failed has sampled nothing.
struct Samples(Work);

impl Effect for Samples {
    #[inline]
    fn track(&self, context: &Context, call: Call, _: u64) {
        sampling::inspect(context, call, self.0);
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Nothing)
    }
}

struct Barrier;

impl Effect for Barrier {
    fn prepare(&self, _: &Context) {
        sampling::texture_barrier();
    }
}

struct EndPass;

impl Effect for EndPass {
    fn prepare(&self, context: &Context) {
        sampling::end_pass(context);
    }
}

//! Draws and dispatches.

use crate::context::call::Call;
use crate::context::draw::{self, Work};
use crate::context::hook::{self, Hook, Stale};
use crate::context::{Context, Handler, guard};
use crate::driver::Function;
use glvet_core::gl::Command;

pub const fn handler(command: Command) -> Option<Handler> {
    match command {
        any_of!(glDrawArrays glDrawArraysEXT glDrawArraysIndirect glDrawArraysInstanced glDrawArraysInstancedANGLE
            glDrawArraysInstancedARB glDrawArraysInstancedEXT glDrawArraysInstancedNV glDrawArraysInstancedBaseInstance
            glDrawArraysInstancedBaseInstanceEXT glDrawElements glDrawElementsBaseVertex glDrawElementsBaseVertexEXT
            glDrawElementsBaseVertexOES glDrawElementsIndirect glDrawElementsInstanced glDrawElementsInstancedANGLE
            glDrawElementsInstancedARB glDrawElementsInstancedEXT glDrawElementsInstancedNV
            glDrawElementsInstancedBaseInstance glDrawElementsInstancedBaseInstanceEXT glDrawElementsInstancedBaseVertex
            glDrawElementsInstancedBaseVertexEXT glDrawElementsInstancedBaseVertexOES
            glDrawElementsInstancedBaseVertexBaseInstance glDrawElementsInstancedBaseVertexBaseInstanceEXT
            glDrawRangeElements glDrawRangeElementsEXT glDrawRangeElementsBaseVertex glDrawRangeElementsBaseVertexEXT
            glDrawRangeElementsBaseVertexOES glDrawTransformFeedback glDrawTransformFeedbackInstanced
            glDrawTransformFeedbackStream glDrawTransformFeedbackStreamInstanced glMultiDrawArrays glMultiDrawArraysEXT
            glMultiDrawArraysIndirect glMultiDrawArraysIndirectAMD glMultiDrawArraysIndirectEXT
            glMultiDrawArraysIndirectCount glMultiDrawArraysIndirectCountARB glMultiDrawElements glMultiDrawElementsEXT
            glMultiDrawElementsBaseVertex glMultiDrawElementsBaseVertexEXT glMultiDrawElementsIndirect
            glMultiDrawElementsIndirectAMD glMultiDrawElementsIndirectEXT glMultiDrawElementsIndirectCount
            glMultiDrawElementsIndirectCountARB glRectd glRectf glRecti glRects) => Some(draw),
        any_of!(glDispatchCompute glDispatchComputeIndirect glDispatchComputeGroupSizeARB) => Some(dispatch),
        any_of!(glTextureBarrier glTextureBarrierNV) => Some(barrier),
        any_of!(glFinish glReadPixels) => Some(end_pass),
        _ => None,
    }
}

fn draw(context: &Context, call: Call, function: Function) -> u64 {
    hook::run(context, call, function, Samples(call, Work::Draw))
}

fn dispatch(context: &Context, call: Call, function: Function) -> u64 {
    hook::run(context, call, function, Samples(call, Work::Dispatch))
}

fn barrier(context: &Context, call: Call, function: Function) -> u64 {
    guard(draw::texture_barrier);
    hook::run(context, call, function, hook::Unhooked)
}

fn end_pass(context: &Context, call: Call, function: Function) -> u64 {
    guard(|| draw::end_pass(context));
    hook::run(context, call, function, hook::Unhooked)
}

/// It is looked at afterwards, since a draw that failed has sampled nothing.
struct Samples<'a>(Call<'a>, Work);

impl Hook for Samples<'_> {
    #[inline]
    fn track(&self, context: &Context, _: u64) {
        draw::inspect(context, self.0, self.1);
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Nothing)
    }
}

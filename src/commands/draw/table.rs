//! The commands that draw or dispatch, and those that end a pass.

use super::review::{Reads, review};
use super::sampling;
use crate::commands::contents::RENDERS;
use crate::context::Context;
use crate::dispatch::{Call, Effect, both, checked, tracked};
use crate::state::bindings::Stale;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Command, Elements};
use glvet_core::rules::draw::Work;
use glvet_core::rules::draw::arguments::Source::{self, Captured, One, Ranged, Several};
use glvet_core::rules::draw::arguments::Starts::{Indices, Vertices};
use glvet_core::rules::draw::arguments::{Draw, Run};
use glvet_core::rules::draw::dispatch::Dispatch;
use glvet_core::rules::draw::indirect::Indirect;
use glvet_core::rules::framebuffer::framebuffer_incomplete::DRAWS;

commands! {
    glDrawArrays (mode, first, count) => both(arrays(mode, first, count, 1, 0));
    glDrawArraysInstanced (mode, first, count, instances) => both(arrays(mode, first, count, instances, 0));
    glDrawArraysInstancedBaseInstance (mode, first, count, instances, first_instance)
        => both(arrays(mode, first, count, instances, first_instance));

    glDrawElements (mode, count, kind, start) => both(elements(mode, kind, Run { start, count, base_vertex: 0 }, 1, 0));
    glDrawElementsBaseVertex (mode, count, kind, start, base_vertex) => both(elements(mode, kind, Run { start, count, base_vertex }, 1, 0));
    glDrawElementsInstanced (mode, count, kind, start, instances)
        => both(elements(mode, kind, Run { start, count, base_vertex: 0 }, instances, 0));
    glDrawElementsInstancedBaseVertex (mode, count, kind, start, instances, base_vertex)
        => both(elements(mode, kind, Run { start, count, base_vertex }, instances, 0));
    glDrawElementsInstancedBaseInstance (mode, count, kind, start, instances, first_instance)
        => both(elements(mode, kind, Run { start, count, base_vertex: 0 }, instances, first_instance));
    glDrawElementsInstancedBaseVertexBaseInstance (mode, count, kind, start, instances, base_vertex, first_instance)
        => both(elements(mode, kind, Run { start, count, base_vertex }, instances, first_instance));
    glDrawRangeElements (mode, least, most, count, kind, start)
        => both(draw(mode, Some(kind), Ranged(Run { start, count, base_vertex: 0 }, least, most), 1));
    glDrawRangeElementsBaseVertex (mode, least, most, count, kind, start, base_vertex)
        => both(draw(mode, Some(kind), Ranged(Run { start, count, base_vertex }, least, most), 1));

    glMultiDrawArrays (mode, firsts[draws], counts[draws], draws)
        => both(draw(mode, None, Several { draws, counts, starts: Vertices(firsts), base_vertices: Elements::NULL }, 1));
    glMultiDrawElements (mode, counts[draws], kind, offsets[draws], draws)
        => both(draw(mode, Some(kind), Several { draws, counts, starts: Indices(offsets), base_vertices: Elements::NULL }, 1));
    glMultiDrawElementsBaseVertex (mode, counts[draws], kind, offsets[draws], draws, base_vertices[draws])
        => both(draw(mode, Some(kind), Several { draws, counts, starts: Indices(offsets), base_vertices }, 1));

    glDrawArraysIndirect (mode, offset) => both(indirect(mode, None, Indirect::one(offset)));
    glDrawElementsIndirect (mode, kind, offset) => both(indirect(mode, Some(kind), Indirect::one(offset)));
    glMultiDrawArraysIndirect (mode, offset, draws, stride)
        => both(indirect(mode, None, Indirect { offset, draws, stride, count_offset: None }));
    glMultiDrawElementsIndirect (mode, kind, offset, draws, stride)
        => both(indirect(mode, Some(kind), Indirect { offset, draws, stride, count_offset: None }));
    glMultiDrawArraysIndirectCount (mode, offset, count, draws, stride)
        => both(indirect(mode, None, Indirect { offset, draws, stride, count_offset: Some(count) }));
    glMultiDrawElementsIndirectCount (mode, kind, offset, count, draws, stride)
        => both(indirect(mode, Some(kind), Indirect { offset, draws, stride, count_offset: Some(count) }));

    glDrawTransformFeedback (mode, name) => both(draw(mode, None, Captured { name, stream: 0 }, 1));
    glDrawTransformFeedbackInstanced (mode, name, instances) => both(draw(mode, None, Captured { name, stream: 0 }, instances));
    glDrawTransformFeedbackStream (mode, name, stream) => both(draw(mode, None, Captured { name, stream }, 1));
    glDrawTransformFeedbackStreamInstanced (mode, name, stream, instances) => both(draw(mode, None, Captured { name, stream }, instances));

    glDrawMeshTasksEXT | glDrawMeshTasksIndirectEXT | glMultiDrawMeshTasksIndirectEXT | glMultiDrawMeshTasksIndirectCountEXT
        | glDrawMeshTasksNV | glDrawMeshTasksIndirectNV | glMultiDrawMeshTasksIndirectNV | glMultiDrawMeshTasksIndirectCountNV
        | glRectd | glRectf | glRecti | glRects (..) => checked(DRAWS).and(Samples(Work::Draw));
    glRectdv | glRectfv | glRectiv | glRectsv | glEvalMesh1 | glEvalMesh2 (..) => tracked(RENDERS);

    glDispatchCompute (x, y, z) => checked(Dispatch::Groups([x, y, z])).and(Samples(Work::Dispatch));
    glDispatchComputeIndirect (offset) => checked(Dispatch::Indirect(offset)).and(Samples(Work::Dispatch));
    glDispatchComputeGroupSizeARB (..) => tracked(Samples(Work::Dispatch));

    glTextureBarrier | glTextureBarrierNV () => tracked(Barrier);
    glFinish () => tracked(EndPass);
}

#[inline(always)]
fn draw(mode: u32, index_type: Option<u32>, source: Source, instances: i32) -> Draw {
    Draw { mode, index_type, source, instances, first_instance: 0 }
}

#[inline(always)]
fn arrays(mode: u32, first: i32, count: i32, instances: i32, first_instance: u32) -> Draw {
    Draw { first_instance, ..draw(mode, None, One(Run { start: first.into(), count, base_vertex: 0 }), instances) }
}

#[inline(always)]
fn elements(mode: u32, kind: u32, run: Run, instances: i32, first_instance: u32) -> Draw {
    Draw { first_instance, ..draw(mode, Some(kind), One(run), instances) }
}

#[inline(always)]
fn indirect(mode: u32, index_type: Option<u32>, commands: Indirect) -> Draw {
    draw(mode, index_type, Source::Indirect(commands), 1)
}

/// This comes after the call, since a draw that failed has read nothing.
#[inline(always)]
fn look_back(context: &Context, call: Call, work: Work, reads: Reads) {
    sampling::inspect(context, call, work);
    if context.checks.review && !sampling::draws_nothing(call) {
        review(context, call, work, reads);
    }
}

impl Effect for Draw {
    #[inline(always)]
    fn track(&self, context: &Context, call: Call, _: u64) {
        let commands = matches!(self.source, Source::Indirect(_)).then_some(GL_DRAW_INDIRECT_BUFFER);
        look_back(context, call, Work::Draw, Reads { arrays: true, indices: self.index_type.is_some(), commands });
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Nothing)
    }

    fn as_draw(&self) -> Option<Draw> {
        Some(*self)
    }
}

/// A draw or a dispatch that reads no vertex arrays.
struct Samples(Work);

impl Effect for Samples {
    #[inline]
    fn track(&self, context: &Context, call: Call, _: u64) {
        let commands = (call.command == Command::glDispatchComputeIndirect).then_some(GL_DISPATCH_INDIRECT_BUFFER);
        look_back(context, call, self.0, Reads { commands, ..Reads::default() });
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

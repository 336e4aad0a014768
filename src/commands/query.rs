//! Queries, sync objects and transform feedback.

use super::arguments::span;
use super::contents::{Holder, Touch};
use crate::context::Context;
use crate::dispatch::{Call, Effect, both, checked, tracked};
use crate::facts::Live;
use crate::state::bindings::Stale;
use glvet_core::gl::enums::*;
use glvet_core::rules::buffer::BufferArgument::Named;
use glvet_core::rules::buffer::object::Span;
use glvet_core::rules::context::StateFacts;
use glvet_core::rules::context::debug::Access;
use glvet_core::rules::query::Capture;
use glvet_core::rules::query::counting::QueryCall;
use glvet_core::rules::query::feedback::{self, FeedbackCall};
use glvet_core::rules::query::sync::SyncCall;

commands! {
    glBeginQuery | glBeginQueryEXT (target, name) => both(QueryCall::Begin { target, stream: 0, name });
    glBeginQueryIndexed (target, stream, name) => both(QueryCall::Begin { target, stream, name });
    glEndQuery | glEndQueryEXT (target) => checked(QueryCall::End { target, stream: 0 });
    glEndQueryIndexed (target, stream) => checked(QueryCall::End { target, stream });
    glQueryCounter (name, target) => both(QueryCall::Stamp { name, target });
    glGetQueryiv | glGetQueryivEXT (target, parameter, _) => checked(QueryCall::GetTarget { target, stream: 0, parameter });
    glGetQueryIndexediv (target, stream, parameter, _) => checked(QueryCall::GetTarget { target, stream, parameter });
    glGetQueryObjectiv | glGetQueryObjectuiv | glGetQueryObjectuivEXT (name, parameter, offset)
        => checked(result(name, parameter, None, offset, 4));
    glGetQueryObjecti64v | glGetQueryObjectui64v (name, parameter, offset) => checked(result(name, parameter, None, offset, 8));
    glGetQueryBufferObjectiv | glGetQueryBufferObjectuiv (name, buffer, parameter, offset)
        => checked(result(name, parameter, Some(buffer), offset, 4)).and(Touch::Write(Holder::Buffer(Named(buffer))));
    glGetQueryBufferObjecti64v | glGetQueryBufferObjectui64v (name, buffer, parameter, offset)
        => checked(result(name, parameter, Some(buffer), offset, 8)).and(Touch::Write(Holder::Buffer(Named(buffer))));
    glBeginConditionalRender (name, mode) => checked(QueryCall::BeginCondition { name, mode });
    glEndConditionalRender () => checked(QueryCall::EndCondition);

    glFenceSync (condition, flags) => checked(SyncCall::Fence { condition, flags });
    glClientWaitSync (handle, flags, _) => checked(SyncCall::ClientWait { handle, flags });
    glWaitSync (handle, flags, timeout) => checked(SyncCall::Wait { handle, flags, timeout });
    glDeleteSync (handle) => checked(SyncCall::Delete(handle));
    glGetSynciv (handle, parameter, room, _, _) => checked(SyncCall::Get { handle, parameter, room });
    glObjectPtrLabel (handle, length, label[length]) => checked(SyncCall::Label(handle, Access::Set(label)));
    glGetObjectPtrLabel (handle, room, _, _) => checked(SyncCall::Label(handle, Access::Get(room)));
    glMemoryBarrier (bits) => checked(SyncCall::Barrier { bits, is_by_region: false }).and(Touch::Barrier(bits));
    glMemoryBarrierByRegion (bits) => checked(SyncCall::Barrier { bits, is_by_region: true }).and(Touch::Barrier(bits));

    glBindTransformFeedback (target, name) => both(FeedbackCall::Bind { target, name });
    glBindTransformFeedbackNV (target, name) => tracked(FeedbackCall::Bind { target, name });
    glBeginTransformFeedback (mode) => both(FeedbackCall::Begin(mode));
    glPauseTransformFeedback () => checked(FeedbackCall::Pause);
    glResumeTransformFeedback () => checked(FeedbackCall::Resume);
    glEndTransformFeedback () => both(FeedbackCall::End);
    glTransformFeedbackBufferBase (name, index, buffer) => checked(FeedbackCall::Buffer { name, index, buffer, span: None })
        .and(Touch::Release(Holder::Buffer(Named(buffer))));
    glTransformFeedbackBufferRange (name, index, buffer, offset, size)
        => checked(FeedbackCall::Buffer { name, index, buffer, span: span(offset, size) })
        .and(Touch::Release(Holder::Buffer(Named(buffer))));
    glGetTransformFeedbackiv (name, parameter, _) => checked(FeedbackCall::Get { name, index: 0, parameter, parameters: feedback::FLAGS });
    glGetTransformFeedbacki_v (name, parameter, index, _)
        => checked(FeedbackCall::Get { name, index, parameter, parameters: feedback::BINDING });
    glGetTransformFeedbacki64_v (name, parameter, index, _)
        => checked(FeedbackCall::Get { name, index, parameter, parameters: feedback::RANGE });
}

#[inline(always)]
fn result(name: u32, parameter: u32, buffer: Option<u32>, offset: i64, size: i64) -> QueryCall {
    QueryCall::GetResult { name, parameter, buffer, span: Span { offset, size } }
}

impl Effect for QueryCall {
    fn track(&self, context: &Context, _: Call, _: u64) {
        if let Self::Begin { target, name, .. } | Self::Stamp { name, target } = *self {
            let query = context.queries.get_or_add(name);
            query.create();
            query.state.target.set(Some(target));
        }
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}

impl Effect for FeedbackCall {
    fn track(&self, context: &Context, _: Call, _: u64) {
        let bindings = &context.bindings;
        if let Self::Bind { name, .. } = *self {
            context.feedbacks.get_or_add(name).create();
            return bindings.feedback.set(Some(name));
        }
        bindings.has_captured.set(true);
        let query = || context.inspect(|| Live::of(context).unsigned(GL_TRANSFORM_FEEDBACK_BINDING).unwrap_or(0));
        let Some(name) = bindings.feedback.get().or_else(query) else { return };
        context.feedbacks.get_or_add(name).state.capture.update(|capture| match *self {
            Self::Begin(mode) => Some(Capture { mode, has_ended: capture.is_some_and(|capture| capture.has_ended) }),
            _ => capture.map(|capture| Capture { has_ended: true, ..capture }),
        });
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}

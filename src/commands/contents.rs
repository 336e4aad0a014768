//! What calls other than draws do to the contents of buffers and textures. It is followed only at `thorough`.

use super::held::{changed_buffer, changed_texture};
use crate::context::Context;
use crate::dispatch::{Call, Effect, findings, tracked};
use crate::facts::{Cached, Live};
use crate::report;
use crate::state::contents::Contents;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Footprint, Object, ObjectKind};
use glvet_core::rules::Violation;
use glvet_core::rules::buffer::BufferArgument;
use glvet_core::rules::draw::barrier::{self, Read};
use glvet_core::rules::framebuffer::contents::Undefined;
use glvet_core::rules::framebuffer::{Attachment, FramebufferFacts, FramebufferRef, Side};
use glvet_core::rules::texture::TextureArgument;
use std::sync::atomic::Ordering::Relaxed;

commands! {
    glMultiTexSubImage1DEXT | glMultiTexSubImage2DEXT | glMultiTexSubImage3DEXT | glCopyMultiTexSubImage1DEXT
        | glCopyMultiTexSubImage2DEXT | glCopyMultiTexSubImage3DEXT | glCompressedMultiTexSubImage1DEXT | glCompressedMultiTexSubImage2DEXT
        | glCompressedMultiTexSubImage3DEXT | glNamedCopyBufferSubDataEXT | glClearNamedBufferDataEXT
        | glClearNamedBufferSubDataEXT | glAccum | glAccumxOES
        // Other GPUs, APIs and devices, and shaders that store through handles and pointers.
        | glMulticastBufferSubDataNV | glMulticastCopyBufferSubDataNV | glMulticastCopyImageSubDataNV
        | glMulticastBlitFramebufferNV | glLGPUNamedBufferSubDataNVX | glLGPUCopyImageSubDataNVX | glAsyncCopyBufferSubDataNVX
        | glAsyncCopyImageSubDataNVX | glTexAttachMemoryNV | glTextureAttachMemoryNV | glBufferAttachMemoryNV
        | glNamedBufferAttachMemoryNV | glTexPageCommitmentMemNV | glTexturePageCommitmentMemNV | glBufferPageCommitmentMemNV
        | glNamedBufferPageCommitmentMemNV | glBindVideoCaptureStreamBufferNV | glBindVideoCaptureStreamTextureNV
        | glGetImageHandleARB | glGetImageHandleNV | glMakeBufferResidentNV | glMakeNamedBufferResidentNV
        | glBindImageTextureEXT | glUniformBufferEXT | glMapTexture2DINTEL | glExtGetBufferPointervQCOM
        // Copies and draws of extensions.
        | glCopyTextureLevelsAPPLE | glExtrapolateTex2DQCOM | glTexEstimateMotionQCOM | glTexEstimateMotionRegionsQCOM
        | glResolveMultisampleFramebufferAPPLE | glBlitFramebufferLayerEXT | glBlitFramebufferLayersEXT
        | glDrawCommandsNV | glDrawCommandsAddressNV | glDrawCommandsStatesNV | glDrawCommandsStatesAddressNV
        | glCallCommandListNV | glMultiDrawArraysIndirectBindlessNV | glMultiDrawElementsIndirectBindlessNV
        | glMultiDrawArraysIndirectBindlessCountNV | glMultiDrawElementsIndirectBindlessCountNV | glDrawTextureNV
        | glDrawVkImageNV | glEvalMapsNV | glPathCommandsNV | glPathStringNV | glGenPathsNV | glDrawElementArrayAPPLE
        | glDrawRangeElementArrayAPPLE | glMultiDrawElementArrayAPPLE | glMultiDrawRangeElementArrayAPPLE
        | glDrawElementArrayATI | glDrawRangeElementArrayATI | glDrawMeshArraysSUN | glRectxOES | glRectxvOES | glBitmapxOES
        (..) => tracked(Touch::Anything);
}

#[derive(Clone, Copy)]
pub enum Holder {
    Buffer(BufferArgument),
    Texture(TextureArgument),
}

#[derive(Clone, Copy)]
pub enum Touch {
    Write(Holder),
    /// All of it is written, so what a shader stored there is gone.
    Replace(Holder),
    /// From now on, it may be written with no call that names it.
    Release(Holder),
    /// It gets storage with no data.
    Allocate(Holder),
    Invalidate(Holder),
    Read(Holder),
    /// It is the source of a copy.
    CopyFrom(Holder),
    /// The images of a framebuffer are written.
    Render(FramebufferRef),
    /// The pixels of the read framebuffer are read.
    ReadPixels,
    Barrier(u32),
    Anything,
    Nothing,
}

pub const RENDERS: Touch = Touch::Render(FramebufferRef::Bound(Side::Draw));

impl Effect for Touch {
    #[inline(always)]
    fn track(&self, context: &Context, call: Call, _: u64) {
        if context.checks.review {
            self.follow(context, call);
        }
    }
}

impl Touch {
    #[cold]
    fn follow(self, context: &Context, call: Call) {
        let by = || call.footprint(context);
        match self {
            Self::Write(holder) => holder.with(context, |_, contents| contents.write(by())),
            Self::Replace(holder) => holder.with(context, |object, contents| {
                // Without this barrier, the shader's stores may land after the call.
                let is_in_order = unseen_stores(context, object, contents, by_call(object)).is_none();
                if is_in_order { contents.replace(by()) } else { contents.write(by()) }
            }),
            Self::Release(holder) => holder.with(context, |_, contents| contents.release()),
            Self::Allocate(holder) | Self::Invalidate(holder) => holder.with(context, |_, contents| {
                contents.empty(by(), matches!(self, Self::Invalidate(_)));
            }),
            Self::Read(holder) => {
                holder.with(context, |object, contents| read(context, call, object, contents, by_call(object)))
            }
            // A copy of nothing does no harm until it is read, as when a program makes a buffer larger.
            Self::CopyFrom(holder) => holder.with(context, |object, contents| {
                warn(context, call, unseen_stores(context, object, contents, by_call(object)));
            }),
            Self::Render(FramebufferRef::Bound(Side::Draw)) if fill_draw_framebuffer(context, by).is_some() => {}
            Self::Render(framebuffer) => attached(context, framebuffer, |_| true, |_, contents| contents.write(by())),
            Self::ReadPixels => {
                let point = context.inspect(|| Live::of(context).read_buffer()).flatten();
                attached(
                    context,
                    FramebufferRef::Bound(Side::Read),
                    |own| Some(own.point) == point,
                    |object, contents| {
                        read(context, call, object, contents, barrier::FRAMEBUFFER);
                    },
                );
            }
            Self::Barrier(bits) => context.group.barriers.give(bits),
            Self::Anything => context.group.has_unseen_writes.store(true, Relaxed),
            Self::Nothing => {}
        }
    }
}

fn by_call(object: Object) -> Read {
    if object.kind == ObjectKind::Buffer { barrier::BUFFER_UPDATE } else { barrier::TEXTURE_UPDATE }
}

impl Holder {
    fn with(self, context: &Context, visit: impl FnOnce(Object, &Contents)) {
        match self {
            Self::Buffer(argument) => {
                if let Some(buffer) = changed_buffer(context, argument) {
                    visit(ObjectKind::Buffer.named(buffer.name), &buffer.state.contents);
                }
            }
            Self::Texture(argument) => {
                if let Some((_, texture)) = changed_texture(context, argument) {
                    visit(ObjectKind::Texture.named(texture.name), &texture.state.contents);
                }
            }
        }
    }
}

/// Marks the images of the draw framebuffer as written, from the cache, since each draw does it.
fn fill_draw_framebuffer(context: &Context, by: impl Fn() -> Footprint) -> Option<()> {
    let gl = Cached::of(context);
    match gl.bound_framebuffer(Side::Draw)? {
        0 => Some(()),
        name => gl.with_draw_framebuffer(name, |framebuffer| {
            framebuffer.textures.iter().flatten().for_each(|target| target.texture.state.contents.write(by()));
        }),
    }
}

/// Visits the textures of those of a framebuffer's attachments that are wanted.
pub fn attached(
    context: &Context,
    framebuffer: FramebufferRef,
    is_wanted: impl Fn(&Attachment) -> bool,
    visit: impl Fn(Object, &Contents),
) {
    let Some(attachments) = context.inspect(|| Live::of(context).attachments(framebuffer)).flatten() else {
        return context.group.has_unseen_writes.store(true, Relaxed);
    };
    for attachment in attachments.iter().filter(|a| a.object.kind == ObjectKind::Texture && is_wanted(a)) {
        context
            .textures
            .get(attachment.object.name)
            .inspect(|texture| visit(attachment.object, &texture.state.contents));
    }
}

/// Warns if what `call` reads is not there, or not yet.
pub fn read(context: &Context, call: Call, object: Object, contents: &Contents, how: Read) {
    warn(
        context,
        call,
        unseen_stores(context, object, contents, how).or_else(|| {
            let (by, is_invalidated) = contents.emptied_by()?;
            let verb = if is_invalidated { "invalidated" } else { "allocated" };
            Some(
                Violation::from(Undefined { object, read_as: how.words, verb, call: report::recall_call(by)? })
                    .about(object),
            )
        }),
    );
}

fn unseen_stores(context: &Context, object: Object, contents: &Contents, how: Read) -> Option<Violation> {
    let (by, given) = contents.stored_by(&context.group.barriers)?;
    (given & how.bit == 0).then(|| Some(how.without_barrier(object, report::recall_call(by)?, given)))?
}

fn warn(context: &Context, call: Call, violation: Option<Violation>) {
    let is_followed = context.group.has_seen_all_writes();
    if let Some(violation) = violation.filter(|violation| is_followed && report::settings().checks(violation.rule())) {
        findings::warn(context, call, &violation);
    }
}

/// Whether GL itself writes to a buffer that is bound to this target.
pub fn is_written_at(target: u32) -> bool {
    matches!(target, GL_PIXEL_PACK_BUFFER | GL_QUERY_BUFFER | GL_TRANSFORM_FEEDBACK_BUFFER | GL_ATOMIC_COUNTER_BUFFER)
}

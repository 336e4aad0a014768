//! Generating, creating and deleting objects.

use super::arguments::Array;
use super::texture::cache::create_texture;
use crate::context::Context;
use crate::course::{Call, Effect, tracked};
use crate::report::FindingId;
use glvet_core::gl::ObjectKind::{self, *};
use glvet_core::gl::TextureKind;
use std::cell::Cell;

commands! {
    glGenTextures | glGenTexturesEXT (count, address) => tracked(make(Texture, count, address, None));
    glGenRenderbuffers (count, address) => tracked(make(Renderbuffer, count, address, None));
    glGenFramebuffers (count, address) => tracked(make(Framebuffer, count, address, None));
    glGenBuffers | glCreateBuffers (count, address) => tracked(make(Buffer, count, address, None));
    glGenSamplers | glCreateSamplers (count, address) => tracked(make(Sampler, count, address, None));

    glCreateTextures (target, count, address) => tracked(make(Texture, count, address, Some(target)));
    glCreateRenderbuffers (count, address) => tracked(make(Renderbuffer, count, address, Some(0)));
    glCreateFramebuffers (count, address) => tracked(make(Framebuffer, count, address, Some(0)));

    glDeleteTextures | glDeleteTexturesEXT (count, address) => tracked(Delete(Texture, Array { count, address }));
    glDeleteRenderbuffers (count, address) => tracked(Delete(Renderbuffer, Array { count, address }));
    glDeleteFramebuffers (count, address) => tracked(Delete(Framebuffer, Array { count, address }));
    glDeleteBuffers (count, address) => tracked(Delete(Buffer, Array { count, address }));
    glDeleteSamplers (count, address) => tracked(Delete(Sampler, Array { count, address }));
    glDeleteProgramPipelines | glDeleteProgramPipelinesEXT (count, address) => tracked(Delete(Pipeline, Array { count, address }));
}

struct Make {
    kind: ObjectKind,
    names: Array,
    /// Set if the objects are created too, and not only their names. Only textures have a real one.
    target: Option<u32>,
}

#[inline(always)]
fn make(kind: ObjectKind, count: i32, address: usize, target: Option<u32>) -> Make {
    Make { kind, names: Array { count, address }, target }
}

/// What tells apart objects that have the same name, which framebuffers of different contexts do.
fn owner(context: &Context, kind: ObjectKind) -> usize {
    if kind == Framebuffer { std::ptr::from_ref(context) as usize } else { 0 }
}

impl Effect for Make {
    #[inline(always)]
    fn track(&self, context: &Context, call: Call, _: u64) {
        for name in self.names.iter() {
            match (self.kind, self.target) {
                (Texture, None) => drop(context.textures.generate(name)),
                (Texture, Some(target)) => {
                    // With polling off, a call that failed and wrote no names comes here too.
                    let Some(kind) = TextureKind::of(target).filter(|kind| context.device.meets(kind.needs())) else {
                        return;
                    };
                    context.textures.generate(name);
                    create_texture(context, name, kind);
                }
                (Renderbuffer, None) => drop(context.renderbuffers.generate(name)),
                (Renderbuffer, Some(_)) => context.renderbuffers.generate(name).create(),
                (Framebuffer, Some(_)) => {
                    drop(context.bindings.framebuffers.borrow_mut().insert(name, Default::default()))
                }
                (Sampler, _) => context.samplers.generate(name).state.start(context.epoch()),
                _ => {}
            }
        }
        if let Some(leaks) = context.leaks.as_ref().filter(|_| self.kind != Sampler) {
            for name in self.names.iter() {
                leaks.set(self.kind.named(name), owner(context, self.kind), 0, call.command, call.site());
            }
        }
    }

    /// Nothing is wrong with such a call, so the error may be that of one which went around glvet.
    fn failed(&self, context: &Context, _: Option<FindingId>) {
        if self.names.count > 0
            && self.target.is_none_or(|target| self.kind != Texture || TextureKind::of(target).is_some())
        {
            context.lose_track();
        }
    }
}

struct Delete(ObjectKind, Array);

impl Effect for Delete {
    /// Afterwards would be too late: the driver may give another thread the same names at once.
    #[inline(always)]
    fn prepare(&self, context: &Context) {
        let bindings = &context.bindings;
        for name in self.1.iter::<u32>().filter(|&name| name != 0) {
            let unbind = |binding: &Cell<_>| binding.update(|bound| if bound == Some(name) { Some(0) } else { bound });
            match self.0 {
                Texture => drop(context.textures.delete(name).inspect(|texture| bindings.unbind_texture(texture))),
                Renderbuffer => {
                    context.renderbuffers.delete(name);
                    unbind(&bindings.renderbuffer);
                }
                Framebuffer => {
                    bindings.framebuffers.borrow_mut().remove(&name);
                    bindings.framebuffer.iter().for_each(unbind);
                }
                Sampler => {
                    context.samplers.delete(name);
                    bindings.unbind_sampler(name);
                }
                Pipeline => {
                    bindings.pipelines.borrow_mut().remove(&name);
                    unbind(&bindings.pipeline);
                }
                _ => {
                    context.buffers.delete(name);
                    bindings.buffers.iter().for_each(unbind);
                    bindings
                        .unpack_buffer
                        .borrow_mut()
                        .iter_mut()
                        .for_each(|bound| drop(bound.take_if(|b| b.name == name)));
                }
            }
            context.leaks.iter().for_each(|leaks| leaks.remove(self.0.named(name), owner(context, self.0)));
        }
        context.bindings.forget_framebuffer_state();
    }
}

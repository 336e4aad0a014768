//! Generating, creating and deleting objects.

use super::Array;
use crate::context::Context;
use crate::context::call::Call;
use crate::context::hook::Hook;
use crate::context::leaks::Leaks;
use glvet_core::gl::ObjectKind::{self, *};
use glvet_core::gl::TextureKind;
use std::cell::Cell;

hooks! {
    glGenTextures | glGenTexturesEXT (count, address) => make(Texture, count, address, None);
    glGenRenderbuffers | glGenRenderbuffersEXT (count, address) => make(Renderbuffer, count, address, None);
    glGenFramebuffers | glGenFramebuffersEXT (count, address) => make(Framebuffer, count, address, None);
    glGenBuffers | glGenBuffersARB | glCreateBuffers (count, address) => make(Buffer, count, address, None);
    glGenSamplers | glCreateSamplers (count, address) => make(Sampler, count, address, None);

    glCreateTextures (target, count, address) => make(Texture, count, address, Some(target));
    glCreateRenderbuffers (count, address) => make(Renderbuffer, count, address, Some(0));
    glCreateFramebuffers (count, address) => make(Framebuffer, count, address, Some(0));

    glDeleteTextures | glDeleteTexturesEXT (count, address) => Delete(Texture, Array { count, address });
    glDeleteRenderbuffers | glDeleteRenderbuffersEXT (count, address) => Delete(Renderbuffer, Array { count, address });
    glDeleteFramebuffers | glDeleteFramebuffersEXT (count, address) => Delete(Framebuffer, Array { count, address });
    glDeleteBuffers | glDeleteBuffersARB (count, address) => Delete(Buffer, Array { count, address });
    glDeleteSamplers (count, address) => Delete(Sampler, Array { count, address });
    glDeleteProgramPipelines | glDeleteProgramPipelinesEXT (count, address) => Delete(Pipeline, Array { count, address });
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

impl Hook for Make {
    #[inline(always)]
    fn track(&self, context: &Context, _: u64) {
        for name in self.names.iter() {
            match (self.kind, self.target) {
                (Texture, None) => drop(context.textures.generate(name)),
                (Texture, Some(target)) => {
                    // With polling off, a call that failed and wrote no names comes here too.
                    let Some(kind) = TextureKind::of(target).filter(|kind| context.device.meets(kind.needs())) else {
                        return;
                    };
                    context.textures.generate(name);
                    context.create_texture(name, kind);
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
    }

    fn account(&self, context: &Context, call: Call, leaks: &Leaks) {
        for name in self.names.iter().filter(|_| self.kind != Sampler) {
            leaks.set(self.kind.named(name), owner(context, self.kind), 0, call);
        }
    }
}

struct Delete(ObjectKind, Array);

impl Hook for Delete {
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
            context.group.leaks.iter().for_each(|leaks| leaks.remove(self.0.named(name), owner(context, self.0)));
        }
        context.forget_framebuffer_state();
    }
}

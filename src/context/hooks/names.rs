//! Generating, creating and deleting objects.

use super::Array;
use crate::context::Context;
use crate::context::hook::Hook;
use glvet_core::gl::ObjectKind::{self, *};
use glvet_core::gl::TextureKind;

hooks! {
    glGenTextures | glGenTexturesEXT (count, address) => Generate(Texture, Array { count, address });
    glGenRenderbuffers | glGenRenderbuffersEXT (count, address) => Generate(Renderbuffer, Array { count, address });

    glCreateTextures (target, count, address) => Create(Texture, target, Array { count, address });
    glCreateRenderbuffers (count, address) => Create(Renderbuffer, 0, Array { count, address });
    glCreateFramebuffers (count, address) => Create(Framebuffer, 0, Array { count, address });

    glDeleteTextures | glDeleteTexturesEXT (count, address) => Delete(Texture, Array { count, address });
    glDeleteRenderbuffers | glDeleteRenderbuffersEXT (count, address) => Delete(Renderbuffer, Array { count, address });
    glDeleteFramebuffers | glDeleteFramebuffersEXT (count, address) => Delete(Framebuffer, Array { count, address });
    glDeleteBuffers | glDeleteBuffersARB (count, address) => Delete(Buffer, Array { count, address });
}

struct Generate(ObjectKind, Array);

impl Hook for Generate {
    #[inline]
    fn track(&self, context: &Context, _: u64) {
        for name in self.1.iter() {
            match self.0 {
                Texture => drop(context.textures.generate(name)),
                _ => drop(context.renderbuffers.generate(name)),
            }
        }
    }
}

/// The number is a texture's target.
struct Create(ObjectKind, u32, Array);

impl Hook for Create {
    fn track(&self, context: &Context, _: u64) {
        let kind = TextureKind::of(self.1).filter(|kind| context.device.meets(kind.needs()));
        for name in self.2.iter() {
            match (self.0, kind) {
                (Texture, None) => return,
                (Texture, Some(kind)) => drop((context.textures.generate(name), context.create_texture(name, kind))),
                (Renderbuffer, _) => context.renderbuffers.generate(name).create(),
                _ => drop(context.bindings.framebuffers.borrow_mut().insert(name, Default::default())),
            }
        }
    }
}

struct Delete(ObjectKind, Array);

impl Hook for Delete {
    /// Afterwards would be too late: the driver may give another thread the same names at once.
    #[inline]
    fn prepare(&self, context: &Context) {
        let bindings = &context.bindings;
        for name in self.1.iter::<u32>().filter(|&name| name != 0) {
            let unbind = |binding: &std::cell::Cell<_>| {
                binding.update(|bound| if bound == Some(name) { Some(0) } else { bound })
            };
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
        }
        context.forget_framebuffer_state();
    }
}

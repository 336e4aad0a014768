//! Generating, creating and deleting objects.

use super::buffer::set_mapped;
use super::held::create_texture;
use crate::context::Context;
use crate::dispatch::{Call, Effect, Lifetime, checked};
use crate::facts::Cached;
use crate::report::FindingId;
use crate::state::history::{self, Event};
use crate::state::objects::Objects;
use glvet_core::gl::ObjectKind::{self, *};
use glvet_core::gl::{Command, Elements, Footprint, TextureKind};
use glvet_core::rules::context::argument::Count;
use glvet_core::rules::query::counting::QueryCall;
use glvet_core::rules::query::feedback::FeedbackCall;
use glvet_core::rules::texture::texture_object::Create;
use std::cell::Cell;

commands! {
    glGenTextures | glGenTexturesEXT (n, names[n]) => checked(Count("n", n)).and(make(Texture, n, names, None));
    glGenRenderbuffers (n, names[n]) => checked(Count("n", n)).and(make(Renderbuffer, n, names, None));
    glGenFramebuffers (n, names[n]) => checked(Count("n", n)).and(make(Framebuffer, n, names, None));
    glGenBuffers (n, names[n]) => checked(Count("n", n)).and(make(Buffer, n, names, None));
    glGenVertexArrays (n, names[n]) => checked(Count("n", n)).and(make(VertexArray, n, names, None));
    glGenQueries | glGenQueriesEXT (n, names[n]) => checked(Count("n", n)).and(make(Query, n, names, None));
    glGenTransformFeedbacks (n, names[n]) => checked(Count("n", n)).and(make(TransformFeedback, n, names, None));
    glGenProgramPipelines | glGenProgramPipelinesEXT (n, names[n]) => checked(Count("n", n)).and(make(Pipeline, n, names, None));

    glCreateTextures (target, n, names[n]) => checked(Create { target, count: n }).and(make(Texture, n, names, Some(target)));
    glCreateQueries (target, n, names[n]) => checked(QueryCall::Create { target, count: n }).and(make(Query, n, names, Some(target)));
    glCreateRenderbuffers (n, names[n]) => checked(Count("n", n)).and(make(Renderbuffer, n, names, Some(0)));
    glCreateFramebuffers (n, names[n]) => checked(Count("n", n)).and(make(Framebuffer, n, names, Some(0)));
    glCreateBuffers (n, names[n]) => checked(Count("n", n)).and(make(Buffer, n, names, Some(0)));
    glCreateVertexArrays (n, names[n]) => checked(Count("n", n)).and(make(VertexArray, n, names, Some(0)));
    glCreateTransformFeedbacks (n, names[n]) => checked(Count("n", n)).and(make(TransformFeedback, n, names, Some(0)));
    glCreateProgramPipelines (n, names[n]) => checked(Count("n", n)).and(make(Pipeline, n, names, Some(0)));
    glGenSamplers | glCreateSamplers (n, names[n]) => checked(Count("n", n)).and(make(Sampler, n, names, Some(0)));

    glDeleteTextures | glDeleteTexturesEXT (n, names[n]) => checked(Count("n", n)).and(Delete(Texture, names));
    glDeleteRenderbuffers (n, names[n]) => checked(Count("n", n)).and(Delete(Renderbuffer, names));
    glDeleteFramebuffers (n, names[n]) => checked(Count("n", n)).and(Delete(Framebuffer, names));
    glDeleteBuffers (n, names[n]) => checked(Count("n", n)).and(Delete(Buffer, names));
    glDeleteSamplers (n, names[n]) => checked(Count("n", n)).and(Delete(Sampler, names));
    glDeleteVertexArrays (n, names[n]) => checked(Count("n", n)).and(Delete(VertexArray, names));
    glDeleteQueries | glDeleteQueriesEXT (n, names[n]) => checked(Count("n", n)).and(Delete(Query, names));
    glDeleteTransformFeedbacks (n, names[n]) => checked(FeedbackCall::Delete(n)).and(Delete(TransformFeedback, names));
    glDeleteProgramPipelines | glDeleteProgramPipelinesEXT (n, names[n]) => checked(Count("n", n)).and(Delete(Pipeline, names));
}

/// Keeps the call for a finding about a name that stands for nothing.
#[inline(always)]
pub fn note(context: &Context, kind: ObjectKind, name: u32, is_deletion: bool, call: Footprint) {
    history::note(kind.named(name), Event { owner: context.owner_of(kind), is_deletion, call });
}

struct Make {
    kind: ObjectKind,
    count: i32,
    names: Elements<u32>,
    /// Set if the objects are created too, and not only their names. Only textures and queries have a real one.
    target: Option<u32>,
}

#[inline(always)]
fn make(kind: ObjectKind, count: i32, names: Elements<u32>, target: Option<u32>) -> Make {
    Make { kind, count, names, target }
}

impl Make {
    #[inline(always)]
    fn enter<T: Default>(&self, objects: &Objects<T>, name: u32, start: impl FnOnce(&T)) {
        let entry = objects.generate(name);
        start(&entry.state);
        if self.target.is_some() {
            entry.create();
        }
    }
}

impl Effect for Make {
    #[inline(always)]
    fn track(&self, context: &Context, call: Call, _: u64) {
        let footprint = call.footprint(context);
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
                (Renderbuffer, _) => self.enter(&context.renderbuffers, name, |()| {}),
                (Framebuffer, target) => {
                    self.enter(&context.framebuffers, name, |()| {});
                    context.bindings.framebuffers.borrow_mut().extend(target.map(|_| (name, Default::default())));
                }
                (Buffer, _) => self.enter(&context.buffers, name, |buffer| buffer.set_size(Some(0))),
                (Sampler, _) => self.enter(&context.samplers, name, |sampler| sampler.start(context.epoch())),
                (VertexArray, _) => {
                    self.enter(&context.vertex_arrays, name, |array| array.start(context.bindings.vertex_epoch.get()))
                }
                (Query, target) => self.enter(&context.queries, name, |query| query.target.set(target)),
                (TransformFeedback, _) => self.enter(&context.feedbacks, name, |_| {}),
                (Pipeline, _) => self.enter(&context.pipelines, name, |()| {}),
                (Shader | Program, _) => {}
            }
            // The extension's framebuffers are shared.
            if call.command != Command::glGenFramebuffersEXT {
                note(context, self.kind, name, false, footprint);
            }
        }
    }

    fn lifetime(&self) -> Option<Lifetime> {
        Some(Lifetime::Creates(self.kind, self.names))
    }

    /// Nothing is wrong with such a call, so the error may be that of one which went around glvet.
    fn failed(&self, context: &Context, _: Option<FindingId>) {
        if self.count > 0 && self.target.is_none_or(|target| target == 0 || TextureKind::of(target).is_some()) {
            context.lose_track();
        }
    }
}

struct Delete(ObjectKind, Elements<u32>);

impl Effect for Delete {
    /// Afterwards would be too late for shared objects: the driver may give another thread the same names at once.
    #[inline(always)]
    fn prepare(&self, context: &Context) {
        let bindings = &context.bindings;
        for name in self.1.iter().filter(|&name| name != 0) {
            match self.0 {
                Texture => {
                    if let Some(texture) = context.textures.delete(name) {
                        bindings.unbind_texture(&texture);
                    }
                }
                Renderbuffer => {
                    context.renderbuffers.delete(name);
                    unbind(&bindings.renderbuffer, name);
                }
                Framebuffer => {
                    context.framebuffers.delete(name);
                    bindings.framebuffers.borrow_mut().remove(&name);
                    bindings.framebuffer.iter().for_each(|binding| unbind(binding, name));
                }
                Sampler => {
                    context.samplers.delete(name);
                    bindings.unbind_sampler(name);
                }
                Pipeline => {
                    context.pipelines.delete(name);
                    bindings.pipelines.borrow_mut().remove(&name);
                    unbind(&bindings.pipeline, name);
                    bindings.forget_all_verdicts();
                }
                VertexArray => {
                    context.vertex_arrays.delete(name);
                    let mut bound = bindings.vertex_array.borrow_mut();
                    bound
                        .iter_mut()
                        .filter(|bound| bound.name == name)
                        .for_each(|bound| *bound = bindings.default_vertex_array.clone());
                    bindings.forget_all_verdicts();
                }
                Query => drop(context.queries.delete(name)),
                Buffer => delete_buffer(context, name),
                TransformFeedback | Shader | Program => {}
            }
        }
        bindings.forget_framebuffer_state();
    }

    #[inline(always)]
    fn track(&self, context: &Context, call: Call, _: u64) {
        let footprint = call.footprint(context);
        for name in self.1.iter() {
            // One that is active cannot be deleted.
            if self.0 == TransformFeedback && name != 0 {
                context.feedbacks.delete(name);
                unbind(&context.bindings.feedback, name);
            }
            note(context, self.0, name, true, footprint);
        }
    }

    fn lifetime(&self) -> Option<Lifetime> {
        Some(Lifetime::Deletes(self.0, self.1))
    }
}

#[inline]
fn unbind(binding: &Cell<Option<u32>>, name: u32) {
    binding.update(|bound| if bound == Some(name) { Some(0) } else { bound });
}

fn delete_buffer(context: &Context, name: u32) {
    let bindings = &context.bindings;
    context.buffers.get(name).inspect(|buffer| set_mapped(context, buffer, false));
    context.buffers.delete(name);
    bindings.buffers.iter().for_each(|binding| unbind(binding, name));
    bindings.unpack_buffer.borrow_mut().iter_mut().for_each(|bound| bound.unbind_if(|buffer| buffer.name == name));
    Cached::of(context).with_arrays(|arrays| {
        arrays.drop_buffer(name);
        Some(())
    });
    bindings.forget_ranges();
}

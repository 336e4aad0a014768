//! Facts about the names of objects.

use super::Lookup;
use crate::report;
use crate::state::history;
use crate::state::objects::Objects;
use glvet_core::gl::{Object, ObjectKind};
use glvet_core::rules::context::{History, Name, NameFacts};
use std::sync::atomic::Ordering::Relaxed;

impl<const LIVE: bool> NameFacts for Lookup<'_, LIVE> {
    #[inline(always)]
    fn name(&self, object: Object) -> Option<Name> {
        match object.kind {
            ObjectKind::Texture => self.listed_name(&self.context.textures, object),
            ObjectKind::Renderbuffer => self.listed_name(&self.context.renderbuffers, object),
            ObjectKind::Buffer => self.listed_name(&self.context.buffers, object),
            ObjectKind::Sampler => self.listed_name(&self.context.samplers, object),
            ObjectKind::VertexArray => self.listed_name(&self.context.vertex_arrays, object),
            ObjectKind::Query => self.listed_name(&self.context.queries, object),
            ObjectKind::Pipeline => self.listed_name(&self.context.pipelines, object),
            ObjectKind::TransformFeedback => self.listed_name(&self.context.feedbacks, object),
            ObjectKind::Framebuffer => self.framebuffer_name(object),
            ObjectKind::Shader | ObjectKind::Program => self.uncached(|| {
                let exists = self.context.driver.exists(object)? && !self.context.group.is_own_program(object.name);
                Some(if exists { Name::Object } else { Name::NoObject })
            }),
        }
    }

    fn is_surely_unused(&self, object: Object) -> Option<bool> {
        let context = self.context;
        self.uncached(|| match object.kind {
            _ if context.group.is_partly_seen() => Some(false),
            ObjectKind::Buffer => self.is_given_out_next(&context.buffers, object),
            ObjectKind::VertexArray => self.is_given_out_next(&context.vertex_arrays, object),
            ObjectKind::Query => self.is_given_out_next(&context.queries, object),
            ObjectKind::Pipeline => self.is_given_out_next(&context.pipelines, object),
            ObjectKind::TransformFeedback => self.is_given_out_next(&context.feedbacks, object),
            ObjectKind::Framebuffer if context.framebuffers.could_be_newly_generated(object.name) => {
                self.is_given_out_next(&context.framebuffers, object)
            }
            // Another context's may be valid here.
            ObjectKind::Framebuffer => Some(!context.group.is_shared.load(Relaxed)),
            _ => None,
        })
    }

    #[inline]
    fn is_own(&self, object: Object) -> bool {
        object.kind != ObjectKind::Framebuffer
            || self.context.framebuffers.get(object.name).is_some()
            || self.context.group.is_partly_seen()
    }

    fn history(&self, object: Object) -> Option<History> {
        let event = history::last(object)?;
        match (event.is_deletion, event.owner == self.context.owner_of(object.kind)) {
            (true, true) => report::recall_call(event.call).map(History::Deleted),
            (false, false) if event.owner.has_ended() => report::recall_call(event.call).map(History::Lost),
            (false, false) => report::recall_call(event.call).map(History::MadeElsewhere),
            _ => None,
        }
    }

    fn describe(&self, object: Object) -> String {
        let label = self.uncached(|| self.context.driver.label(object));
        label.map_or(object.to_string(), |label| format!("{object} \"{label}\""))
    }

    fn failed_allocation(&self, object: Object) -> Option<String> {
        Some(format!("an earlier allocation of {object} failed: {}", report::recall(self.allocation_failure(object)?)?))
    }
}

impl<const LIVE: bool> Lookup<'_, LIVE> {
    /// The number of that finding.
    pub fn allocation_failure(&self, object: Object) -> Option<u32> {
        match object.kind {
            ObjectKind::Texture => self.context.textures.get(object.name)?.failure(),
            ObjectKind::Renderbuffer => self.context.renderbuffers.get(object.name)?.failure(),
            _ => None,
        }
    }

    pub fn generation(&self, Object { kind, name }: Object) -> Option<u32> {
        let context = self.context;
        Some(match kind {
            ObjectKind::Texture => context.textures.get(name)?.generation,
            ObjectKind::Renderbuffer => context.renderbuffers.get(name)?.generation,
            ObjectKind::Buffer => context.buffers.get(name)?.generation,
            ObjectKind::Framebuffer => context.framebuffers.get(name)?.generation,
            ObjectKind::Program => context.programs.get(name)?.generation,
            _ => return None,
        })
    }

    /// The driver tells only whether there is an object. That a name is unused, the table must tell.
    #[inline]
    fn listed_name<T: Default>(&self, objects: &Objects<T>, object: Object) -> Option<Name> {
        let group = &self.context.group;
        let cached = match objects.get(object.name) {
            Some(entry) => Some(if entry.exists() { Name::Object } else { Name::Reserved }),
            None => (!group.is_partly_seen()).then_some(Name::Unused),
        };
        self.fact(cached, || {
            if self.context.driver.exists(object)? {
                // Many commands make the other kinds of object, but a texture's first use must be seen.
                let is_new = cached == Some(Name::Reserved) && object.kind == ObjectKind::Texture;
                if is_new || cached == Some(Name::Unused) {
                    group.lose_sight();
                }
                objects.get_or_add(object.name).create();
                return Some(Name::Object);
            }
            match cached {
                // The driver has refused a name that the program got from another context.
                Some(Name::Unused) if self.follows_error() && history::last(object).is_some() => cached,
                Some(Name::Unused) if objects.could_be_newly_generated(object.name) => Some(Name::NoObject),
                Some(Name::Unused | Name::Reserved) => cached,
                _ => Some(Name::NoObject),
            }
        })
    }

    /// For a name just past the newest, which a `glGen*` may have given out unseen. If the driver gives it out now, none has.
    fn is_given_out_next<T: Default>(&self, objects: &Objects<T>, object: Object) -> Option<bool> {
        objects.could_be_newly_generated(object.name).then_some(())?;
        let count = object.name.saturating_sub(objects.highest_generated());
        let is_unused =
            self.context.driver.next_names(self.context.native(), object.kind, count)?.contains(&object.name);
        if is_unused {
            // Some drivers never give a name out twice, so this cannot be asked again.
            objects.note_generated(object.name);
        } else {
            self.context.group.lose_sight();
        }
        Some(is_unused)
    }

    /// Some drivers share framebuffers, so one that is not in the table says nothing against the table.
    fn framebuffer_name(&self, object: Object) -> Option<Name> {
        let listed = self.context.framebuffers.get(object.name);
        let cached = listed.map(|entry| if entry.exists() { Name::Object } else { Name::Reserved });
        let absent = cached.filter(|&state| state == Name::Reserved).unwrap_or(Name::NoObject);
        self.fact(cached, || Some(if self.context.driver.exists(object)? { Name::Object } else { absent }))
    }
}

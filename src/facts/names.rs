//! Facts about the names of objects.

use super::Lookup;
use crate::report;
use crate::state::objects::Objects;
use glvet_core::gl::{Object, ObjectKind};
use glvet_core::rules::context::{Name, NameFacts};
use std::sync::atomic::Ordering::Relaxed;

impl<const LIVE: bool> NameFacts for Lookup<'_, LIVE> {
    #[inline]
    fn name(&self, object: Object) -> Option<Name> {
        match object.kind {
            ObjectKind::Texture => self.shared_name(&self.context.textures, object),
            ObjectKind::Renderbuffer => self.shared_name(&self.context.renderbuffers, object),
            ObjectKind::Framebuffer => self.framebuffer_name(object.name),
            _ => {
                self.uncached(|| Some(if self.context.driver.exists(object)? { Name::Object } else { Name::NoObject }))
            }
        }
    }

    fn describe(&self, object: Object) -> String {
        let label = self.uncached(|| self.context.driver.label(object));
        label.map_or(object.to_string(), |label| format!("{object} \"{label}\""))
    }

    fn failed_allocation(&self, object: Object) -> Option<String> {
        let finding = match object.kind {
            ObjectKind::Texture => self.context.textures.get(object.name)?.failure(),
            ObjectKind::Renderbuffer => self.context.renderbuffers.get(object.name)?.failure(),
            _ => None,
        };
        Some(format!("an earlier allocation of {object} failed: {}", report::recall(finding?)?))
    }
}

impl<const LIVE: bool> Lookup<'_, LIVE> {
    /// The driver tells only whether there is an object. That a name is unused, the table must tell.
    #[inline]
    fn shared_name<T: Default>(&self, objects: &Objects<T>, object: Object) -> Option<Name> {
        let is_partly_seen = &self.context.group.is_partly_seen;
        let cached = match objects.get(object.name) {
            Some(entry) => Some(if entry.exists() { Name::Object } else { Name::Reserved }),
            None => (!is_partly_seen.load(Relaxed)).then_some(Name::Unused),
        };
        self.fact(cached, || {
            if self.context.driver.exists(object)? {
                is_partly_seen.fetch_or(cached != Some(Name::Object), Relaxed);
                objects.get_or_add(object.name).create();
                return Some(Name::Object);
            }
            match cached {
                Some(Name::Unused) if objects.could_be_newly_generated(object.name) => Some(Name::NoObject),
                Some(Name::Unused | Name::Reserved) => cached,
                _ => Some(Name::NoObject),
            }
        })
    }

    fn framebuffer_name(&self, name: u32) -> Option<Name> {
        let framebuffers = &self.context.bindings.framebuffers;
        let cached = framebuffers.borrow().contains_key(&name).then_some(Name::Object);
        let exists = || self.context.driver.exists(ObjectKind::Framebuffer.named(name));
        self.fact(cached, || Some(if exists()? { Name::Object } else { Name::NoObject }))
    }
}

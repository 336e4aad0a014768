//! The answers to what rules ask.

use super::Context;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Device, Feature, Format, TextureKind};
use glvet_core::rules::{Facts, Name, Object, SampleCounts, TextureRef};

pub struct Lookup<'a>(pub &'a Context);

impl Facts for Lookup<'_> {
    fn device(&self) -> &Device {
        &self.0.device
    }

    fn bound_texture(&self, kind: TextureKind) -> Option<u32> {
        self.0.driver.unsigned(kind.binding())
    }

    fn bound_renderbuffer(&self) -> Option<u32> {
        self.0.driver.unsigned(GL_RENDERBUFFER_BINDING)
    }

    fn name(&self, object: Object) -> Option<Name> {
        Some(if self.0.driver.exists(object)? { Name::Object } else { Name::NoObject })
    }

    fn texture_kind(&self, name: u32) -> Option<TextureKind> {
        TextureKind::of(self.0.driver.named_texture_parameter(name, GL_TEXTURE_TARGET)? as u32)
    }

    fn is_immutable(&self, texture: TextureRef) -> Option<bool> {
        let has_storage = self.0.device.has(Feature::TextureStorage);
        Some(has_storage && self.0.driver.texture_parameter(texture, GL_TEXTURE_IMMUTABLE_FORMAT)? != 0)
    }

    fn sample_counts(&self, target: u32, format: &Format) -> Option<SampleCounts> {
        let key = (target, format.value);
        if let Some(counts) = self.0.sample_counts.borrow().get(&key) {
            return Some(*counts);
        }
        let counts = self.0.driver.sample_counts(target, format.value)?;
        self.0.sample_counts.borrow_mut().insert(key, counts);
        Some(counts)
    }
}

//! What a linked program takes from the context.

use crate::gl::{GlslType, TextureKind};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// What draws depend on. Units can change after the link, and in any context.
pub struct Interface {
    /// Sorted by location.
    pub samplers: Vec<SamplerUniform>,
    pub inputs: Vec<Input>,
    /// A bit for each slot that `inputs` take up.
    pub slots: u64,
}

pub struct SamplerUniform {
    pub name: String,
    pub location: i32,
    /// Its array's first location, or its own.
    pub array: i32,
    pub glsl: GlslType,
    pub kind: TextureKind,
    pub unit: AtomicU32,
}

/// An input of the vertex shader. A matrix or an array takes several locations.
pub struct Input {
    pub name: String,
    pub glsl: GlslType,
    pub slots: u64,
}

impl Interface {
    /// Follows `glUniform1iv`, and says whether that changed anything. Values past the end of an array are ignored.
    #[inline]
    pub fn set_units(&self, location: i32, units: impl Iterator<Item = u32>) -> bool {
        let Ok(first) = self.samplers.binary_search_by_key(&location, |sampler| sampler.location) else { return false };
        let elements = self.samplers[first..].iter().take_while(|sampler| sampler.array == self.samplers[first].array);
        let mut has_changed = false;
        for (sampler, unit) in elements.zip(units) {
            has_changed |= sampler.unit.load(Relaxed) != unit;
            sampler.unit.store(unit, Relaxed);
        }
        has_changed
    }
}

/// The active uniforms that are in no block.
#[derive(Default)]
pub struct Uniforms {
    pub all: Vec<Uniform>,
    /// Each location with its uniform's place in `all` and its element, sorted.
    pub locations: Vec<(i32, usize, i32)>,
}

pub struct Uniform {
    /// Without an array's `[0]`.
    pub name: String,
    /// `None` for a type that glvet does not know.
    pub glsl: Option<GlslType>,
    /// `None` if it is no array.
    pub length: Option<i32>,
    pub location: i32,
}

impl Uniforms {
    /// The uniform, and which of its elements the location is.
    #[inline]
    pub fn at(&self, location: i32) -> Option<(&Uniform, i32)> {
        let (_, index, element) =
            self.locations[self.locations.binary_search_by_key(&location, |entry| entry.0).ok()?];
        Some((&self.all[index], element))
    }
}

//! What is cached of programs and pipelines.

use glvet_core::gl::enums::*;
use glvet_core::gl::{Feature, TextureKind};
use glvet_core::rules::draw::feedback_loop::NamedLevels;
use glvet_core::rules::program::FailedShader;
use parking_lot::Mutex;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

/// One link of a program. Linking again makes a new entry, so that `linked` needs no lock.
#[derive(Default)]
pub struct Program {
    pub is_superseded: AtomicBool,
    /// Some samplers hold texture handles and not units.
    pub is_bindless: AtomicBool,
    /// Read at the first draw; `None` inside if the link failed.
    pub linked: OnceLock<Option<Linked>>,
    /// Read only if a draw might sample what it writes. Shaders that were detached are out of reach.
    pub named_levels: OnceLock<NamedLevels>,
    /// Shaders that failed to compile and were detached, which takes their logs out of reach.
    pub detached_failures: Mutex<Vec<FailedShader>>,
}

pub struct Linked {
    /// Sorted by location.
    pub samplers: Vec<SamplerUniform>,
    /// The share group's epoch in which the units were read.
    pub epoch: AtomicU32,
}

pub struct SamplerUniform {
    pub name: String,
    pub location: i32,
    /// Its array's first location, or its own.
    pub array: i32,
    pub kind: TextureKind,
    pub unit: AtomicU32,
}

impl Program {
    #[inline]
    pub fn linked(&self) -> Option<&Linked> {
        self.linked.get()?.as_ref()
    }

    #[inline]
    pub fn is_read(&self) -> bool {
        self.linked.get().is_some()
    }
}

impl Linked {
    /// Follows `glUniform1iv`. Values past the end of an array are ignored.
    #[inline]
    pub fn set_units(&self, location: i32, units: impl Iterator<Item = u32>) {
        if let Ok(first) = self.samplers.binary_search_by_key(&location, |sampler| sampler.location) {
            let elements =
                self.samplers[first..].iter().take_while(|sampler| sampler.array == self.samplers[first].array);
            elements.zip(units).for_each(|(sampler, unit)| sampler.unit.store(unit, Relaxed));
        }
    }
}

/// Each stage's bit, its query and what it needs. Compute comes last.
pub const STAGES: [(u32, u32, Feature); 6] = [
    (GL_VERTEX_SHADER_BIT, GL_VERTEX_SHADER, Feature::Pipeline),
    (GL_TESS_CONTROL_SHADER_BIT, GL_TESS_CONTROL_SHADER, Feature::Tessellation),
    (GL_TESS_EVALUATION_SHADER_BIT, GL_TESS_EVALUATION_SHADER, Feature::Tessellation),
    (GL_GEOMETRY_SHADER_BIT, GL_GEOMETRY_SHADER, Feature::Geometry),
    (GL_FRAGMENT_SHADER_BIT, GL_FRAGMENT_SHADER, Feature::Pipeline),
    (GL_COMPUTE_SHADER_BIT, GL_COMPUTE_SHADER, Feature::Compute),
];

#[derive(Default)]
pub struct Pipeline {
    /// The program of each of [`STAGES`].
    pub stages: [u32; STAGES.len()],
    /// The program that `glUniform*` changes.
    pub active: u32,
}

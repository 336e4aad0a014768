//! What a linked program takes from the context.

use super::position::Product;
use crate::gl::{GlslType, TextureKind};
pub use glvet_glsl::{Reach, Usage};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

/// What draws depend on. Units and bindings can change after the link, and in any context.
pub struct Interface {
    /// Sorted by location.
    pub samplers: Vec<SamplerUniform>,
    pub inputs: Vec<Input>,
    /// A bit for each slot that `inputs` take up.
    pub slots: u64,
    pub blocks: Vec<Block>,
    /// The bits of its stages, or zero for a binary.
    pub stages: u32,
    /// The line of the link's log that says that a stage reads what none writes.
    pub undefined_input: Option<String>,
    /// Its compute shader gets the size of a group from the dispatch.
    pub has_variable_size: bool,
    /// Its draws may be meant to have no fragments.
    pub stores_for_vertices: bool,
    /// What only `thorough` looks at. It is empty at other times.
    pub details: Details,
}

#[derive(Default)]
pub struct Details {
    pub images: Vec<ImageUniform>,
    /// It may store to a block that [`Interface::blocks`] lacks: one of a binary, or a later one of an array.
    pub has_unlisted_storage: bool,
    /// Those for which the shaders give no location or no standard layout.
    pub loose_inputs: Vec<String>,
    pub loose_outputs: Vec<String>,
    pub loose_blocks: Vec<String>,
    pub loose_storage: Vec<String>,
    /// The uniforms that are known to have no initialiser.
    pub uninitialised: Vec<String>,
    /// Those of them that it is not safe to try other values for.
    pub loop_bounds: Vec<String>,
    pub position: Option<Product>,
}

pub struct ImageUniform {
    pub name: String,
    pub location: i32,
    pub usage: Usage,
}

/// A uniform or storage block that a shader uses.
pub struct Block {
    pub name: String,
    /// `GL_UNIFORM_BUFFER` or `GL_SHADER_STORAGE_BUFFER`.
    pub target: u32,
    pub index: u32,
    pub binding: AtomicU32,
    /// Sorted by offset.
    pub members: Vec<Member>,
    /// What its buffer must have. Padding at the end does not count, nor more than the start of a long array.
    pub needed: u64,
    /// All of its members are arrays.
    pub is_list: bool,
    /// Its last member is an array with no length.
    pub is_open_ended: bool,
    /// That of all its members.
    pub usage: Usage,
}

#[derive(Clone)]
pub struct Member {
    pub name: String,
    pub glsl: GlslType,
    pub offset: u64,
    /// The length and the stride, for an array.
    pub array: Option<(u64, u64)>,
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
    /// Those that the shaders give, also to uniforms that are not active. Read only in a KHR_no_error context.
    pub explicit_locations: Option<Vec<Range<i64>>>,
}

pub struct Uniform {
    /// Without an array's `[0]`.
    pub name: String,
    /// `None` for a type that glvet does not know.
    pub glsl: Option<GlslType>,
    /// `None` if it is no array.
    pub length: Option<i32>,
    pub location: i32,
    /// Kept only at `thorough`.
    pub is_set: AtomicBool,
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

//! What the images that a draw writes can hold, and how much of a block's arrays its buffer has.

use crate::gl::enums::*;
use crate::rules::program::interface::Block;
use crate::rules::program::source::declared_name;
use glvet_glsl::instrument::Limit;

/// Where one of a fragment shader's colours goes.
#[derive(Clone)]
pub struct Destination {
    /// In words, such as "texture 3, a GL_RGBA16F".
    pub name: String,
    pub limits: [Limit; 4],
    pub is_integer: bool,
}

#[derive(Clone, Default)]
pub struct Target {
    /// For each of the fragment shader's colours. `None` for one that goes nowhere.
    pub destinations: Vec<Option<Destination>>,
    pub blends: bool,
    /// Nothing is left of a colour whose alpha is zero.
    pub weighs_by_alpha: bool,
    pub tests_depth: bool,
    pub encodes_srgb: bool,
}

/// For a component of this `GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE`.
pub fn limit(component_type: u32, bits: i32) -> Limit {
    match (component_type, bits) {
        (_, ..=0) => Limit::Unused,
        (GL_FLOAT, 16) => Limit::Magnitude(65504.0),
        (GL_FLOAT, 11) => Limit::Magnitude(65024.0),
        (GL_FLOAT, 10) => Limit::Magnitude(64512.0),
        (GL_FLOAT, _) | (GL_INT | GL_UNSIGNED_INT, 32..) => Limit::Magnitude(f32::MAX),
        (GL_INT, _) => Limit::Magnitude((1 << (bits - 1)) as f32),
        (GL_UNSIGNED_INT, _) => Limit::Magnitude(((1_u32 << bits) - 1) as f32),
        _ => Limit::Fraction,
    }
}

/// How many elements of an array start within the first `bytes` of its block. `None` if all do.
pub fn room(block: &Block, array: &str, bytes: u64) -> Option<u64> {
    let block_name = declared_name(&block.name, "");
    let members = || block.members.iter().filter(|member| declared_name(&member.name, block_name) == array);
    if let [only] = members().collect::<Vec<_>>()[..]
        && let Some((length, stride)) = only.array.filter(|_| only.name.matches('[').count() == 1)
    {
        return Some(bytes.saturating_sub(only.offset).div_ceil(stride)).filter(|&room| room < length);
    }
    // GL lists each member of each struct in an array, in names such as `lights[2].colour`.
    let element = |name: &str| name.split(['[', ']']).nth(1)?.parse::<u64>().ok();
    let within = members().filter(|member| member.offset < bytes).filter_map(|member| element(&member.name));
    let room = within.max().map_or(0, |last| last + 1);
    members().any(|member| element(&member.name) >= Some(room)).then_some(room)
}

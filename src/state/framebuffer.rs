//! What is cached of a framebuffer object.

use super::objects::Held;
use super::texture::Texture;
use glvet_core::gl::enums::*;

pub struct Framebuffer {
    pub textures: Option<Vec<Target>>,
    /// The colour attachments that draws write, as [`Self::bit`]s.
    pub draw_buffers: Option<u32>,
}

/// A texture that is attached to a framebuffer.
pub struct Target {
    pub point: u32,
    pub level: i32,
    /// All its layers are attached, if it has any.
    pub is_layered: bool,
    pub texture: Held<Texture>,
}

impl Default for Framebuffer {
    fn default() -> Self {
        Self { textures: Some(Vec::new()), draw_buffers: Some(Self::bit(GL_COLOR_ATTACHMENT0)) }
    }
}

impl Framebuffer {
    pub fn bit(point: u32) -> u32 {
        1_u32.checked_shl(point.wrapping_sub(GL_COLOR_ATTACHMENT0)).unwrap_or(0)
    }
}

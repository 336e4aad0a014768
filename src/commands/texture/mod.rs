//! Textures and samplers.

pub mod allocation;
pub mod cache;
pub mod getters;
pub mod sampler;
pub mod state;
pub mod unfollowed;

pub use cache::changed_texture;

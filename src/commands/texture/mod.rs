//! Textures and samplers.

pub mod allocation;
pub mod getters;
pub mod state;
pub mod unfollowed;

//! Textures: their targets, formats, sizes, storage and parameters.

pub mod binding;
pub mod extension_access;
mod facts;
pub mod getters;
pub mod image_unit;
pub mod mipmap;
pub mod multisample;
pub mod texture_buffer;
pub mod texture_format;
pub mod texture_image;
pub mod texture_object;
pub mod texture_parameter;
pub mod texture_size;
pub mod texture_storage;
pub mod texture_view;

pub use facts::{Multisampling, SampleCounts, TextureFacts, TextureRef};
pub use texture_object::TextureArgument;

rule_files!(
    binding,
    extension_access,
    getters,
    image_unit,
    mipmap,
    multisample,
    texture_format,
    texture_image,
    texture_object,
    texture_parameter,
    texture_size,
    texture_storage,
    texture_view
);

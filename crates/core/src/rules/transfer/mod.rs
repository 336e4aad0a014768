//! Moving pixels between the program's memory, buffers, framebuffers and textures.

pub mod compressed;
mod facts;
pub mod new_image;
pub mod pixel_format;
pub mod pixel_store;
pub mod texture_copy;
pub mod texture_region;
pub mod unpack_buffer;

pub use facts::{Precedent, ReadSource, TransferFacts, UnpackBuffer};

rule_files!(compressed, pixel_format, pixel_store, texture_copy, texture_region, unpack_buffer);

//! Moving pixels between the program's memory, buffers, framebuffers and textures.

pub mod clear_texture;
pub mod compressed;
pub mod copy_image;
mod facts;
pub mod new_image;
pub mod pack;
pub mod pixel_format;
pub mod pixel_store;
mod pointer;
pub mod read_pixels;
pub mod read_texture;
pub mod texture_copy;
pub mod texture_region;
pub mod unpack_buffer;
mod whole_level;

pub use facts::{Precedent, ReadSource, TransferFacts, UnpackBuffer};

rule_files!(
    compressed,
    copy_image,
    pack,
    pixel_format,
    pixel_store,
    pointer,
    read_pixels,
    read_texture,
    whole_level,
    texture_copy,
    texture_region,
    unpack_buffer
);

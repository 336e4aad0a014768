//! GL's vocabulary: commands, enums, versions, targets and formats.

mod command;
mod device;
pub mod enums;
mod extensions;
mod extent;
mod feature;
mod format;
mod format_index;
mod format_table;
mod glsl;
mod image;
mod limit;
mod names;
mod object;
mod pixels;
mod readback;
mod setting;
mod tables;
mod target;
mod version;

pub use command::Command;
pub use device::Device;
pub use extent::{Extent, Region};
pub use feature::{Feature, Needs};
pub use format::{Block, Compression, Format, Layout, Numbers};
pub use glsl::{GlslType, Scalar, Shape, Stage};
pub use image::Image;
pub use limit::Limit;
pub use names::Enum;
pub use object::{Footprint, Object, ObjectKind};
pub use pixels::{PixelClass, PixelFormat, PixelType, Unpack};
pub use readback::{Area, Encoding, Pixels};
pub use setting::Setting;
pub use tables::{Kind, Parameter};
pub use target::{Target, TextureKind};
pub use version::{Api, Version};

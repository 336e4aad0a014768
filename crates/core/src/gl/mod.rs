//! GL's vocabulary: commands, enums, versions, targets and formats.

mod command;
mod device;
mod extent;
mod feature;
mod format;
mod format_table;
mod names;
mod object;
mod pixels;
mod setting;
mod tables;
mod target;
mod version;

/// Every enum of the registry, under its C name.
#[allow(non_upper_case_globals)]
pub mod enums {
    include!(concat!(env!("OUT_DIR"), "/enums.rs"));
}

pub use command::{Command, Kind, Parameter};
pub use device::{Device, Limit};
pub use extent::{Extent, Image, Region};
pub use feature::{Feature, Needs};
pub use format::{Block, Compression, Format, Layout, Numbers};
pub use names::Enum;
pub use object::{Object, ObjectKind};
pub use pixels::{PixelClass, PixelFormat, PixelType, Unpack};
pub use setting::Setting;
pub use target::{Target, TextureKind};
pub use version::{Api, Version};

//! A recorded frame: what `glvet frame` writes, and `glvet compare` reads. docs/recording.md describes the format.

mod file;
mod model;
mod pixels;
pub mod state;

pub use file::{FORMAT_VERSION, MAX_FILE_BYTES, checksum};
pub use model::{
    Act, Blob, Blobs, Call, CallSite, Coverage, Image, Input, Kind, Lookup, Patch, RecordedFrame, Setter, Step,
};
pub use pixels::{Canvas, Damaged, NO_TEXEL, NOT_COVERED, PASSED};

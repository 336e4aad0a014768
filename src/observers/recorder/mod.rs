//! Records a frame for `glvet frame`.

mod coverage;
mod fixed_state;
mod item;
mod journal;
mod lookups;
mod observer;
mod programs;
mod reader;
mod setters;
mod sites;
mod step;
mod surfaces;
mod textures;
mod vertices;

pub use observer::Recorder;

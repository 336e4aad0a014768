//! The answers to what rules ask, from the cache or from the live driver. A file for each family.

mod blocks;
mod buffer;
mod draw;
mod framebuffer;
mod interface;
mod lookup;
mod names;
mod program;
mod query;
mod stages;
mod state;
mod targets;
mod texture;
mod transfer;
mod usage;
mod verdicts;
mod vertex;

pub use lookup::{Cached, Live, Lookup};

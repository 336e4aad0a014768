//! The answers to what rules ask, from the cache or from the live driver. A file for each family.

mod buffer;
mod draw;
mod framebuffer;
mod lookup;
mod names;
mod program;
mod texture;
mod transfer;

pub use draw::Work;
pub use lookup::{Cached, Live, Lookup};

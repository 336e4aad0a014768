//! By family of objects: the tables from GL commands to typed calls, and what each call changes.

#[macro_use]
mod table;

mod arguments;
mod buffer;
mod contents;
mod debug;
mod draw;
mod fixed_state;
mod framebuffer;
mod getters;
mod held;
mod index;
mod legacy;
mod names;
mod program;
mod query;
mod renderbuffer;
mod resources;
mod texture;
mod transfer;
mod uniform;
mod vertex;

pub use index::{HANDLERS, inlined_row};
pub use texture::unfollowed::surface_was_bound;

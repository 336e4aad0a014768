//! Reading the state and the images of a draw, with GL calls of glvet's own.

pub mod pictures;
mod state;

pub use state::{draw_framebuffer, draw_state, is_complete, read_floats};

//! Reading the state and the images of a draw, with GL calls of glvet's own.

pub mod pictures;
mod state;

pub use state::{draw_framebuffer, draw_state, flush_changes_first_frame, is_complete, is_wanted, read_floats};

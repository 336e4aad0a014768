//! Reading the state and the images of a draw, with GL calls of glvet's own.

mod matrices;
pub mod pictures;
mod state;
pub mod trial;
mod window;

pub use matrices::{MATRIX, fixed_matrices, matrices_in, perspective};
pub use state::{draw_framebuffer, is_complete, is_wanted, read_floats};
pub use window::window;

//! Reading the state and the images of a draw, with GL calls of glvet's own.

pub mod checked;
mod matrices;
pub mod pictures;
mod positions;
pub mod replica;
mod state;
pub mod trial;
mod window;

pub use matrices::{MATRIX, chain, fixed_matrices, matrices_in, perspective};
pub use positions::first_positions;
pub use state::{
    draw_framebuffer, draw_state, has_depth, is_complete, is_wanted, read_floats, scissor_box, target_state,
};
pub use window::window;

//! Repeating a draw or a dispatch with a copy of its shaders that can be asked what happened in them.

mod copy;
mod run;
mod target;

pub use copy::{Copy, Obstacle};
pub use run::{Repeat, Run};

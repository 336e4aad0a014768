//! Measuring what a draw does, with GL calls of glvet's own.

mod capture;
mod diagnosis;
mod gauge;
pub mod pictures;
mod state;

pub use diagnosis::{Diagnosis, diagnose};
pub use gauge::{Change, change, gauge};
pub use state::{draw_state, is_complete, read_floats};

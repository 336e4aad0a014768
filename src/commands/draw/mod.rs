//! Draws and dispatches.

pub mod fixed_function;
mod review;
pub mod sampling;
mod table;

pub use table::ROWS;

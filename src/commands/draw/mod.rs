//! Draws and dispatches.

pub mod review;
pub mod sampling;
mod table;

pub use table::ROWS;

//! Draws and dispatches.

pub mod sampling;
mod table;

pub use table::{EndPass, ROWS};

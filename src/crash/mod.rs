//! Reporting the death of the process in the driver.

pub mod actions;
mod allocator;
mod frames;
mod inquest;
mod reporter;

pub use reporter::watch_this_thread;

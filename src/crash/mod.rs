//! Reporting the death of the process in the driver.

pub mod actions;
mod allocator;
mod analysis;
mod frames;
mod null_call;
mod reporter;

pub use reporter::watch_this_thread;

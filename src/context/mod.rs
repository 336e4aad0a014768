//! A context as glvet knows it: its state, its driver and its error flag, and which thread has it.

mod data;
mod familiarity;
pub mod lifecycle;
pub mod mode;
mod profile;
pub mod request;
pub mod surfaces;
pub mod thread;

pub use data::Context;
pub use profile::{Profile, lasting};

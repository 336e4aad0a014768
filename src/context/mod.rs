//! A context as glvet knows it: its state, its driver and its error flag, and which thread has it.

mod data;
pub mod demands;
mod familiarity;
pub mod lifecycle;
pub mod mode;
pub mod probing;
mod profile;
pub mod request;
pub mod thread;

pub use data::{Context, Group};
pub use profile::{Profile, lasting};

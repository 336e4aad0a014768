//! What each call needs of the device. That is held against the profile, or noted for `glvet needs`.

mod guard;
mod observer;
mod survey;
mod weigher;

pub use observer::Needs;

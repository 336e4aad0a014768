//! Builds a picture of some frames, and reports what is wrong with several in a row. docs/frames.md says which frames.

mod observer;
mod steps;
mod streaks;
mod unswapped;
mod unused_window;

pub use observer::Frames;

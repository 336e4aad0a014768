//! Looks inside shaders, by repeating some draws and dispatches with copies that check themselves.

mod check;
mod observer;
mod pace;
mod report;
mod source_file;
mod writer;

pub use observer::ShaderValues;

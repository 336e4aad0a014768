//! Looks inside shaders, by repeating some draws and dispatches with copies that check themselves.

mod check;
mod copy;
mod observer;
mod pace;
mod report;
mod run;
mod source_file;
mod target;
mod writer;

pub use observer::ShaderValues;

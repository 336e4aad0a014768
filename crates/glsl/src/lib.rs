//! Reads GLSL 1.10 to 4.60 and GLSL ES 1.00 to 3.20. Nothing here knows of GL.
//!
//! It is for text that a driver has compiled, so it checks nothing, and takes more than the language allows.
//! Time and depth are bounded for any text.
#![forbid(unsafe_code)]

mod built_in;
mod constant;
mod executable;
mod inference;
pub mod instrument;
mod macros;
mod parser;
mod preprocess;
pub mod syntax;
mod token;
pub mod types;
mod usage;

pub use executable::Executable;
pub use preprocess::{Directives, Environment, Extension, Preprocessed, directives, preprocess};
pub use token::{Error, Position, Token};
pub use usage::{Reach, Usage};

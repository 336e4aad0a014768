//! What a whole frame comes to. The layer builds a [`Frame`], and these rules ask it.

pub mod contents;
pub mod fit;
mod picture;

pub use picture::{Act, Drawing, Fault, Frame, Step, Window};

rule_files!(contents, fit);

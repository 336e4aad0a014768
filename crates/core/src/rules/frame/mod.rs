//! What a whole frame comes to. The layer builds a [`Frame`], and these rules ask it.

pub mod contents;
pub mod fit;
mod grain;
mod picture;
pub mod precision;

pub use grain::Grain;
pub use picture::{Act, Barrier, Drawing, Fault, Frame, Step, Window};

rule_files!(contents, fit, precision);

//! What goes wrong in a shader as it runs. The layer runs a [copy](glvet_glsl::instrument), and these ask it.

pub mod finding;
pub mod inquiry;
pub mod printf;
pub mod target;
mod values;

pub use glvet_glsl::instrument::{self, Instrumented, Query, Role};

rule_files!(finding);

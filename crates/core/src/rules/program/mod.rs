//! Shaders and programs.

mod facts;
pub mod shader_failed;

pub use facts::{FailedShader, ProgramFacts};

rule_files!(shader_failed);

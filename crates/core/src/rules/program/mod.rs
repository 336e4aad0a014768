//! Shaders, programs, pipelines and uniforms.

pub mod capture;
pub mod compiler_log;
pub mod directives;
mod facts;
pub mod interface;
pub mod link;
pub mod named_levels;
pub mod object;
pub mod pipeline;
pub mod position;
pub mod resource;
pub mod shader;
pub mod shader_failed;
mod size;
pub mod source;
pub mod spelling;
pub mod uniform;
pub mod uniform_value;
pub mod usage;
pub mod varyings;

pub use facts::{FailedShader, ProgramFacts};

rule_files!(shader_failed, shader, link, capture, resource, pipeline, uniform, uniform_value);

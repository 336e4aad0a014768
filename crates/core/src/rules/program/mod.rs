//! Shaders, programs, pipelines and uniforms.

mod facts;
pub mod interface;
pub mod link;
pub mod object;
pub mod pipeline;
pub mod resource;
pub mod shader;
pub mod shader_failed;
pub mod uniform;

pub use facts::{FailedShader, ProgramFacts};

rule_files!(shader_failed, shader, link, resource, pipeline, uniform);

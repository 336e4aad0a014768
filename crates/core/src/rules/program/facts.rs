//! What a rule may ask about shaders and programs.

use super::interface::Uniforms;
use crate::gl::{Enum, Object, Stage};
use crate::rules::context::NameFacts;

pub trait ProgramFacts: NameFacts {
    /// `None` too if there is no such program, or if asking would make a parallel compile finish early.
    fn is_linked(&self, program: u32) -> Option<bool>;
    fn log(&self, object: Object) -> Option<String>;
    /// The program's shaders that did not compile, detached ones too.
    fn failed_shaders(&self, program: u32) -> Option<Vec<FailedShader>>;
    /// The text of each shader that is attached, or else of those that it was last linked with.
    fn shader_texts(&self, program: u32) -> Option<Vec<(Stage, String)>>;

    /// Whether a shader has ever been compiled, or a program linked.
    fn was_built(&self, object: Object) -> Option<bool>;

    fn attached_shaders(&self, program: u32) -> Option<Vec<u32>>;
    /// Of a shader, a program or a pipeline.
    fn parameter(&self, object: Object, parameter: u32) -> Option<i32>;
    fn resource_count(&self, program: u32, interface: u32) -> Option<i32>;
    fn stage_parameter(&self, program: u32, stage: Stage, parameter: u32) -> Option<i32>;
    /// The [`Stage`]s that it was linked with, as bits.
    fn stages(&self, program: u32) -> Option<u32>;
    /// The one in use or in the bound pipeline that has this stage, or zero.
    fn program_for(&self, stage: Stage) -> Option<u32>;
    /// The one that `glUniform*` changes, or zero.
    fn uniform_program(&self) -> Option<u32>;
    fn with_uniforms<T>(&self, program: u32, read: impl FnOnce(&Uniforms) -> T) -> Option<T>;
}

/// A shader that did not compile.
#[derive(Clone)]
pub struct FailedShader {
    pub shader: Object,
    pub stage: Enum,
    pub log: String,
    pub source: String,
}

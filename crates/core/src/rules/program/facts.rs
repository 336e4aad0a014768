//! What a rule may ask about shaders and programs.

use crate::gl::{Enum, Object};
use crate::rules::context::NameFacts;

pub trait ProgramFacts: NameFacts {
    /// `None` too if there is no such program, or if asking would make a parallel compile finish early.
    fn is_linked(&self, program: u32) -> Option<bool>;
    fn log(&self, object: Object) -> Option<String>;
    /// The program's shaders that did not compile, detached ones too.
    fn failed_shaders(&self, program: u32) -> Option<Vec<FailedShader>>;
}

/// A shader that did not compile.
#[derive(Clone)]
pub struct FailedShader {
    pub shader: Object,
    pub stage: Enum,
    pub log: String,
}

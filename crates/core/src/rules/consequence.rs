//! Which findings follow from which, so that one mistake is reported once.

use super::Violation;
use crate::any_of;
use crate::gl::Command;
use crate::record::Weight;

pub use super::violation::mistake;

/// A part of a context's state that a mistake can leave wrong.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Topic {
    /// No program is in use, or not the one that was asked for.
    Program,
    VertexArray,
    /// One of a program's uniforms did not get its value.
    Setting,
    /// One of them has a value with which nothing can be drawn.
    Value,
    /// Something was not switched on, since `glEnable` failed.
    Switch,
}

/// What is wrong from this finding on.
pub fn upsets(violation: &Violation, command: Command) -> &'static [Topic] {
    let rule = violation.rule();
    match (violation.weight(), rule.id, settles(command)) {
        (Weight::Maybe, ..) => &[],
        (Weight::Error, _, Some(Topic::Program)) => &[Topic::Program],
        (Weight::Error, _, Some(Topic::VertexArray)) | (_, "vertex-array/none-bound", _) => &[Topic::VertexArray],
        (Weight::Error, ..) if command == Command::glEnable => &[Topic::Switch],
        (_, "uniform/no-program", _) => &[Topic::Program, Topic::Setting],
        (_, "draw-setup/no-program", _) => &[Topic::Program],
        (_, "uniform-value/misspelt", _) => &[Topic::Setting, Topic::Value],
        _ => match rule.family() {
            "uniform" => &[Topic::Setting],
            "uniform-value" | "transform" => &[Topic::Value],
            _ => &[],
        },
    }
}

/// What a call puts right if it succeeds.
pub fn settles(command: Command) -> Option<Topic> {
    match command.canonical() {
        any_of!(glUseProgram glBindProgramPipeline glBindProgramPipelineEXT) => Some(Topic::Program),
        any_of!(glBindVertexArray glBindVertexArrayAPPLE) => Some(Topic::VertexArray),
        _ => None,
    }
}

/// A finding follows from an earlier one that has left any of these wrong.
pub fn rests_on(violation: &Violation) -> &'static [Topic] {
    let rule = violation.rule();
    match (rule.id, rule.family()) {
        ("vertex-array/none-bound" | "draw/client-indices", _) => &[Topic::VertexArray],
        ("uniform-value/never-set" | "sampler/never-set", _) => &[Topic::Program, Topic::Setting],
        ("frame/depth-untested", _) => &[Topic::Switch],
        ("draw-setup/no-viewport", _) => &[],
        (_, "uniform" | "uniform-value" | "transform" | "draw-setup" | "sampler" | "block") => &[Topic::Program],
        (_, "vertex-input") => &[Topic::VertexArray, Topic::Program],
        (_, "empty-draw" | "shader-value") => &[Topic::Program, Topic::VertexArray, Topic::Value],
        _ => &[],
    }
}

/// For a violation whose fault is in its subject and not in the call, what tells that fault from the subject's others.
/// Each line that uses the object then finds the same one.
pub fn fault_of_subject(violation: &Violation) -> Option<u64> {
    match violation.rule().family() {
        // A texture with no image is incomplete, and its contents are undefined.
        "texture-incomplete" | "contents" => Some(0),
        "framebuffer-incomplete" | "sampler" | "block" | "vertex-input" | "draw-setup" | "portability" => {
            Some(mistake((violation.rule().id, violation.message())))
        }
        _ => None,
    }
}

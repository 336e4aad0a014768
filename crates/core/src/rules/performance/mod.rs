//! Advice about what costs time in each frame.

pub mod advice;
pub mod cost;

rule_files!(advice);

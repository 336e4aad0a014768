//! Calls of EGL and GLX that fail.

pub mod attributes;
pub mod failures;

rule_files!(failures);

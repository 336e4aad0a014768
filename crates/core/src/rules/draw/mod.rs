//! Draws and dispatches.

pub mod feedback_loop;
pub mod texture_incomplete;

rule_files!(feedback_loop, texture_incomplete);

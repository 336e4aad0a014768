//! Draws and dispatches.

pub mod call;
pub mod dispatch;
mod facts;
pub mod feedback_loop;
pub mod indirect;
pub mod sources;
pub mod stages;
pub mod texture_incomplete;

pub use facts::{Capacity, DrawFacts, Indices, Work};

rule_files!(call, indirect, stages, sources, dispatch, feedback_loop, texture_incomplete);

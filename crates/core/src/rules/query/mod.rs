//! Work that a program begins and ends, or waits for: queries, sync objects and transform feedback.

pub mod counting;
mod facts;
pub mod feedback;
pub mod sync;

pub use facts::{Capture, QueryFacts};

rule_files!(counting, feedback, sync);

//! Rules that no one kind of object has to itself: what a context offers, names, and the driver's own errors.

pub mod driver;
pub mod expectation;
mod facts;
pub mod leak;
pub mod no_context;
pub mod unsupported;

pub use facts::{Name, NameFacts};

rule_files!(driver, expectation, leak, no_context, unsupported);

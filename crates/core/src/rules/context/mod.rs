//! Rules that no one kind of object has to itself: what a context offers, names, and the driver's own errors.

pub mod argument;
pub mod debug;
pub mod driver;
pub mod expectation;
mod facts;
pub mod leak;
pub mod loader;
pub mod name;
pub mod no_context;
pub mod profile;
pub mod unsupported;

pub use facts::{History, Name, NameFacts, StateFacts};

rule_files!(argument, debug, driver, expectation, leak, loader, name, no_context, profile, unsupported);

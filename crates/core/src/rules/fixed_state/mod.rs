//! The state of the fixed stages, and the queries for it.

pub mod capability;
pub mod getters;
pub mod setters;

rule_files!(capability, getters, setters);

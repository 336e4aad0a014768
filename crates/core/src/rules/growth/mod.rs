//! Objects that pile up.

pub mod pile;

rule_files!(pile);

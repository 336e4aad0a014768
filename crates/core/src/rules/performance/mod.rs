//! Advice about what costs time in each frame.

rule_files!();

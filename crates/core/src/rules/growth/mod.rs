//! Objects that pile up.

rule_files!();

//! What a whole frame comes to.

rule_files!();

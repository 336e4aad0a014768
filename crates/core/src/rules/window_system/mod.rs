//! Calls of EGL and GLX that fail.

rule_files!();

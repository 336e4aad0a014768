//! Objects that pile up.

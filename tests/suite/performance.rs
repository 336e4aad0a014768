//! The advice of `--enable performance`.

//! What glvet needs of the process itself, with no GL in it.

pub mod pages;
pub mod stack;

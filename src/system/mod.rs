//! What glvet needs of the process itself, with no GL in it.

pub mod glibc;
pub mod pages;
pub mod stack;
mod x86_64;

pub mod cpu {
    pub use super::x86_64::*;
}

//! The GL and GLES commands, which `build.rs` generates.
#![allow(non_snake_case, unused_variables, unused_unsafe, clippy::all, clippy::undocumented_unsafe_blocks)]

use crate::commands::{HANDLERS, inlined_row};
use crate::dispatch::Word;
use crate::dispatch::fast::{enter, enter_if_certain};
use crate::driver::Function;
use glvet_core::gl::Command;
use std::ffi::c_void;

struct Export(*mut c_void);

// SAFETY: it is the address of a function.
unsafe impl Sync for Export {}

pub fn export(command: Command) -> *mut c_void {
    EXPORTS[command.index()].0
}

include!(concat!(env!("OUT_DIR"), "/exports.rs"));

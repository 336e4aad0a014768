//! `libglvet.so`: sits between a program and its GL driver, and checks the calls that pass.
//!
//! Each of the modules below imports only those after it. docs/architecture.md is the guide.

// The unit tests leave `entry` out, and with it the users of much else.
#![cfg_attr(test, allow(dead_code, unused_imports, unused_macros))]

#[cfg(not(all(target_os = "linux", target_env = "gnu", target_arch = "x86_64")))]
compile_error!("glvet needs x86-64 Linux with glibc: it has some assembly, and relies on glibc's dynamic loader");

// The unit tests run in a program of their own, whose `dlsym` must stay the C library's.
#[cfg(not(test))]
mod entry;

mod crash;

mod observers;

mod commands;

mod dispatch;

mod probe;

mod memory;

mod facts;

mod context;

mod state;

mod report;

mod driver;

mod system;

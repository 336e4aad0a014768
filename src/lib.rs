//! `libglvet.so`: sits between a program and its GL driver, and checks the calls that pass.
//!
//! A call goes one way: `entry`, `context`, then `report`, the rules and `driver`.
//! docs/architecture.md is the guide.

#[cfg(not(all(target_os = "linux", target_env = "gnu", target_arch = "x86_64")))]
compile_error!("glvet needs x86-64 Linux with glibc: it has some assembly, and relies on glibc's dynamic loader");

// The unit tests run in a program of their own, whose `dlsym` must stay the C library's.
#[cfg_attr(test, allow(dead_code, unused_imports))]
mod context;
#[cfg_attr(test, allow(dead_code, unused_imports))]
mod driver;
#[cfg(not(test))]
mod entry;
#[cfg_attr(test, allow(dead_code, unused_imports))]
mod report;

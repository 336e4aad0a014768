//! The exported C symbols, and what runs when the library is loaded and when the process exits.

mod api;
mod dlsym;
mod gl;
mod process;
mod signals;
mod translucency;
mod unknown;
mod window_failures;
mod window_system;

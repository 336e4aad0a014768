//! What glvet's layer and command share. Nothing here calls GL.
#![deny(unsafe_code)]

pub mod gl;
pub mod picture;
pub mod profile;
pub mod record;
pub mod recorded;
pub mod rules;
pub mod settings;
pub mod style;
pub mod summary;
pub mod suppress;
pub mod text;

//! Profiles: descriptions of a weaker device, for the live driver to be made to resemble.
//! docs/profiles.md describes the files.

mod description;
pub mod limits;
mod load;
mod paste;
mod simulation;
mod to_toml;
mod toml_file;
mod weakest;

pub use description::{Profile, Section};
pub use simulation::Simulation;
pub use weakest::Weakest;

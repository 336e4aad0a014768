//! Profiles: descriptions of a weaker device, for the live driver to be made to resemble.
//! docs/profiles.md describes the files.

mod description;
mod glxinfo;
pub mod limits;
mod load;
mod simulation;
mod toml_file;

pub use description::{Profile, Section};
pub use simulation::Simulation;

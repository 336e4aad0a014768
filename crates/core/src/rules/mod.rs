//! The rules: pure functions from a call and some facts to a [`Violation`].
//!
//! Each family of objects has a folder, with a trait for its facts. A file declares its rules with
//! `rules!` and holds the checks that use them.

#[macro_use]
mod choices;
#[macro_use]
mod rule;

pub mod buffer;
mod catalogue;
mod check;
pub mod consequence;
pub mod context;
mod doubt;
pub mod draw;
pub mod empty_draw;
mod first_release;
pub mod fixed_state;
pub mod frame;
pub mod framebuffer;
pub mod growth;
pub mod legacy;
pub mod memory;
pub mod performance;
pub mod program;
pub mod query;
mod relaxations;
pub mod repetition;
pub mod shader_value;
pub mod texture;
pub mod transfer;
pub mod transform;
pub mod vertex;
mod violation;
pub mod window_system;

pub use catalogue::{all, families, named};
pub use check::{Check, Checked, Facts, Stop};
pub use choices::Choices;
pub use doubt::Circumstances;
pub use first_release::former_id;
pub use rule::{Level, Mark, Problem, Rule, family_of};
pub use violation::{Authority, Confidence, Lack, Violation};

use check::{Amend, advise, by_elimination, early, ensure, known, unknown_enum, unsure_unless};

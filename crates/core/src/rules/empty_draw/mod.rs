//! Draws that change nothing, and frames that are never shown. The layer measures; this says what that means.

pub mod causes;
mod clipping;
pub mod colour;
pub mod depth;
pub mod familiar;
pub mod frames;
pub mod geometry;
mod immediate;
pub mod replica;
mod role;
mod state;
pub mod unset;

pub use immediate::{InPrimitive, in_primitive};
pub use role::{Role, Setter, is_blind_to_queries, needs_queries_gone, role, usual_role};
pub use state::{ColorTarget, DrawState, Loss, Matrix, corners};

rule_files!(causes, frames);

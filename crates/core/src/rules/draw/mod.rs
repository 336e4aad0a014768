//! Draws and dispatches.

pub mod arguments;
pub mod barrier;
pub mod blocks;
pub mod call;
pub mod dispatch;
mod facts;
pub mod feedback_loop;
pub mod indirect;
pub mod layout;
pub mod portability;
pub mod ranges;
pub mod sampler_use;
pub mod setup;
pub mod sources;
pub mod stage_link;
pub mod stages;
pub mod texture_incomplete;

pub use facts::{BlockRange, Capacity, DrawFacts, Indices, Work};

rule_files!(
    call,
    indirect,
    layout,
    stages,
    sources,
    blocks,
    setup,
    sampler_use,
    barrier,
    portability,
    dispatch,
    feedback_loop,
    texture_incomplete
);

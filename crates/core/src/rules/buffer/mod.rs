//! Buffers: their storage, bindings and mappings.

pub mod data;
mod facts;

pub use facts::{Buffer, BufferArgument, BufferFacts, Mapping, TARGETS};

rule_files!(data);

//! Buffers: their storage, bindings and mappings.

pub mod binding;
pub mod data;
mod facts;
pub mod mapping;
pub mod object;
pub mod storage;

pub use facts::{Buffer, BufferArgument, BufferFacts, Mapping, TARGETS, binding_query};

rule_files!(object, storage, data, mapping, binding);

//! Buffers: their storage, bindings and mappings.

mod facts;

pub use facts::{Buffer, BufferArgument, BufferFacts, Mapping, TARGETS};

rule_files!();

//! Vertex arrays: their attributes, and the buffers that those come from.

pub mod attribute;
mod facts;
pub mod vertex_array;

pub use facts::{Array, BoundBuffer, Class, Element, Slot, VertexFacts};

rule_files!(vertex_array, attribute);

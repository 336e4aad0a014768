//! Vertex arrays: their attributes, and the buffers that those come from.

pub mod attribute;
mod facts;
pub mod input;
pub mod shortfall;
pub mod vertex_array;

pub use facts::{Array, BoundBuffer, Class, Element, LOWEST_ADDRESS, Slot, VertexFacts};

rule_files!(vertex_array, attribute, input);

//! Vertex arrays.

mod cache;
pub mod table;

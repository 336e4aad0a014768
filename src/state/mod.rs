//! Plain data about a context and its share group. Nothing here reports, or asks the driver.

pub mod bindings;
pub mod buffer;
pub mod contents;
pub mod debug;
pub mod framebuffer;
pub mod history;
pub mod legacy;
pub mod objects;
pub mod own_draws;
pub mod program;
pub mod query;
pub mod share_group;
pub mod slots;
pub mod switches;
pub mod texture;
pub mod unknown;
pub mod verdicts;
pub mod vertex_array;

//! The program's memory, which GL reaches through pointers, and the crashes that come of it.

mod access;
pub mod crash;
pub mod overrun;
pub mod span;
mod table;

pub use access::Access;
pub use table::{Pixels, Reach, Vertices, may_reach, moves_data, reach};

rule_files!(crash, overrun);

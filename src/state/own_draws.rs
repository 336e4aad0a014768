//! What decides whether glvet may make a draw of the program's once more.

use std::cell::{Cell, OnceCell};

#[derive(Default)]
pub struct OwnDraws {
    /// Queries, conditional rendering and transform feedback that have begun and not ended.
    pub counters: Cell<u32>,
    /// The program may have used transform feedback, whose object then remembers a count of vertices.
    pub has_own_feedback: Cell<bool>,
    /// How many swaps came before the first draw that might have been probed.
    pub first_frame: OnceCell<u64>,
}

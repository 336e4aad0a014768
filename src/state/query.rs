//! What is cached of queries and transform feedback objects, for which GL itself has no query.

use glvet_core::rules::query::Capture;
use std::cell::Cell;

#[derive(Default)]
pub struct Query {
    pub target: Cell<Option<u32>>,
}

#[derive(Default)]
pub struct Feedback {
    pub capture: Cell<Option<Capture>>,
}

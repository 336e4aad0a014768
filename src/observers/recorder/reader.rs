//! What all the readers of a step's inputs share.

use super::item::Item;
use super::journal::Journal;
use super::setters::{Key, Setters};
use crate::context::Context;
use crate::driver::Scope;
use crate::facts::Live;
use crate::state::objects::Held;
use crate::state::program::Program;

pub struct Reader<'a> {
    pub context: &'a Context,
    pub gl: Live<'a>,
    pub scope: &'a Scope<'a>,
    pub setters: &'a Setters,
    pub journal: &'a mut Journal,
    /// Those that the step uses.
    pub programs: &'a [Held<Program>],
    pub items: &'a mut Vec<Item>,
}

impl Reader<'_> {
    /// `keys` are what can have set it.
    pub fn add(&mut self, item: Item, keys: &[Key]) {
        let set_by = self.setters.latest(keys.iter().copied()).or(item.set_by);
        self.items.push(Item { key: keys.first().copied(), set_by, ..item });
    }
}

//! What each name means at the place that the parser has come to.

use crate::syntax::{Name, StructureId, VariableId};
use std::collections::HashMap;

#[derive(Clone, Copy)]
pub enum Meaning {
    Variable(VariableId),
    Structure(StructureId),
    Function,
}

#[derive(Default)]
pub struct Scopes {
    meanings: HashMap<Name, Meaning>,
    /// Each declaration's name, with the meaning that it has hidden.
    hidden: Vec<(Name, Option<Meaning>)>,
    members: HashMap<(StructureId, Name), VariableId>,
}

impl Scopes {
    /// The result is for [`Self::leave`].
    pub fn enter(&self) -> usize {
        self.hidden.len()
    }

    pub fn leave(&mut self, outer: usize) {
        for (name, meaning) in self.hidden.drain(outer..).rev() {
            match meaning {
                Some(meaning) => self.meanings.insert(name, meaning),
                None => self.meanings.remove(&name),
            };
        }
    }

    pub fn declare(&mut self, name: &Name, meaning: Meaning) {
        self.hidden.push((name.clone(), self.meanings.insert(name.clone(), meaning)));
    }

    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        self.meanings.get(name).copied()
    }

    pub fn declare_member(&mut self, block: StructureId, name: &Name, member: VariableId) {
        self.members.insert((block, name.clone()), member);
    }

    pub fn member(&self, block: StructureId, name: &Name) -> Option<VariableId> {
        self.members.get(&(block, name.clone())).copied()
    }
}

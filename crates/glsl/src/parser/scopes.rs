//! What each name means at the place that the parser has come to.

use crate::syntax::{Name, Precision, StructureId, VariableId};
use std::collections::HashMap;

#[derive(Clone, Copy)]
pub enum Meaning {
    Variable(VariableId),
    Structure(StructureId),
    Function,
    Precision(Precision),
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

    pub fn set_precision(&mut self, of_type: &str, precision: Precision) {
        self.declare(&precision_key(of_type), Meaning::Precision(precision));
    }

    pub fn precision(&self, of_type: &str) -> Option<Precision> {
        match self.meaning(&precision_key(of_type))? {
            Meaning::Precision(precision) => Some(precision),
            _ => None,
        }
    }

    pub fn declare_member(&mut self, block: StructureId, name: &Name, member: VariableId) {
        self.members.insert((block, name.clone()), member);
    }

    pub fn member(&self, block: StructureId, name: &Name) -> Option<VariableId> {
        self.members.get(&(block, name.clone())).copied()
    }
}

/// A default precision has a scope as a name has. The space keeps it apart from all names.
fn precision_key(of_type: &str) -> Name {
    let starts = |starts: &[&str]| starts.iter().any(|start| of_type.starts_with(start));
    match of_type {
        _ if starts(&["vec", "mat"]) => " float".into(),
        _ if starts(&["ivec", "uvec", "uint"]) => " int".into(),
        _ => format!(" {of_type}").into(),
    }
}

//! What a rule may ask about the context itself, and about the name of any object.

use crate::gl::{Footprint, Object, Text};
use crate::rules::Facts;
use std::fmt;

/// The answer is `None` too for a query that the context lacks.
pub trait StateFacts: Facts {
    fn integer(&self, query: u32) -> Option<i32>;
    fn indexed(&self, query: u32, index: u32) -> Option<i64>;
    fn is_enabled(&self, capability: u32) -> Option<bool>;
    /// The start of a string that the call passes to GL.
    fn string(&self, text: Text, most: usize) -> Option<Vec<u8>>;
    /// Such as "glBufferData at load (mesh.c:12)".
    fn recall(&self, call: Footprint) -> Option<String>;

    #[inline]
    fn unsigned(&self, query: u32) -> Option<u32> {
        self.integer(query).map(|value| value as u32)
    }
}

pub trait NameFacts: StateFacts {
    fn name(&self, object: Object) -> Option<Name>;
    /// For a [`Name::NoObject`], whether it is sure that no `glGen*` has given it out. Asking may use up names.
    fn is_surely_unused(&self, object: Object) -> Option<bool>;
    /// Whether this context is known to have generated the name, or may have.
    fn is_own(&self, object: Object) -> bool;
    fn history(&self, object: Object) -> Option<History>;
    fn deletion(&self, object: Object) -> Option<String> {
        if let History::Deleted(call) = self.history(object)? { Some(call) } else { None }
    }

    /// Such as `texture 1 "fog"`.
    fn describe(&self, object: Object) -> String;
    /// A note that points to the call which should have given `object` an image.
    fn failed_allocation(&self, object: Object) -> Option<String>;
}

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Name {
    /// Never generated, or deleted.
    Unused,
    /// Generated, but no object until it is first bound.
    Reserved,
    /// One of those two.
    NoObject,
    Object,
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Unused => "it was deleted, or never generated",
            Self::Reserved => "its name was generated, but has never been bound or begun",
            Self::NoObject => "it was deleted, never generated, or never bound",
            Self::Object => "it exists",
        })
    }
}

/// What the program last did with a name.
pub enum History {
    /// With the call, in words.
    Deleted(String),
    MadeElsewhere(String),
    /// Its context has been destroyed since, with all that shared objects with it.
    Lost(String),
}

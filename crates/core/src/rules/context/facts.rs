//! What a rule may ask about the name of any object.

use crate::gl::Object;
use crate::rules::Facts;
use std::fmt;

pub trait NameFacts: Facts {
    fn name(&self, object: Object) -> Option<Name>;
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
            Self::Reserved => "its name was generated, but has never been bound",
            Self::NoObject => "it was deleted, or has never been bound",
            Self::Object => "it exists",
        })
    }
}

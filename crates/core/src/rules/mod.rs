//! The rules: pure functions from a call, the device and some facts to a [`Violation`].
//!
//! Each family has a file, which declares its rules with `rules!` and holds the checks that use them.

#[macro_use]
mod rule;

pub mod driver;
pub mod expectation;
mod facts;
mod multisample;
pub mod no_context;
pub mod renderbuffer;
mod texture_format;
mod texture_object;
mod texture_size;
pub mod texture_storage;
pub mod unsupported;

pub use facts::{Facts, Name, Object, ObjectKind, SampleCounts, TextureRef};
pub use multisample::MultisampleImage;
pub use rule::{Check, Checked, Problem, Rule, Stop, Violation};
pub use texture_object::TextureArgument;

use rule::{ensure, known};

static FAMILIES: &[&[&Rule]] = &[
    driver::RULES,
    expectation::RULES,
    multisample::RULES,
    no_context::RULES,
    renderbuffer::RULES,
    texture_format::RULES,
    texture_object::RULES,
    texture_size::RULES,
    texture_storage::RULES,
    unsupported::RULES,
];

pub fn all() -> impl Iterator<Item = &'static Rule> {
    FAMILIES.iter().copied().flatten().copied()
}

pub fn families() -> impl Iterator<Item = &'static str> {
    FAMILIES.iter().map(|rules| rules[0].family())
}

pub fn named(id: &str) -> Option<&'static Rule> {
    all().find(|rule| rule.id == id)
}

//! The rules: pure functions from a call, the device and some facts to a [`Violation`].
//!
//! Each family has a file, which declares its rules with `rules!` and holds the checks that use them.

#[macro_use]
mod rule;

pub mod attachment;
pub mod binding;
mod compressed;
pub mod driver;
pub mod expectation;
mod facts;
pub mod feedback_loop;
pub mod framebuffer_incomplete;
pub mod leak;
pub mod mipmap;
pub mod multisample;
pub mod no_context;
mod pixel_format;
pub mod pixel_store;
pub mod renderbuffer;
pub mod shader_failed;
mod texture_copy;
mod texture_format;
pub mod texture_image;
pub mod texture_incomplete;
mod texture_object;
pub mod texture_parameter;
pub mod texture_region;
pub mod texture_size;
pub mod texture_storage;
pub mod texture_view;
mod unpack_buffer;
pub mod unsupported;

pub use facts::{Attachment, BufferState, Facts, FramebufferRef, Name, ReadSource, SampleCounts, Side, TextureRef};
pub use rule::{Check, Checked, Confidence, Problem, Rule, Stop, Violation};
pub use texture_object::TextureArgument;

use crate::gl::{Object, ObjectKind, Setting};
use rule::{Amend, ensure, known};

static FAMILIES: &[&[&Rule]] = &[
    attachment::RULES,
    binding::RULES,
    compressed::RULES,
    driver::RULES,
    expectation::RULES,
    feedback_loop::RULES,
    framebuffer_incomplete::RULES,
    leak::RULES,
    mipmap::RULES,
    multisample::RULES,
    no_context::RULES,
    pixel_format::RULES,
    pixel_store::RULES,
    renderbuffer::RULES,
    shader_failed::RULES,
    texture_copy::RULES,
    texture_format::RULES,
    texture_image::RULES,
    texture_incomplete::RULES,
    texture_object::RULES,
    texture_parameter::RULES,
    texture_region::RULES,
    texture_size::RULES,
    texture_storage::RULES,
    texture_view::RULES,
    unpack_buffer::RULES,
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

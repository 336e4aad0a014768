//! The list of all rules.

use super::{
    Rule, buffer, context, draw, empty_draw, fixed_state, frame, framebuffer, growth, legacy, memory, performance,
    program, query, shader_value, texture, transfer, transform, vertex, window_system,
};
use std::sync::LazyLock;

/// By family, and within one as they were declared.
pub fn all() -> impl Iterator<Item = &'static Rule> {
    static ALL: LazyLock<Vec<&Rule>> = LazyLock::new(|| {
        let folders = [
            context::RULES,
            buffer::RULES,
            texture::RULES,
            framebuffer::RULES,
            transfer::RULES,
            program::RULES,
            vertex::RULES,
            draw::RULES,
            empty_draw::RULES,
            &[transform::RULES],
            query::RULES,
            fixed_state::RULES,
            legacy::RULES,
            memory::RULES,
            frame::RULES,
            shader_value::RULES,
            window_system::RULES,
            growth::RULES,
            performance::RULES,
        ];
        let mut all: Vec<_> = folders.concat().concat();
        all.sort_by_key(|rule| rule.family());
        all
    });
    ALL.iter().copied()
}

pub fn families() -> impl Iterator<Item = &'static str> {
    let mut families: Vec<_> = all().map(Rule::family).collect();
    families.dedup();
    families.into_iter()
}

pub fn named(id: &str) -> Option<&'static Rule> {
    all().find(|rule| rule.id == id)
}

//! Which mipmap levels a shader asks for by number.

use super::source::{Sources, declared_name};
use glvet_glsl::syntax::{Kind, Scope};

/// The calls in a program's source that ask for a level by number, as `texelFetch` and `textureLod` do.
#[derive(Clone, Debug, Default)]
pub struct NamedLevels {
    /// Each call's sampler, unless that is a parameter or a field, and its level if that is a constant.
    calls: Vec<(Option<String>, Option<i32>)>,
}

impl NamedLevels {
    pub fn of(sources: &Sources) -> Self {
        let mut calls = Vec::new();
        for (_, executable) in sources.stages() {
            let tree = &executable.tree;
            for (function, arguments) in executable.reached_expressions().filter_map(|expression| tree.call(expression))
            {
                let names_level =
                    function.starts_with("texelFetch") || (function.starts_with("texture") && function.contains("Lod"));
                let (true, [sampler, _, rest @ ..]) = (names_level, arguments) else { continue };
                let sampler = match *tree.without_indices(*sampler) {
                    Kind::Variable(id) if tree[id].scope == Scope::Global => Some(tree[id].name.to_string()),
                    _ => None,
                };
                let level = rest.first().and_then(|&level| match &tree.tokens[tree[level].tokens.clone()] {
                    [only] if tree[level].value.is_none() => only.text.trim_end_matches(['f', 'F']).parse().ok(),
                    _ => tree[level].value.map(|level| level as f32),
                });
                calls.push((sampler, level.map(|level| level as i32)));
            }
        }
        Self { calls }
    }

    /// Whether `sampler` is taken to read `level`, counted from the base.
    ///
    /// A shader that picks among several levels itself, as in making one mipmap from another, is trusted
    /// to pick another unless it names this one. A call on a function's parameter may be on any sampler.
    pub fn reads(&self, sampler: &str, level: i32) -> bool {
        let may_be_meant = |name: &Option<String>| name.as_ref().is_none_or(|name| name == declared_name(sampler, ""));
        let mut levels = self.calls.iter().filter(|(name, _)| may_be_meant(name)).map(|(_, level)| *level).peekable();
        levels.peek().is_none() || levels.any(|named| named == Some(level))
    }
}

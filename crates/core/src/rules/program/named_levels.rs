//! Which mipmap levels a shader asks for by number, and whether it reads only the fragment's own texel.

use super::source::{Sources, declared_name};
use glvet_glsl::syntax::{Expression, ExpressionId, Kind, Scope};
use glvet_glsl::{Executable, Reach};

/// The calls in a program's source that ask for a level by number, as `texelFetch` and `textureLod` do.
#[derive(Clone, Debug, Default)]
pub struct NamedLevels {
    /// Each call's sampler, unless that is a parameter or a field, and its level if that is a constant.
    calls: Vec<(Option<String>, Option<i32>)>,
    /// The uniforms that are used in any other way than to fetch the texel at `gl_FragCoord`. `None` without the text.
    roaming: Option<Vec<String>>,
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
        Self { calls, roaming: Some(sources.stages().iter().flat_map(|(_, own)| roaming_samplers(own)).collect()) }
    }

    /// Whether each fragment reads nothing of `sampler` but the texel at its own place.
    pub fn reads_only_own_texel(&self, sampler: &str) -> bool {
        self.roaming.as_ref().is_some_and(|names| names.iter().all(|name| name != declared_name(sampler, "")))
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

fn roaming_samplers(shader: &Executable) -> impl Iterator<Item = String> {
    shader.reached_expressions().filter_map(|expression| match expression.kind {
        Kind::Variable(id) if shader.tree[id].qualifiers.has("uniform") && !stays_in_place(shader, expression) => {
            Some(shader.tree[id].name.to_string())
        }
        _ => None,
    })
}

/// Whether this mention of a sampler reads the fragment's own texel, or none.
fn stays_in_place(shader: &Executable, mention: &Expression) -> bool {
    let tree = &shader.tree;
    let mut users = std::iter::successors(mention.parent, |&id| tree[id].parent).map(|id| &tree[id]);
    let call = users.find(|user| !matches!(user.kind, Kind::Index(..))).and_then(|user| tree.call(user));
    match call.map(|(function, arguments)| (&**function, arguments)) {
        Some(("textureSize" | "textureSamples" | "textureQueryLevels", _)) => true,
        Some(("texelFetch", [_, place, ..])) => is_own_place(shader, *place),
        _ => false,
    }
}

/// Such as `ivec2(gl_FragCoord.xy)`, or a variable that keeps that value.
fn is_own_place(shader: &Executable, mut id: ExpressionId) -> bool {
    const MAX_STEPS: usize = 16;
    let tree = &shader.tree;
    for _ in 0..MAX_STEPS {
        id = match (&tree[id].kind, tree.call(&tree[id])) {
            (Kind::Name(name), _) => return **name == *"gl_FragCoord",
            (Kind::Field(vector, swizzle), _) if matches!(&**swizzle, "xy" | "st" | "rg") => *vector,
            (_, Some((function, [only]))) if matches!(&**function, "ivec2" | "uvec2" | "vec2" | "floor") => *only,
            (Kind::Variable(variable), _) if shader.usage(*variable).writes == Reach::No => {
                let Some(value) = tree[*variable].initialiser else { return false };
                value
            }
            _ => return false,
        };
    }
    false
}

//! The product that a vertex shader writes to `gl_Position`.

use super::source::Sources;
use crate::gl::Stage;
use glvet_glsl::Executable;
use glvet_glsl::syntax::{ExpressionId, Kind, Scope, Variable, VariableId};

/// Such as `projection * view * model * vec4(p, 1.0)`.
pub struct Product {
    /// The names of its `mat4` uniforms, from the one that is applied last to the one next to the vector.
    pub matrices: Vec<String>,
    /// The vector stands on the left, which transposes each matrix.
    pub is_reversed: bool,
    /// The vector is written with a w of 0, and nothing else touches the position.
    pub is_direction: bool,
    /// The name of the input that is the vector, by itself or with a w of 1.
    pub input: Option<String>,
}

enum Factor {
    Matrix(String),
    Direction,
    Input(String),
    Other,
}

impl Product {
    pub fn of(sources: &Sources) -> Option<Self> {
        // A later stage may go on transforming.
        let ([(Stage::Vertex, shader)] | [(Stage::Vertex, shader), (Stage::Fragment, _)]) = sources.stages() else {
            return None;
        };
        let is_position =
            |id: ExpressionId| matches!(&shader.tree[id].kind, Kind::Name(name) if **name == *"gl_Position");
        let mut values = shader.reached_expressions().filter_map(|expression| match &expression.kind {
            Kind::Assignment(operator, [target, value]) if **operator == *"=" && is_position(*target) => Some(*value),
            _ => None,
        });
        let (value, None) = (values.next()?, values.next()) else { return None };
        let mut factors = Vec::new();
        flatten(shader, value, 0, &mut factors);
        let is_reversed = !matches!(factors.first()?, Factor::Matrix(_));
        if is_reversed {
            factors.reverse();
        }
        let is_only_use = shader.reached_names().filter(|name| *name == "gl_Position").count() == 1;
        let is_direction = is_only_use && matches!(factors.last()?, Factor::Direction);
        let name = |factor: &Factor| if let Factor::Matrix(name) = factor { Some(name.clone()) } else { None };
        let matrices: Vec<_> = factors.iter().map_while(name).collect();
        let rest = &factors[matrices.len()..];
        let is_chain = !matrices.is_empty() && !rest.is_empty() && rest.iter().all(|factor| name(factor).is_none());
        let input = if let [Factor::Input(name)] = rest { Some(name.clone()) } else { None };
        is_chain.then_some(Self { matrices, is_reversed, is_direction, input })
    }
}

fn flatten(shader: &Executable, id: ExpressionId, depth: usize, factors: &mut Vec<Factor>) {
    const MAX_DEPTH: usize = 8;
    let tree = &shader.tree;
    if let Some(name) = plain_input(shader, id) {
        return factors.push(Factor::Input(name));
    }
    match &tree[id].kind {
        _ if depth == MAX_DEPTH => factors.push(Factor::Other),
        Kind::Binary(operator, sides) if **operator == *"*" => {
            sides.iter().for_each(|side| flatten(shader, *side, depth + 1, factors))
        }
        Kind::Variable(variable) | Kind::Member(_, variable) => match tree[*variable].initialiser {
            _ if is_matrix_uniform(shader, *variable) => factors.push(Factor::Matrix(tree[*variable].name.to_string())),
            Some(value) if tree[*variable].scope == Scope::Local && !is_assigned(shader, *variable) => {
                flatten(shader, value, depth + 1, factors)
            }
            _ => factors.push(Factor::Other),
        },
        _ => factors.push(if has_w_of_zero(shader, id) { Factor::Direction } else { Factor::Other }),
    }
}

fn is_matrix_uniform(shader: &Executable, id: VariableId) -> bool {
    let variable = &shader.tree[id];
    let is_uniform = match variable.scope {
        // GL has the bytes of a block's matrices, and not their order.
        Scope::Member(owner) => {
            let is_plain = shader.tree.tokens.iter().all(|token| *token.text != *"row_major");
            is_plain && shader.tree[owner].block.as_ref().is_some_and(|block| block.qualifiers.has("uniform"))
        }
        _ => variable.qualifiers.has("uniform"),
    };
    is_uniform && matches!(&*variable.of_type.name, "mat4" | "mat4x4") && variable.of_type.lengths.is_empty()
}

fn is_assigned(shader: &Executable, variable: VariableId) -> bool {
    let is_variable = |mut id: ExpressionId| {
        while let Kind::Field(whole, _) | Kind::Index(whole, _) = shader.tree[id].kind {
            id = whole;
        }
        matches!(shader.tree[id].kind, Kind::Variable(own) if own == variable)
    };
    shader
        .reached_expressions()
        .any(|expression| matches!(expression.kind, Kind::Assignment(_, [target, _]) if is_variable(target)))
}

/// Such as `position`, `vec4(position, 1.0)` or `vec4(position, 0.0, 1.0)`.
fn plain_input(shader: &Executable, id: ExpressionId) -> Option<String> {
    let tree = &shader.tree;
    let vector = match tree.call(&tree[id]) {
        Some((name, [first, middle @ .., last])) if **name == *"vec4" => {
            (middle.iter().all(|own| is_number(shader, *own, 0.0)) && is_number(shader, *last, 1.0))
                .then_some(*first)?
        }
        _ => id,
    };
    let Kind::Variable(variable) = tree[vector].kind else { return None };
    let Variable { name, qualifiers, scope, .. } = &tree[variable];
    (*scope == Scope::Global && (qualifiers.has("in") || qualifiers.has("attribute"))).then(|| name.to_string())
}

fn has_w_of_zero(shader: &Executable, id: ExpressionId) -> bool {
    let Some((name, [_, .., last])) = shader.tree.call(&shader.tree[id]) else { return false };
    **name == *"vec4" && is_number(shader, *last, 0.0)
}

fn is_number(shader: &Executable, id: ExpressionId, number: f32) -> bool {
    let tokens = &shader.tree.tokens[shader.tree[id].tokens.clone()];
    matches!(tokens, [only] if only.text.trim_end_matches(['f', 'F']).parse() == Ok(number))
}

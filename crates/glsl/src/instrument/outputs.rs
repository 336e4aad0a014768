//! What a stage gives to the next.

use super::site::{Output, Role};
use super::writer::Writer;
use crate::built_in;
use crate::syntax::{ExpressionId, Kind, Scope, VariableId};
use crate::types::{Numbers, ValueType};
use crate::usage::Reach;
use std::ops::Range;

/// The copy's own variables that stand for the language's outputs.
pub(super) const STAND_INS: [(&str, &str); 2] = [("gl_FragColor", "glvet_colour"), ("gl_FragData", "glvet_data")];
pub(super) const MAX_COLOURS: u32 = 8;

/// A variable that a shader writes, or one element of `gl_FragData`.
pub(super) struct Written {
    pub name: String,
    /// GLSL that names it in the copy.
    pub path: String,
    pub of_type: ValueType,
    /// Where it is declared, or first named.
    pub token: usize,
    pub mentions: Vec<ExpressionId>,
}

pub(super) struct Colour {
    pub output: Output,
    pub path: String,
    pub numbers: Numbers,
    pub tokens: Range<usize>,
}

impl Writer<'_> {
    /// For each variable, the expressions that name it.
    pub fn mentions(&self) -> Vec<Vec<ExpressionId>> {
        let mut mentions = vec![Vec::new(); self.tree.variables.len()];
        for (index, expression) in self.tree.expressions.iter().enumerate() {
            if let Kind::Variable(variable) | Kind::Member(_, variable) = expression.kind {
                mentions[variable.0].push(ExpressionId(index));
            }
        }
        mentions
    }

    pub fn is_output(&self, variable: VariableId) -> bool {
        let is_outer = self.tree[variable].scope == Scope::Global || self.tree.block_of(variable).is_some();
        let is_varying = self.options.role == Role::Vertex && self.tree.qualifies(variable, "varying");
        is_outer && (is_varying || self.tree.qualifies(variable, "out"))
    }

    /// Those that the shader with `main` declares and that are written, with the language's own.
    pub fn outputs(&self) -> Vec<Written> {
        let (tree, mut mentions, mut all) = (self.tree, self.mentions(), Vec::new());
        for (variable, id) in tree.variables.iter().zip((0..).map(VariableId)) {
            let is_instance = variable.of_type.structure.is_some_and(|id| tree[id].block.is_some());
            let is_written = self.executable.usage(id).writes > Reach::No;
            if !self.is_output(id)
                || is_instance
                || !is_written
                || tree.shader_at(variable.tokens.start) != self.shader()
            {
                continue;
            }
            let instance = tree.block_of(id).and_then(|(_, block)| block.instance).map(|instance| &tree[instance]);
            if instance.is_none_or(|instance| instance.of_type.lengths.is_empty()) {
                let name = instance
                    .map_or(variable.name.to_string(), |instance| format!("{}.{}", instance.name, variable.name));
                let (of_type, mentions) = (ValueType::declared(&variable.of_type), std::mem::take(&mut mentions[id.0]));
                all.push(Written { path: name.clone(), name, of_type, token: variable.tokens.start, mentions });
            }
        }
        all.extend(self.built_in_outputs());
        all
    }

    fn built_in_outputs(&self) -> Vec<Written> {
        let (tree, mut all) = (self.tree, Vec::<Written>::new());
        for (expression, mut id) in tree.expressions.iter().zip((0..).map(ExpressionId)) {
            let Kind::Name(own) = &expression.kind else { continue };
            let is_reached = self.executable.analysis.reach(expression) > Reach::No;
            if !is_reached || !built_in::is_among(own, "gl_Position gl_FragColor gl_FragData gl_FragDepth") {
                continue;
            }
            let mut name = own.to_string();
            if name == "gl_FragData" {
                let Some(parent) = self.selection_around(id) else { continue };
                let Kind::Index(_, Some(index)) = tree[parent].kind else { continue };
                (name, id) = (
                    format!("gl_FragData[{}]", tree[index].value.unwrap_or(0).clamp(0, (MAX_COLOURS - 1).into())),
                    parent,
                );
            }
            match (all.iter_mut().find(|written| written.name == name), &self.inference[id].of_type) {
                (Some(written), _) => written.mentions.push(id),
                (None, Some(of_type)) => {
                    let path = STAND_INS.iter().fold(name.clone(), |path, (own, stand_in)| path.replace(own, stand_in));
                    all.push(Written {
                        name,
                        path,
                        of_type: of_type.clone(),
                        token: expression.tokens.start,
                        mentions: vec![id],
                    });
                }
                (None, None) => {}
            }
        }
        all
    }

    /// The tokens that name an output for the last time.
    pub fn last_mention(&self, output: &Written) -> Range<usize> {
        output.mentions.last().map_or(output.token..output.token + 1, |&id| self.tree[id].tokens.clone())
    }

    /// The colours among a fragment shader's outputs.
    pub fn colours(&self) -> Vec<Colour> {
        let mut colours = Vec::new();
        for written in self.outputs().iter().filter(|_| self.options.role == Role::Fragment) {
            let Written { name, path, of_type, .. } = written;
            let mut add = |name: &str, element, path: &str, numbers: Numbers| {
                let (output, tokens) = (Output { name: name.into(), element }, self.last_mention(written));
                colours.extend((numbers.columns == 1).then(|| Colour { output, path: path.into(), numbers, tokens }));
            };
            match (
                name.strip_prefix("gl_FragData["),
                of_type.numbers(),
                of_type.element().and_then(|own| own.numbers()),
            ) {
                (Some(index), Some(numbers), _) => add("gl_FragData", index[..1].parse().unwrap_or(0), path, numbers),
                _ if name.starts_with("gl_") && name != "gl_FragColor" => {}
                (_, Some(numbers), _) => add(name, 0, path, numbers),
                (.., Some(numbers)) => {
                    for index in 0..of_type.length().unwrap_or(0).min(MAX_COLOURS) {
                        add(name, index, &format!("{path}[{index}]"), numbers);
                    }
                }
                _ => {}
            }
        }
        colours
    }
}

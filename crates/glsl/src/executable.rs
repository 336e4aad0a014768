//! All shaders of one stage, as a linker puts them together.

use crate::parser;
use crate::preprocess::{Directives, Environment, Preprocessed, preprocess};
use crate::syntax::{Block, Expression, Kind, Scope, Structure, Tree, Variable, VariableId};
use crate::token::Result;
use crate::usage::{Analysis, Reach, Usage};

pub struct Executable {
    pub tree: Tree,
    /// Those of each shader.
    pub directives: Vec<Directives>,
    pub(crate) analysis: Analysis,
}

impl Executable {
    pub fn read<'t>(texts: impl IntoIterator<Item = &'t str>, environment: &dyn Environment) -> Result<Self> {
        let (mut tree, mut all_directives) = (Tree::default(), Vec::new());
        for text in texts {
            let Preprocessed { tokens, directives } = preprocess(text, environment)?;
            parser::parse(&mut tree, tokens)?;
            all_directives.push(directives);
        }
        Ok(Self { analysis: Analysis::of(&tree), tree, directives: all_directives })
    }

    pub fn usage(&self, variable: VariableId) -> Usage {
        self.analysis.usages[variable.0]
    }

    /// The variables outside functions and blocks. Each shader that declares one adds it again.
    pub fn globals(&self) -> impl Iterator<Item = (&Variable, Usage)> {
        let is_instance =
            |variable: &Variable| variable.of_type.structure.is_some_and(|id| self.tree[id].block.is_some());
        let all = self.tree.variables.iter().zip(self.analysis.usages.iter().copied());
        all.filter(move |(variable, _)| variable.scope == Scope::Global && !is_instance(variable))
    }

    pub fn blocks(&self) -> impl Iterator<Item = (&Structure, &Block)> {
        self.tree.structures.iter().filter_map(|structure| Some((structure, structure.block.as_ref()?)))
    }

    /// Those that `main` may lead to.
    pub fn reached_expressions(&self) -> impl Iterator<Item = &Expression> {
        self.tree.expressions.iter().filter(|expression| self.analysis.reach(expression) > Reach::No)
    }

    /// The functions, types and built-in variables that those name.
    pub fn reached_names(&self) -> impl Iterator<Item = &str> {
        self.reached_expressions().filter_map(|expression| match &expression.kind {
            Kind::Name(name) => Some(&**name),
            _ => None,
        })
    }
}

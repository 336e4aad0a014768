//! Variables that may be read before they are written. The copy gives each a first value, which the query chooses.

use super::outputs::Written;
use super::site::{Class, Fault, Role};
use super::writer::{Charge, Writer};
use crate::syntax::{Action, ExpressionId, FunctionId, Kind, Scope, Statement, VariableId};
use crate::types::{Numbers, Scalar, ValueType};
use crate::usage::Reach;
use std::collections::HashMap;

const fn charge(fault: Fault, problem: &'static str, fix: &'static str) -> Charge {
    Charge { class: Class::Unset, fault, is_tolerated: false, problem, fix }
}

const VARIABLE: Charge = charge(
    Fault::Unset,
    "is read before it is written",
    "give it a value where it is declared; GLSL does not start a variable at zero",
);
const PARAMETER: Charge = charge(
    Fault::Unset,
    "is an out parameter that a path leaves unwritten, or reads first",
    "write it on every path, or declare it inout",
);
const RESULT: Charge = charge(Fault::Unset, "can end without returning a value", "return a value on every path");
const OUTPUT: Charge = charge(
    Fault::UnwrittenOutput,
    "is an output that a path leaves unwritten, wholly or in part",
    "write all of it on every path, as at the start of main",
);

/// What tells that a variable is set before anything else happens to it.
struct Flow<'t> {
    statements: HashMap<ExpressionId, &'t Statement>,
    /// For each function, where its first `return` is.
    first_returns: HashMap<FunctionId, usize>,
}

impl Writer<'_> {
    pub fn main(&self) -> FunctionId {
        FunctionId(self.tree.functions.iter().position(|function| *function.name == *"main").unwrap_or(0))
    }

    pub fn fill_unset_variables(&mut self) {
        let (tree, mentions) = (self.tree, self.mentions());
        let mut flow = Flow { statements: HashMap::new(), first_returns: HashMap::new() };
        for statement in &tree.statements {
            match statement.action {
                Action::Evaluate(id) => _ = flow.statements.insert(id, statement),
                Action::Return => _ = flow.first_returns.entry(statement.function).or_insert(statement.tokens.start),
                _ => {}
            }
        }
        self.fill_locals(&flow, &mentions);
        self.fill_results(&flow, &mentions);
        self.function = self.main();
        let is_plain = |id: VariableId| {
            let has_storage =
                tree[id].qualifiers.words.iter().any(|word| crate::syntax::Precision::named(word).is_none());
            tree[id].scope == Scope::Global && !has_storage && tree.shader_at(tree[id].tokens.start) == self.shader()
        };
        // Another shader of the stage may have the initialiser.
        let globals = (0..tree.variables.len())
            .map(VariableId)
            .filter(|&id| tree.starts.len() == 1 && is_plain(id) && self.may_be_read_unset(id));
        let globals: Vec<_> = globals.map(|id| (self.written(id, &mentions), VARIABLE)).collect();
        // The other stages write theirs many times, or for each other.
        let has_outputs = matches!(self.options.role, Role::Vertex | Role::Evaluation | Role::Fragment);
        let outputs = self.outputs().into_iter().filter(|_| has_outputs).map(|output| (output, OUTPUT));
        for (written, charge) in globals.into_iter().chain(outputs) {
            if !self.is_set_on_all_paths(&flow, &written.mentions) {
                let statements = self.filling(&written, charge).unwrap_or_default();
                self.first_values += &statements;
            }
        }
    }

    fn may_be_read_unset(&self, id: VariableId) -> bool {
        self.tree[id].initialiser.is_none() && self.executable.usage(id).reads > Reach::No
    }

    fn written(&self, id: VariableId, mentions: &[Vec<ExpressionId>]) -> Written {
        let (variable, mentions) = (&self.tree[id], mentions[id.0].clone());
        let (name, of_type) = (variable.name.to_string(), ValueType::declared(&variable.of_type));
        Written { path: name.clone(), name, of_type, token: variable.tokens.start, mentions }
    }

    fn fill_locals(&mut self, flow: &Flow, mentions: &[Vec<ExpressionId>]) {
        let tree = self.tree;
        for Statement { action, tokens, function, block } in &tree.statements {
            let (Action::Declare(variables), Some(block)) = (action, block) else { continue };
            self.function = *function;
            for id in variables.clone().map(VariableId).filter(|&id| tree[id].scope == Scope::Local) {
                if !self.may_be_read_unset(id) || self.first_assignment(flow, &mentions[id.0], *block).is_some() {
                    continue;
                }
                let written = self.written(id, mentions);
                let is_in_brackets = tree.tokens[tokens.start - 1].is("(");
                if let Some(numbers) = written.of_type.numbers() {
                    let site = self.site(VARIABLE, written.token, written.name, &[]).map(|site| site.id);
                    site.inspect(|&site| {
                        self.edits.append(tree[id].tokens.end - 1, &format!(" = {}", first_value(site, numbers)))
                    });
                } else if !is_in_brackets && tree[mentions[id.0][0]].tokens.start >= tokens.end {
                    let statements = self.filling(&written, VARIABLE).unwrap_or_default();
                    self.edits.append(tokens.end - 1, &statements);
                }
            }
        }
    }

    /// Out parameters, and the results of functions.
    fn fill_results(&mut self, flow: &Flow, mentions: &[Vec<ExpressionId>]) {
        let tree = self.tree;
        let is_last = |statement: &&Statement| {
            matches!(statement.action, Action::Return) && statement.block == Some(tree[statement.function].body)
        };
        let returning: std::collections::HashSet<_> =
            tree.statements.iter().filter(is_last).map(|statement| statement.function).collect();
        for (function, id) in tree.functions.iter().zip((0..).map(FunctionId)) {
            self.function = id;
            for &parameter in function
                .parameters
                .iter()
                .filter(|&&own| tree[own].qualifiers.has("out") && !tree[own].qualifiers.has("in"))
            {
                if self.executable.usage(parameter).reach > Reach::No
                    && !self.is_set_on_all_paths(flow, &mentions[parameter.0])
                {
                    let statements = self.filling(&self.written(parameter, mentions), PARAMETER).unwrap_or_default();
                    self.edits.append(function.body, &statements);
                }
            }
            let end = function.tokens.end - 1;
            if let Some(numbers) = ValueType::declared(&function.result).numbers().filter(|_| !returning.contains(&id))
                && let Some(site) = self.site(RESULT, end, format!("{}()", function.name), &[]).map(|site| site.id)
            {
                self.edits.wrap(&(end..end + 1), &format!("return {}; ", first_value(site, numbers)), "");
            }
        }
    }

    /// The end of the statement that sets all of a variable, if that stands right in `block` and is the first to name it.
    fn first_assignment(&self, flow: &Flow, mentions: &[ExpressionId], block: usize) -> Option<usize> {
        let mut mentions = mentions.iter().filter(|&&id| self.tree[id].function == Some(self.function));
        let (&first, second) = (mentions.next()?, mentions.next());
        let assignment = self.tree[first].parent?;
        let sets_it = matches!(&self.tree[assignment].kind, Kind::Assignment(operator, [target, _]) if **operator == *"=" && *target == first);
        let statement =
            flow.statements.get(&assignment).filter(|statement| sets_it && statement.block == Some(block))?;
        second
            .is_none_or(|&second| self.tree[second].tokens.start >= statement.tokens.end)
            .then_some(statement.tokens.end)
    }

    fn is_set_on_all_paths(&self, flow: &Flow, mentions: &[ExpressionId]) -> bool {
        let end = self.first_assignment(flow, mentions, self.tree[self.function].body);
        end.is_some_and(|end| flow.first_returns.get(&self.function).is_none_or(|&first| first >= end))
    }

    fn filling(&mut self, Written { name, path, of_type, token, .. }: &Written, charge: Charge) -> Option<String> {
        // A struct's padding is often left as it is.
        let is_tolerated =
            self.options.role == Role::Compute && matches!(of_type.base, crate::types::Base::Structure(_));
        let site = self.site(Charge { is_tolerated, ..charge }, *token, name.clone(), &[])?.id;
        Some(self.for_each_part(path, of_type, &|path, numbers| format!(" {path} = {}; ", first_value(site, numbers))))
    }
}

fn first_value(site: u32, numbers: Numbers) -> String {
    let usual = if numbers.scalar >= Scalar::Float { "glvet_numbers.w" } else { "0.0" };
    numbers.filled(&format!("glvet_unset@({site}.0, {usual})"))
}

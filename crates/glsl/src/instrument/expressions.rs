//! The walk over all expressions, which decides what is checked in each.

use super::domains;
use super::site::{Class, Fault, Role, Source};
use super::writer::{Charge, Writer};
use crate::built_in::{is_among, reads_texels};
use crate::syntax::{Action, ExpressionId, Kind, Name, Precision, Scope, VariableId};
use crate::usage::Reach;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

impl Writer<'_> {
    pub fn check_expressions(&mut self) -> Result<(), String> {
        let (tree, frozen, in_heads) = (self.tree, self.frozen(), self.tokens_in_loop_heads());
        let initialised: HashMap<_, _> = tree
            .variables
            .iter()
            .enumerate()
            .filter_map(|(index, variable)| Some((variable.initialiser?, VariableId(index))))
            .collect();
        // The selections on whose way an index is checked.
        let mut doubted = HashSet::new();
        for (expression, id) in tree.expressions.iter().zip((0..).map(ExpressionId)) {
            let Some(function) = expression.function else { continue };
            self.function = function;
            match self.inference.built_in_call(expression) {
                Some(("debugPrintfEXT", arguments)) => {
                    self.print(id, arguments).ok_or("a debugPrintfEXT needs a string, and then scalars or vectors")?
                }
                Some(("imageStore", arguments)) => self
                    .replace_image_store(id, arguments)
                    .ok_or("glvet cannot follow one of its stores to an image")?,
                _ if frozen[id.0] || !self.inference[id].varies => {}
                _ => {
                    // A compiler must be able to unroll some loops.
                    let checks_precision = self.is_es() && !in_heads[expression.tokens.start];
                    self.check(id, checks_precision, &mut doubted);
                    if let Some(&variable) = initialised.get(&id).filter(|_| checks_precision) {
                        let (declared, precision) =
                            (&tree[variable], self.inference.precision(&tree[variable].of_type));
                        self.check_narrowing(id, &expression.tokens, &declared.tokens, precision);
                    }
                }
            }
        }
        Ok(())
    }

    /// For each expression, whether it must stay as it is, or is never reached.
    fn frozen(&self) -> Vec<bool> {
        let (tree, mut frozen) = (self.tree, vec![false; self.tree.expressions.len()]);
        let has_dynamic_indices =
            self.executable.directives.iter().all(|own| own.version >= if own.is_es() { 320 } else { 400 });
        for (index, expression) in tree.expressions.iter().enumerate().rev() {
            frozen[index] |= self.executable.analysis.reach(expression) == Reach::No;
            frozen[index] |= expression.parent.is_some_and(|parent| frozen[parent.0]);
            match &expression.kind {
                Kind::Field(base, name) if **name == *"length" => frozen[base.0] = true,
                Kind::Index(base, Some(_)) if !has_dynamic_indices && self.needs_constant_index(*base) => {
                    frozen[index] = true
                }
                _ => {}
            }
            if let Some((name, [input, ..])) = self.inference.built_in_call(expression) {
                frozen[input.0] |= name.starts_with("interpolateAt");
            }
        }
        frozen
    }

    fn needs_constant_index(&self, array: ExpressionId) -> bool {
        use crate::types::Base;
        match self.inference[array].of_type.as_ref().map(|own| &own.base) {
            Some(Base::Numbers(_)) => false,
            Some(Base::Structure(id)) => {
                let holds_sampler = |&member: &VariableId| self.tree[member].of_type.name.contains("sampler");
                self.tree[*id].block.is_some() || self.tree[*id].members.iter().take(256).any(holds_sampler)
            }
            _ => true,
        }
    }

    pub fn tokens_in_loop_heads(&self) -> Vec<bool> {
        let mut in_heads = vec![false; self.tree.tokens.len()];
        for statement in &self.tree.statements {
            if let Action::Loop { body, is_counted: true } = &statement.action {
                in_heads[statement.tokens.start..body.start].fill(true);
            }
        }
        in_heads
    }

    fn check(&mut self, id: ExpressionId, checks_precision: bool, doubted: &mut HashSet<ExpressionId>) -> Option<()> {
        let expression = &self.tree[id];
        match &expression.kind {
            Kind::Binary(operator, operands) => {
                let helper = self.operator(id, operator, *operands, checks_precision)?;
                self.edits.replace(self.operator_after(operands[0]), ",");
                self.edits.wrap(&expression.tokens, &format!("{helper}("), ")");
            }
            Kind::Assignment(operator, operands) => self.check_assignment(id, operator, *operands, checks_precision),
            Kind::Call(callee, _) => match self.inference.built_in_call(expression)? {
                (name, arguments @ [texels, ..]) if reads_texels(name) => {
                    let root = self.inference[*texels].root.filter(|&root| self.tree[root].scope == Scope::Global);
                    let sampler: Option<Name> =
                        root.map(|_| self.edits.excerpt(&self.tree[*texels].tokens).replace(' ', "").into());
                    self.note_lookup(id, sampler.clone());
                    self.check_fetch(id, name, arguments);
                    self.check_input(id, sampler.map(Source::Texels));
                }
                (name, arguments) => {
                    let helper = self.function_for(id, name, arguments, checks_precision)?;
                    self.edits.replace(self.tree[*callee].tokens.start, &helper);
                }
            },
            Kind::Variable(_) | Kind::Name(_) | Kind::Member(..) | Kind::Field(..) | Kind::Index(..) => {
                if let Kind::Index(array, Some(index)) = expression.kind {
                    doubted.extend(self.check_index(id, array, index));
                }
                if self.selection_around(id).is_none() && self.executable.analysis.only_reads(self.tree, id) {
                    self.check_read(id, checks_precision, doubted.remove(&id));
                }
            }
            _ => {}
        }
        Some(())
    }

    /// The expression that selects a part of this one.
    pub fn selection_around(&self, id: ExpressionId) -> Option<ExpressionId> {
        self.tree[id].parent.filter(|&parent| {
            matches!(self.tree[parent].kind, Kind::Field(base, _) | Kind::Member(base, _) | Kind::Index(base, _) if base == id)
        })
    }

    /// For a variable, or the part of one that is selected.
    fn check_read(&mut self, id: ExpressionId, checks_precision: bool, is_doubted: bool) -> Option<()> {
        let (tree, numbers) = (self.tree, self.inference.numbers(id)?);
        if is_doubted {
            self.replace_if_outside(id, numbers);
        }
        let is_vertex = self.options.role == Role::Vertex;
        let Some(root) = self.inference[id].root else {
            let name = tree.tokens[tree[id].tokens.start].text.clone();
            let is_attribute = is_among(&name, "gl_Vertex gl_Normal gl_Color") || name.starts_with("gl_MultiTexCoord");
            return self.check_input(id, Some((is_vertex && is_attribute).then_some(Source::Attribute(name))?));
        };
        let has = |word| tree[root].scope != Scope::Parameter && tree.qualifies(root, word);
        let is_input = has("in") || has("attribute") || (has("varying") && !is_vertex);
        let block = tree.block_of(root).map(|(block, _)| block).or(tree[root].of_type.structure.map(|id| &tree[id]));
        let source = match block.filter(|structure| structure.block.is_some()) {
            Some(block) if has("uniform") || has("buffer") => Some(Source::Block(block.name.clone())),
            _ if has("uniform") => Some(Source::Uniform),
            _ => (is_input && is_vertex).then(|| Source::Attribute(tree[root].name.clone())),
        };
        let comes_in = is_input || source.is_some();
        source.and_then(|source| self.check_input(id, Some(source)));
        let precision = self.inference[id].precision.filter(|_| checks_precision && comes_in)?;
        self.check_value(&tree[id].tokens, &tree[id].tokens, numbers, domains::of_precision(precision, numbers.scalar))
    }

    /// `a op= b` becomes `a = a op b`, where the operation or its result is to be checked.
    fn check_assignment(
        &mut self,
        id: ExpressionId,
        operator: &str,
        [target, value]: [ExpressionId; 2],
        checks_precision: bool,
    ) {
        let (whole, sign) = (self.tree[id].tokens.clone(), self.operator_after(target));
        let (operator, right) = (&operator[..operator.len() - 1], sign + 1..whole.end);
        let is_store = self.inference[target].root.is_some_and(|root| self.tree.qualifies(root, "buffer"));
        if operator.is_empty() && checks_precision {
            self.check_narrowing(value, &right, &whole, self.inference[target].precision);
        } else if !operator.is_empty() {
            if self.inference[target].has_effects {
                return;
            }
            let left = self.edits.text(whole.start..sign);
            match self.operator(id, operator, [target, value], checks_precision) {
                Some(helper) => self.edits.wrap(&right, &format!("{helper}({left}, "), ")"),
                None if is_store => self.edits.wrap(&right, &format!("{left} {operator} ("), ")"),
                None => return,
            }
            self.edits.replace(sign, "=");
        }
        if is_store {
            self.check_store(target, &right);
        }
    }

    /// For a value that is put in a variable of less precision.
    fn check_narrowing(
        &mut self,
        value: ExpressionId,
        tokens: &Range<usize>,
        shown: &Range<usize>,
        precision: Option<Precision>,
    ) -> Option<()> {
        let (numbers, precision) = (self.inference.numbers(value)?, precision?);
        let narrows = precision == Precision::Low || Some(precision) < self.inference[value].precision;
        (narrows && self.inference[value].varies).then_some(())?;
        self.check_value(tokens, shown, numbers, domains::of_precision(precision, numbers.scalar))
    }

    fn print(&mut self, id: ExpressionId, arguments: &[ExpressionId]) -> Option<()> {
        const PRINT: Charge =
            Charge { class: Class::Print, fault: Fault::Print, is_tolerated: false, problem: "", fix: "" };
        let (tree, start, (format, values)) = (self.tree, self.tree[id].tokens.start, arguments.split_first()?);
        let format = tree.tokens[tree[*format].tokens.start].text.strip_prefix('"')?.strip_suffix('"')?;
        let operands = values
            .iter()
            .map(|&value| self.operand(value).filter(|own| own.numbers.columns == 1))
            .collect::<Option<Vec<_>>>()?;
        let site = self.site(PRINT, start, format.into(), &operands)?.id;
        let parameters: Vec<_> = operands.iter().map(|operand| operand.numbers.to_string()).collect();
        let helper = self.helper("void", &parameters, &self.hit(site, &operands));
        self.edits.replace(start, &helper);
        self.edits.remove(start + 2..start + 3 + usize::from(!values.is_empty()));
        Some(())
    }
}

//! Works out the type and the precision of each expression. Operands come before their operations, so one pass does it.

use crate::built_in;
use crate::executable::Executable;
use crate::syntax::{Expression, ExpressionId, Function, Kind, Name, Precision, StructureId, Type, VariableId};
use crate::types::{Base, Numbers, Scalar, ValueType};
use std::collections::HashMap;

#[derive(Clone, Default)]
pub(crate) struct Inferred {
    pub of_type: Option<ValueType>,
    /// As GLSL ES has it. A literal has none.
    pub precision: Option<Precision>,
    /// It is no constant expression.
    pub varies: bool,
    /// Evaluating it twice might not be the same as once.
    pub has_effects: bool,
    /// The variable of which it names a part, or all.
    pub root: Option<VariableId>,
}

pub(crate) struct Inference<'e> {
    executable: &'e Executable,
    is_fragment: bool,
    members: HashMap<(StructureId, &'e str), VariableId>,
    structures: HashMap<&'e str, StructureId>,
    all: Vec<Inferred>,
}

impl std::ops::Index<ExpressionId> for Inference<'_> {
    type Output = Inferred;

    fn index(&self, id: ExpressionId) -> &Inferred {
        &self.all[id.0]
    }
}

impl<'e> Inference<'e> {
    pub fn of(executable: &'e Executable, is_fragment: bool) -> Self {
        let (tree, members, structures) = (&executable.tree, HashMap::new(), HashMap::new());
        let mut inference = Self { executable, is_fragment, members, structures, all: Vec::new() };
        for (structure, id) in tree.structures.iter().zip((0..).map(StructureId)) {
            inference.structures.insert(&structure.name, id);
            inference.members.extend(structure.members.iter().map(|&member| ((id, &*tree[member].name), member)));
        }
        for expression in &tree.expressions {
            let inferred = inference.infer(expression);
            inference.all.push(inferred);
        }
        inference
    }

    pub fn numbers(&self, id: ExpressionId) -> Option<Numbers> {
        self[id].of_type.as_ref()?.numbers()
    }

    /// The name and the arguments, if it calls one of the language's own functions or constructors.
    pub fn built_in_call(&self, expression: &'e Expression) -> Option<(&'e str, &'e [ExpressionId])> {
        let (name, arguments) = self.executable.tree.call(expression)?;
        self.executable.analysis.candidates(name, arguments.len()).is_empty().then_some((name, arguments))
    }

    /// With the defaults of the stage.
    pub fn precision(&self, of_type: &Type) -> Option<Precision> {
        let default = match Numbers::named(&of_type.name).map(|numbers| numbers.scalar) {
            Some(Scalar::Bool) => return None,
            Some(Scalar::Int | Scalar::Uint) if self.is_fragment => Precision::Medium,
            None if of_type.name.starts_with("sampler") => Precision::Low,
            _ => Precision::High,
        };
        Some(of_type.precision.unwrap_or(default))
    }

    fn infer(&self, expression: &'e Expression) -> Inferred {
        let (tree, operands) = (&self.executable.tree, expression.kind.operands());
        let mut own = Inferred {
            precision: self.highest(&operands),
            varies: operands.iter().any(|&id| self[id].varies),
            has_effects: operands.iter().any(|&id| self[id].has_effects),
            ..Inferred::default()
        };
        let like = |id: ExpressionId| (self[id].of_type.clone(), self[id].precision);
        (own.of_type, own.precision) = match &expression.kind {
            Kind::Literal => (literal(&tree.tokens[expression.tokens.start].text).map(ValueType::from), None),
            Kind::Variable(id) => {
                let variable = &tree[*id];
                own.varies = !variable.qualifiers.has("const") || variable.initialiser.is_none_or(|id| self[id].varies);
                own.root = Some(*id);
                self.declared(&variable.of_type)
            }
            Kind::Name(name) => {
                own.varies = name.starts_with("gl_") && !built_in::is_constant(name);
                (built_in::variable(name), name.starts_with("gl_").then_some(Precision::High))
            }
            Kind::Member(base, member) => {
                own.root = self[*base].root;
                self.declared(&tree[*member].of_type)
            }
            Kind::Field(base, name) => {
                own.root = self[*base].root;
                self.field(*base, name).unwrap_or_default()
            }
            Kind::Index(base, _) => {
                own.root = self[*base].root;
                (self[*base].of_type.as_ref().and_then(ValueType::element), self[*base].precision)
            }
            Kind::Call(callee, arguments) => return self.call(*callee, arguments, own),
            Kind::Unary(operator, operand) => {
                own.has_effects |= matches!(&**operator, "++" | "--");
                like(*operand)
            }
            Kind::Binary(operator, [_, right]) if **operator == *"," => like(*right),
            Kind::Binary(operator, [left, right]) => {
                let numbers = self.operation(operator, *left, *right);
                let precision = if matches!(&**operator, "<<" | ">>") { self[*left].precision } else { own.precision };
                (
                    numbers.map(ValueType::from),
                    precision.filter(|_| numbers.is_none_or(|own| own.scalar != Scalar::Bool)),
                )
            }
            Kind::Assignment(_, [target, _]) => {
                own.has_effects = true;
                like(*target)
            }
            Kind::Conditional([_, first, second]) => {
                let numbers = self.operation("+", *first, *second).map(ValueType::from);
                let same = self[*first].of_type.clone().filter(|own| Some(own) == self[*second].of_type.as_ref());
                (same.or(numbers), self.highest(&[*first, *second]))
            }
            Kind::List(_) => (None, None),
        };
        own
    }

    fn highest(&self, operands: &[ExpressionId]) -> Option<Precision> {
        operands.iter().filter_map(|&id| self[id].precision).max()
    }

    fn declared(&self, of_type: &Type) -> (Option<ValueType>, Option<Precision>) {
        (Some(ValueType::declared(of_type)), self.precision(of_type))
    }

    fn field(&self, base: ExpressionId, name: &str) -> Option<(Option<ValueType>, Option<Precision>)> {
        let of_type = match &self[base].of_type.as_ref().filter(|own| own.lengths.is_empty())?.base {
            Base::Structure(id) => {
                return Some(self.declared(&self.executable.tree[*self.members.get(&(*id, name))?].of_type));
            }
            Base::Numbers(numbers) if name.len() <= 4 => numbers.scalar.vector(name.len() as u8).into(),
            Base::Other(other) if **other == *built_in::STRUCTURE => built_in::field(name)?,
            _ => return None,
        };
        Some((Some(of_type), self[base].precision))
    }

    /// The result of a binary operator.
    pub fn operation(&self, operator: &str, left: ExpressionId, right: ExpressionId) -> Option<Numbers> {
        if matches!(operator, "==" | "!=" | "<" | ">" | "<=" | ">=" | "&&" | "||" | "^^") {
            return Some(Scalar::Bool.vector(1));
        }
        let (left, right) = (self.numbers(left)?, self.numbers(right)?);
        let scalar = left.scalar.max(right.scalar);
        Some(match operator {
            "<<" | ">>" => left,
            _ if left.count() == 1 => right.of(scalar),
            "*" if left.columns == 1 && right.columns > 1 => scalar.vector(right.columns),
            "*" if left.columns > 1 && right.count() > 1 => Numbers { scalar, columns: right.columns, rows: left.rows },
            _ => left.of(scalar),
        })
    }

    fn call(&self, callee: ExpressionId, arguments: &[ExpressionId], own: Inferred) -> Inferred {
        let tree = &self.executable.tree;
        let name = match &tree[callee].kind {
            Kind::Name(name) => name,
            Kind::Field(_, method) if **method == *"length" => {
                let of_type = Some(Scalar::Int.vector(1).into());
                return Inferred { of_type, precision: Some(Precision::High), varies: false, ..own };
            }
            // An array's constructor, or a subroutine.
            _ => return Inferred { has_effects: true, precision: None, ..own },
        };
        if !self.executable.analysis.candidates(name, arguments.len()).is_empty() {
            let (of_type, precision) =
                self.chosen(name, arguments).map(|own| self.declared(&own.result)).unwrap_or_default();
            return Inferred { of_type, precision, varies: true, has_effects: true, root: None };
        }
        let constructed =
            Numbers::named(name).map(Base::Numbers).or(self.structures.get(&**name).copied().map(Base::Structure));
        if let Some(base) = constructed {
            return Inferred { of_type: Some(ValueType { base, lengths: Vec::new() }), ..own };
        }
        let types: Vec<_> = arguments.iter().map(|&id| self[id].of_type.as_ref()).collect();
        let has_integers = self.executable.directives[0].version >= 130;
        let precision = match arguments.first() {
            Some(&sampler) if built_in::reads_texels(name) => self[sampler].precision,
            _ if ["Size", "Bits", "pack", "atomic"].iter().any(|part| name.contains(part)) => Some(Precision::High),
            _ => own.precision,
        };
        Inferred {
            of_type: built_in::result(name, &types, has_integers).map(ValueType::from),
            precision,
            varies: own.varies || arguments.is_empty(),
            has_effects: own.has_effects || !built_in::is_among(name, "min max clamp abs floor"),
            root: None,
        }
    }

    /// The overload that fits exactly, or any if they all give the same type.
    fn chosen(&self, name: &Name, arguments: &[ExpressionId]) -> Option<&'e Function> {
        const MAX_OVERLOADS: usize = 64;
        let (tree, ids) = (&self.executable.tree, self.executable.analysis.candidates(name, arguments.len()));
        let mut candidates = (ids.len() <= MAX_OVERLOADS).then_some(ids)?.iter().map(|&id| &tree[id]);
        let fits = |function: &&Function| {
            let mut pairs = function.parameters.iter().zip(arguments);
            pairs.all(|(&parameter, &id)| self[id].of_type == Some(ValueType::declared(&tree[parameter].of_type)))
        };
        candidates.clone().find(fits).or_else(|| {
            let first = candidates.next()?;
            candidates
                .all(|other| ValueType::declared(&other.result) == ValueType::declared(&first.result))
                .then_some(first)
        })
    }
}

/// `None` for a string, and for the suffixes of extensions.
fn literal(text: &str) -> Option<Numbers> {
    let text = text.to_ascii_lowercase();
    let scalar = match &text {
        _ if text == "true" || text == "false" => Scalar::Bool,
        _ if text.ends_with(['"', 'l', 's']) || text.ends_with("hf") => return None,
        _ if text.ends_with('u') => Scalar::Uint,
        _ if text.starts_with("0x") => Scalar::Int,
        _ if text.ends_with("lf") => Scalar::Double,
        _ if text.contains(['.', 'e', 'f']) => Scalar::Float,
        _ => Scalar::Int,
    };
    Some(scalar.vector(1))
}

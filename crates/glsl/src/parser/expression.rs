//! Expressions.

use super::Parser;
use super::scopes::Meaning;
use crate::constant;
use crate::syntax::{Expression, ExpressionId, Kind, Name};
use crate::token::{Result, is_number, is_word};

/// From the loosest to the tightest.
const OPERATORS: [&[&str]; 11] = [
    &["||"],
    &["^^"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];
const ASSIGNMENTS: [&str; 11] = ["=", "+=", "-=", "*=", "/=", "%=", "<<=", ">>=", "&=", "^=", "|="];

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Result<ExpressionId> {
        let (start, mut left) = (self.at, self.assignment()?);
        while self.peek(0) == "," {
            let kind = Kind::Binary(self.take()?, [left, self.assignment()?]);
            left = self.add(start, kind);
        }
        Ok(left)
    }

    pub(super) fn initialiser(&mut self) -> Result<ExpressionId> {
        let start = self.at;
        if !self.accept("{") {
            return self.assignment();
        }
        let items = self.nested(|parser| parser.list("}", Self::initialiser))?;
        Ok(self.add(start, Kind::List(items)))
    }

    /// Any expression but a list with commas.
    pub(super) fn assignment(&mut self) -> Result<ExpressionId> {
        let (start, left) = (self.at, self.nested(|parser| parser.binary(0))?);
        let kind = if ASSIGNMENTS.contains(&self.peek(0)) {
            Kind::Assignment(self.take()?, [left, self.nested(Self::assignment)?])
        } else if self.accept("?") {
            let choice = self.tree[left].value.map(|value| value != 0);
            let first = self.dead_if(choice == Some(false), |parser| parser.nested(Self::expression))?;
            self.expect(":")?;
            let second = self.dead_if(choice == Some(true), |parser| parser.nested(Self::assignment))?;
            Kind::Conditional([left, first, second])
        } else {
            return Ok(left);
        };
        Ok(self.add(start, kind))
    }

    /// With the operators from this row of [`OPERATORS`] on.
    fn binary(&mut self, loosest: usize) -> Result<ExpressionId> {
        let (start, mut left) = (self.at, self.unary()?);
        while let Some(row) = (loosest..OPERATORS.len()).find(|&row| OPERATORS[row].contains(&self.peek(0))) {
            let (operator, known) = (self.take()?, self.tree[left].value.map(|value| value != 0));
            let is_skipped = matches!((&*operator, known), ("&&", Some(false)) | ("||", Some(true)));
            let right = self.dead_if(is_skipped, |parser| parser.nested(|parser| parser.binary(row + 1)))?;
            left = self.add(start, Kind::Binary(operator, [left, right]));
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<ExpressionId> {
        let start = self.at;
        if !matches!(self.peek(0), "+" | "-" | "!" | "~" | "++" | "--") {
            return self.postfix();
        }
        let kind = Kind::Unary(self.take()?, self.nested(Self::unary)?);
        Ok(self.add(start, kind))
    }

    fn postfix(&mut self) -> Result<ExpressionId> {
        let (start, mut base) = (self.at, self.primary()?);
        loop {
            let kind = if self.accept("[") {
                let index = if self.peek(0) == "]" { None } else { Some(self.expression()?) };
                self.expect("]").map(|()| Kind::Index(base, index))?
            } else if self.accept("(") {
                if self.peek(1) == ")" {
                    self.accept("void");
                }
                Kind::Call(base, self.list(")", Self::assignment)?)
            } else if self.accept(".") {
                let name = self.word()?;
                self.selection(base, name)
            } else if matches!(self.peek(0), "++" | "--") {
                Kind::Unary(self.take()?, base)
            } else {
                return Ok(base);
            };
            base = self.add(start, kind);
        }
    }

    fn selection(&self, base: ExpressionId, name: Name) -> Kind {
        let Kind::Variable(variable) = *self.tree.without_indices(base) else { return Kind::Field(base, name) };
        match self.tree[variable].of_type.structure.and_then(|block| self.scopes.member(block, &name)) {
            Some(member) => Kind::Member(base, member),
            None => Kind::Field(base, name),
        }
    }

    fn primary(&mut self) -> Result<ExpressionId> {
        // EXT_gpu_shader4 has a type of two words.
        if self.peek(1) == "int" {
            self.accept("unsigned");
        }
        let (start, next) = (self.at, self.peek(0));
        if is_number(next) || next.starts_with('"') || matches!(next, "true" | "false") {
            let value = constant::literal(&self.take()?);
            let literal = self.add(start, Kind::Literal);
            self.tree.expressions[literal.0].value = value;
            return Ok(literal);
        }
        if is_word(next) {
            let name = self.take()?;
            let kind = match self.scopes.meaning(&name) {
                Some(Meaning::Variable(variable)) => Kind::Variable(variable),
                _ => Kind::Name(name),
            };
            return Ok(self.add(start, kind));
        }
        if !self.accept("(") {
            return Err(self.error("an expression must come here"));
        }
        let inner = self.expression()?;
        self.expect(")").map(|()| inner)
    }

    /// For an expression whose tokens go from `start` to the one just taken.
    fn add(&mut self, start: usize, kind: Kind) -> ExpressionId {
        let id = ExpressionId(self.tree.expressions.len());
        for operand in kind.operands() {
            self.tree.expressions[operand.0].parent = Some(id);
        }
        let (value, function, is_dead) = (constant::fold(self.tree, &kind), self.function, self.is_dead);
        self.tree.expressions.push(Expression { kind, tokens: start..self.at, value, parent: None, function, is_dead });
        id
    }
}

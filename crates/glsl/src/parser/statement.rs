//! Statements. They leave their declarations and expressions in the tree, and say which of those can run.

use super::Parser;
use crate::syntax::{Action, ExpressionId, Kind, Statement};
use crate::token::Result;

impl Parser<'_> {
    /// From after the opening brace, in the scope that the caller has made.
    pub(super) fn statements(&mut self) -> Result {
        let (brace, mut has_jumped) = (self.at - 1, false);
        while !self.accept("}") {
            self.block = Some(brace);
            has_jumped &= !matches!(self.peek(0), "case" | "default");
            let is_jump = matches!(self.peek(0), "return" | "discard" | "break" | "continue");
            self.dead_if(has_jumped, Self::statement)?;
            has_jumped |= is_jump;
        }
        self.block = None;
        Ok(())
    }

    fn statement(&mut self) -> Result {
        // An attribute, such as [[unroll]].
        while self.accept("[") {
            self.skip_past("]").and_then(|()| self.expect("]"))?;
        }
        let rest: fn(&mut Self) -> Result = match self.peek(0) {
            "{" => Self::statements,
            "if" => Self::selections,
            "for" => Self::for_loop,
            "while" => Self::while_loop,
            "switch" => |parser| parser.bracketed_condition().and_then(|_| parser.statement()),
            "do" => Self::do_loop,
            "case" => |parser| parser.assignment().and_then(|_| parser.expect(":")),
            "default" => |parser| parser.expect(":"),
            "return" => |parser| parser.jump(Some(Action::Return)),
            "discard" => |parser| parser.jump(Some(Action::Discard)),
            "break" | "continue" => |parser| parser.jump(None),
            _ => return self.simple_statement(),
        };
        // The first part of a `for` runs whenever the loop is reached.
        self.block = self.block.filter(|_| matches!(self.peek(0), "for" | "return"));
        self.at += 1;
        self.nested(|parser| parser.in_scope(rest))
    }

    fn note(&mut self, start: usize, block: Option<usize>, action: Action) {
        let statement = |function| Statement { action, tokens: start..self.at, function, block };
        self.tree.statements.extend(self.function.map(statement));
    }

    /// A declaration, an expression or nothing, with its semicolon.
    fn simple_statement(&mut self) -> Result {
        let (start, block, variables) = (self.at, self.block.take(), self.tree.variables.len());
        if self.is_at_declaration() {
            self.declaration()?;
            self.note(start, block, Action::Declare(variables..self.tree.variables.len()));
        } else if let Some(expression) = self.expression_before(";")? {
            self.note(start, block, Action::Evaluate(expression));
        }
        Ok(())
    }

    /// It may be left out. The token that ends it is taken too.
    fn expression_before(&mut self, end: &str) -> Result<Option<ExpressionId>> {
        let expression = if self.peek(0) == end { None } else { Some(self.expression()?) };
        self.expect(end).map(|()| expression)
    }

    /// From after its keyword.
    fn jump(&mut self, action: Option<Action>) -> Result {
        let (start, block) = (self.at - 1, self.block.take());
        self.expression_before(";")?;
        action.into_iter().for_each(|action| self.note(start, block, action));
        Ok(())
    }

    /// From after `if`, with each `else if`, of which there may be hundreds.
    fn selections(&mut self) -> Result {
        let mut is_decided = false;
        loop {
            let holds = self.dead_if(is_decided, Self::bracketed_condition)?;
            self.dead_if(is_decided || holds == Some(false), |parser| parser.in_scope(Self::statement))?;
            is_decided |= holds == Some(true);
            if !self.accept("else") {
                return Ok(());
            }
            if !self.accept("if") {
                return self.dead_if(is_decided, Self::statement);
            }
        }
    }

    fn for_loop(&mut self) -> Result {
        let start = self.at - 1;
        self.expect("(")?;
        self.simple_statement()?;
        let condition = if self.peek(0) == ";" { None } else { self.condition()? };
        self.expect(";")?;
        let has_step = self.expression_before(")")?.is_some();
        let compares = |id: ExpressionId| matches!(&self.tree[id].kind, Kind::Binary(operator, _) if matches!(&**operator, "<" | "<=" | ">" | ">="));
        self.loop_body(start, has_step && condition.is_some_and(compares))
    }

    fn while_loop(&mut self) -> Result {
        let start = self.at - 1;
        self.bracketed_condition()?;
        self.loop_body(start, false)
    }

    fn do_loop(&mut self) -> Result {
        self.loop_body(self.at - 1, false)?;
        self.expect("while")?;
        self.bracketed_condition()?;
        self.expect(";")
    }

    fn loop_body(&mut self, start: usize, is_counted: bool) -> Result {
        let first = self.at;
        self.statement()?;
        self.note(start, None, Action::Loop { body: first..self.at, is_counted });
        Ok(())
    }

    /// Gives its value if it is constant.
    fn bracketed_condition(&mut self) -> Result<Option<bool>> {
        self.expect("(")?;
        let holds = self.condition()?.and_then(|condition| self.tree[condition].value).map(|value| value != 0);
        self.expect(")").map(|()| holds)
    }

    /// `None` for a loop's that declares a variable.
    fn condition(&mut self) -> Result<Option<ExpressionId>> {
        if self.is_at_declaration() { self.lone_variable().map(|()| None) } else { self.expression().map(Some) }
    }
}

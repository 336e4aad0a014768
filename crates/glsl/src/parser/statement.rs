//! Statements. They leave their declarations and expressions in the tree, and say which of those can run.

use super::Parser;
use crate::token::Result;

impl Parser<'_> {
    /// From after the opening brace, in the scope that the caller has made.
    pub(super) fn statements(&mut self) -> Result {
        let mut has_jumped = false;
        while !self.accept("}") {
            has_jumped &= !matches!(self.peek(0), "case" | "default");
            let is_jump = matches!(self.peek(0), "return" | "discard" | "break" | "continue");
            self.dead_if(has_jumped, Self::statement)?;
            has_jumped |= is_jump;
        }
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
            "while" | "switch" => |parser| parser.bracketed_condition().and_then(|_| parser.statement()),
            "do" => Self::do_loop,
            "case" => |parser| parser.assignment().and_then(|_| parser.expect(":")),
            "default" => |parser| parser.expect(":"),
            "return" | "discard" | "break" | "continue" => Self::simple_statement,
            _ => return self.simple_statement(),
        };
        self.at += 1;
        self.nested(|parser| parser.in_scope(rest))
    }

    /// A declaration, an expression or nothing, with its semicolon.
    fn simple_statement(&mut self) -> Result {
        if self.is_at_declaration() {
            return self.declaration();
        }
        if self.peek(0) != ";" {
            self.expression()?;
        }
        self.expect(";")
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
        self.expect("(")?;
        self.simple_statement()?;
        if self.peek(0) != ";" {
            self.condition()?;
        }
        self.expect(";")?;
        if self.peek(0) != ")" {
            self.expression()?;
        }
        self.expect(")")?;
        self.statement()
    }

    fn do_loop(&mut self) -> Result {
        self.statement()?;
        self.expect("while")?;
        self.bracketed_condition()?;
        self.expect(";")
    }

    fn bracketed_condition(&mut self) -> Result<Option<bool>> {
        self.expect("(")?;
        let holds = self.condition()?;
        self.expect(")").map(|()| holds)
    }

    /// Gives its value if it is constant. A loop's may declare a variable.
    fn condition(&mut self) -> Result<Option<bool>> {
        if self.is_at_declaration() {
            return self.lone_variable().map(|()| None);
        }
        let condition = self.expression()?;
        Ok(self.tree[condition].value.map(|value| value != 0))
    }
}

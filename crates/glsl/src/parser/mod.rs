//! From tokens to a tree, in one pass. A name must be declared before its use, so each is resolved as it is met.

mod declaration;
mod expression;
mod scopes;
mod statement;

use crate::syntax::{FunctionId, Name, Tree};
use crate::token::{Error, Position, Result, Token, is_word};
use scopes::Scopes;

/// Of brackets, statements and operators within each other.
const MAX_DEPTH: usize = 128;

struct Parser<'a> {
    tree: &'a mut Tree,
    /// The next one's place in the tree's tokens.
    at: usize,
    depth: usize,
    scopes: Scopes,
    function: Option<FunctionId>,
    is_dead: bool,
    /// For the statement that comes next, as [`crate::syntax::Statement::block`].
    block: Option<usize>,
    /// The packing that uniform blocks get if they name none, and the one for storage blocks.
    packings: [&'static str; 2],
}

/// Adds one shader to the tree.
pub(crate) fn parse(tree: &mut Tree, tokens: Vec<Token>) -> Result {
    let mut parser = Parser::new(tree, tokens);
    while parser.at < parser.tree.tokens.len() {
        parser.declaration()?;
    }
    Ok(())
}

/// The value of an expression of numbers.
pub(crate) fn constant(tokens: &[Token]) -> Option<i64> {
    let mut tree = Tree::default();
    let mut parser = Parser::new(&mut tree, tokens.to_vec());
    let whole = parser.expression().ok().filter(|_| parser.at == tokens.len())?;
    tree[whole].value
}

impl<'a> Parser<'a> {
    fn new(tree: &'a mut Tree, tokens: Vec<Token>) -> Self {
        let at = tree.tokens.len();
        tree.starts.push(at);
        tree.tokens.extend(tokens);
        Self {
            tree,
            at,
            depth: 0,
            scopes: Scopes::default(),
            function: None,
            is_dead: false,
            block: None,
            packings: ["shared"; 2],
        }
    }

    /// The text of a token, counted from the next. It is empty past the end.
    fn peek(&self, ahead: usize) -> &str {
        self.tree.tokens.get(self.at + ahead).map_or("", |token| &token.text)
    }

    fn position(&self) -> Position {
        self.tree.tokens.get(self.at).or(self.tree.tokens.last()).map(|token| token.position).unwrap_or_default()
    }

    fn error(&self, problem: &'static str) -> Error {
        Error { position: self.position(), problem }
    }

    fn take(&mut self) -> Result<Name> {
        let text = self.tree.tokens.get(self.at).ok_or(self.error("the text ends too soon"))?.text.clone();
        self.at += 1;
        Ok(text)
    }

    fn word(&mut self) -> Result<Name> {
        if is_word(self.peek(0)) { self.take() } else { Err(self.error("a name must come here")) }
    }

    /// Takes the next token if it is this one.
    fn accept(&mut self, text: &str) -> bool {
        let is_next = self.peek(0) == text;
        self.at += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, text: &str) -> Result {
        if self.accept(text) { Ok(()) } else { Err(self.error("a bracket or a separator is missing")) }
    }

    fn skip_past(&mut self, text: &str) -> Result {
        while *self.take()? != *text {}
        Ok(())
    }

    /// What stands between commas, up to and with the closing bracket.
    fn list<T>(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.accept(close) {
            items.push(item(self)?);
            if self.peek(0) != close {
                self.expect(",")?;
            }
        }
        Ok(items)
    }

    /// Every way by which the parser comes back to itself passes here.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_DEPTH {
            return Err(self.error("it is nested too deeply"));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn in_scope<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.scopes.enter();
        let parsed = parse(self);
        self.scopes.leave(outer);
        parsed
    }

    fn dead_if<T>(&mut self, is_dead: bool, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let was_dead = self.is_dead;
        self.is_dead |= is_dead;
        let parsed = parse(self);
        self.is_dead = was_dead;
        parsed
    }
}

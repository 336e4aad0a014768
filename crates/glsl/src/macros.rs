//! Defining and expanding macros.

use crate::token::{Position, Result, Token, is_word};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

/// Of macros within the arguments of others.
const MAX_DEPTH: usize = 64;
/// Macros and includes within each other can multiply the work without end.
const MAX_STEPS: usize = 1 << 21;

struct Macro {
    /// Each with its place. `None` for a macro that takes no brackets.
    parameters: Option<HashMap<Rc<str>, usize>>,
    body: Vec<Token>,
}

enum Pending {
    Token(Token),
    /// The tokens of this macro end here.
    End(Rc<str>),
}

/// Gives the value of a name that the compiler defines, for a use at a position.
pub(crate) type BuiltIn<'a> = &'a dyn Fn(&str, Position) -> Option<u32>;

#[derive(Default)]
pub(crate) struct Macros {
    defined: HashMap<Rc<str>, Rc<Macro>>,
    /// Those that are being expanded, and stand for themselves meanwhile.
    open: HashSet<Rc<str>>,
    steps: usize,
}

impl Macros {
    pub fn define(&mut self, name: &Token, mut body: &[Token]) -> Result {
        let mut parameters = None;
        if body.first().is_some_and(|first| first.is("(") && !first.follows_space) {
            let end = body.iter().position(|token| token.is(")")).ok_or(name.error("its parameters do not end"))?;
            parameters = Some(body[1..end].iter().step_by(2).map(|token| token.text.clone()).zip(0..).collect());
            body = &body[end + 1..];
        }
        self.defined.insert(name.text.clone(), Rc::new(Macro { parameters, body: body.to_vec() }));
        Ok(())
    }

    pub fn undefine(&mut self, name: &Token) {
        self.defined.remove(&name.text);
    }

    pub fn is_defined(&self, name: &Token, built_in: BuiltIn) -> bool {
        self.defined.contains_key(&name.text) || built_in(&name.text, name.position).is_some()
    }

    pub fn spend(&mut self, steps: usize, on: &Token) -> Result {
        self.steps += steps;
        if self.steps <= MAX_STEPS { Ok(()) } else { Err(on.error("its macros or includes come to too much text")) }
    }

    /// In a condition, `defined` is an operator.
    pub fn expand(&mut self, tokens: Vec<Token>, built_in: BuiltIn, is_condition: bool) -> Result<Vec<Token>> {
        Expansion { macros: self, built_in, is_condition }.run(tokens, 0)
    }
}

struct Expansion<'a> {
    macros: &'a mut Macros,
    built_in: BuiltIn<'a>,
    is_condition: bool,
}

impl Expansion<'_> {
    fn run(&mut self, tokens: Vec<Token>, depth: usize) -> Result<Vec<Token>> {
        let mut pending: Vec<_> = tokens.into_iter().rev().map(Pending::Token).collect();
        let mut output = Vec::new();
        while let Some(mut token) = self.next(&mut pending) {
            token.is_final |= self.macros.open.contains(&token.text);
            let found = self.macros.defined.get(&token.text).filter(|_| !token.is_final).cloned();
            match found {
                _ if self.is_condition && token.is("defined") => output.push(self.test(&token, &mut pending)?),
                Some(found) if found.parameters.is_none() || self.takes("(", &mut pending) => {
                    let arguments =
                        found.parameters.as_ref().map(|_| self.arguments(&token, &mut pending)).transpose()?;
                    let body = self.substitute(&token, &found, &arguments.unwrap_or_default(), depth)?;
                    self.macros.open.insert(token.text.clone());
                    pending.push(Pending::End(token.text));
                    pending.extend(body.into_iter().rev().map(Pending::Token));
                }
                None if is_word(&token.text) => match (self.built_in)(&token.text, token.position) {
                    Some(value) => output.push(Token::new(&value.to_string(), token.position)),
                    None => output.push(token),
                },
                _ => output.push(token),
            }
        }
        Ok(output)
    }

    fn next(&mut self, pending: &mut Vec<Pending>) -> Option<Token> {
        loop {
            match pending.pop()? {
                Pending::Token(token) => return Some(token),
                Pending::End(name) => self.macros.open.remove(&name),
            };
        }
    }

    /// Takes the next token if it is this one.
    fn takes(&mut self, text: &str, pending: &mut Vec<Pending>) -> bool {
        let Some(token) = self.next(pending) else { return false };
        let is_it = token.is(text);
        if !is_it {
            pending.push(Pending::Token(token));
        }
        is_it
    }

    /// For after `defined`.
    fn test(&mut self, operator: &Token, pending: &mut Vec<Pending>) -> Result<Token> {
        let has_brackets = self.takes("(", pending);
        let name = self.next(pending).filter(|_| !has_brackets || self.takes(")", pending));
        let is_defined = self.macros.is_defined(&name.ok_or(operator.error("a name must follow"))?, self.built_in);
        Ok(Token::new(if is_defined { "1" } else { "0" }, operator.position))
    }

    /// For after the opening bracket.
    fn arguments(&mut self, name: &Token, pending: &mut Vec<Pending>) -> Result<Vec<Vec<Token>>> {
        let (mut arguments, mut argument, mut depth) = (Vec::new(), Vec::new(), 0);
        loop {
            let token = self.next(pending).ok_or(name.error("the macro's arguments do not end"))?;
            self.macros.spend(1, name)?;
            if depth == 0 && (token.is(",") || token.is(")")) {
                arguments.push(std::mem::take(&mut argument));
                if token.is(")") {
                    return Ok(arguments);
                }
            } else {
                depth += i32::from(token.is("(")) - i32::from(token.is(")"));
                argument.push(token);
            }
        }
    }

    fn substitute(
        &mut self,
        name: &Token,
        found: &Macro,
        arguments: &[Vec<Token>],
        depth: usize,
    ) -> Result<Vec<Token>> {
        if depth == MAX_DEPTH {
            return Err(name.error("macros are nested too deeply"));
        }
        let is_paste = |index: usize| found.body.get(index).is_some_and(|token| token.is("##"));
        // `operand_start` is where the tokens begin that a `##` would add to. An empty argument leaves none.
        let (mut body, mut operand_start) = (Vec::<Token>::new(), 0);
        for (index, token) in found.body.iter().enumerate().filter(|(index, _)| !is_paste(*index)) {
            let is_pasted = is_paste(index.wrapping_sub(1));
            let mut tokens = match found.parameters.as_ref().and_then(|parameters| parameters.get(&token.text)) {
                Some(&place) => {
                    let argument = arguments.get(place).ok_or(name.error("the macro has too few arguments"))?.clone();
                    self.macros.spend(argument.len(), name)?;
                    if is_pasted || is_paste(index + 1) { argument } else { self.run(argument, depth + 1)? }
                }
                None => vec![Token { position: name.position, ..token.clone() }],
            };
            self.macros.spend(tokens.len() + 1, name)?;
            if !is_pasted {
                operand_start = body.len();
            } else if let (Some(left), Some(right)) = (body[operand_start..].last_mut(), tokens.first()) {
                self.macros.spend(left.text.len() + right.text.len(), name)?;
                *left = Token::new(&[&*left.text, &*right.text].concat(), left.position);
                tokens.remove(0);
            }
            body.extend(tokens);
        }
        Ok(body)
    }
}

//! Changes to a list of tokens. Each is made around those before it, so inner ones must come first.

use crate::token::Token;
use std::ops::Range;

#[derive(Clone, Default)]
struct Edit {
    before: String,
    instead: Option<String>,
    after: String,
}

pub(super) struct Edits<'t> {
    tokens: &'t [Token],
    edits: Vec<Edit>,
}

impl<'t> Edits<'t> {
    pub fn new(tokens: &'t [Token]) -> Self {
        Self { tokens, edits: vec![Edit::default(); tokens.len()] }
    }

    pub fn wrap(&mut self, tokens: &Range<usize>, before: &str, after: &str) {
        self.edits[tokens.start].before.insert_str(0, before);
        self.append(tokens.end - 1, after);
    }

    pub fn append(&mut self, token: usize, text: &str) {
        self.edits[token].after += text;
    }

    pub fn replace(&mut self, token: usize, text: &str) {
        self.edits[token].instead = Some(text.into());
    }

    /// With what was put around them.
    pub fn remove(&mut self, tokens: Range<usize>) {
        self.edits[tokens].fill(Edit { instead: Some(String::new()), ..Edit::default() });
    }

    /// With the changes so far.
    pub fn text(&self, tokens: Range<usize>) -> String {
        let mut text = String::new();
        for (token, Edit { before, instead, after }) in self.tokens[tokens.clone()].iter().zip(&self.edits[tokens]) {
            text.extend([
                before.as_str(),
                instead.as_deref().unwrap_or(&token.text),
                after,
                if token.is(";") { "\n" } else { " " },
            ]);
        }
        text
    }

    /// The start of the tokens as they were written, for a message.
    pub fn excerpt(&self, tokens: &Range<usize>) -> String {
        const MAX_BYTES: usize = 48;
        let mut text = String::new();
        for token in &self.tokens[tokens.clone()] {
            if text.len() >= MAX_BYTES {
                return text + "...";
            }
            text += if token.follows_space && !text.is_empty() { " " } else { "" };
            text += &token.text;
        }
        text
    }
}

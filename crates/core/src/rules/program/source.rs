//! What can be told from a shader's text without compiling it. Macros are not expanded, so each answer
//! leans to the side that gives no warning.

use super::glsl::tokens::{is_in_word, tokens};
use crate::gl::Stage;

/// The words and signs of each of a program's shaders. It may have none, if it came as a binary.
#[derive(Default)]
pub struct Sources<'s>(Vec<(Stage, Vec<&'s str>)>);

/// Whether all of the text is compiled, and as it stands.
pub fn is_plain(text: &str) -> bool {
    let mut directives = text.split('#').skip(1).map(str::trim_start);
    !text.contains("##") && !directives.any(|rest| rest.starts_with("if") || rest.starts_with("include"))
}

/// The name that a shader declares for one of GL's, such as `lights` for `Scene.lights[2].colour`.
pub fn declared_name<'n>(name: &'n str, block: &str) -> &'n str {
    let name = name.strip_prefix(block).and_then(|rest| rest.strip_prefix('.')).unwrap_or(name);
    name.split(['.', '[']).next().unwrap_or(name)
}

fn is_in_declaration(before: &[&str], word: &str) -> bool {
    before.iter().rev().take_while(|token| !matches!(**token, ";" | "}")).any(|token| *token == word)
}

/// What shaders do with a variable.
#[derive(Clone, Copy, Default)]
pub struct Uses {
    pub reads: bool,
    pub writes: bool,
    /// Another variable has its name, so it may have more uses than these.
    pub is_unclear: bool,
}

impl Uses {
    pub fn or(self, other: Self) -> Self {
        let is_unclear = self.is_unclear || other.is_unclear;
        Self { reads: self.reads || other.reads, writes: self.writes || other.writes, is_unclear }
    }
}

impl<'s> Sources<'s> {
    pub fn new(shaders: &'s [(Stage, String)]) -> Self {
        Self(shaders.iter().map(|(stage, text)| (*stage, tokens(text))).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// For each place of `name` in each shader: whether it is the first there, and what is before and after it.
    fn places<'a>(&'a self, name: &'a str) -> impl Iterator<Item = (Stage, bool, &'a [&'s str], &'a [&'s str])> {
        self.0.iter().flat_map(move |(stage, tokens)| {
            let places = tokens.iter().enumerate().filter(move |(_, token)| **token == name).enumerate();
            places.map(|(nth, (at, _))| (*stage, nth == 0, &tokens[..at], &tokens[at + 1..]))
        })
    }

    /// Whether `word` is in a declaration of `name`, ahead of it.
    pub fn qualifies(&self, name: &str, word: &str) -> bool {
        self.places(name).any(|(_, _, before, _)| is_in_declaration(before, word))
    }

    /// The same for a block, in every shader that declares it.
    pub fn always_qualifies(&self, block: &str, word: &str) -> bool {
        let mut declarations = self.places(block).filter(|(_, _, _, after)| after.first() == Some(&"{")).peekable();
        declarations.peek().is_some() && declarations.all(|(_, _, before, _)| is_in_declaration(before, word))
    }

    /// Whether a macro could hide a qualifier.
    pub fn defines_with(&self, word: &str) -> bool {
        self.places(word).any(|(_, _, before, _)| {
            before.iter().rev().take_while(|token| **token != ";").any(|token| *token == "define")
        })
    }

    /// Whether there is a `layout(std140) uniform;`, which holds for the blocks after it.
    pub fn has_standard_default(&self) -> bool {
        let stands_alone = |after: &[&str]| after.iter().take_while(|token| **token != "{").any(|token| *token == ";");
        self.places("std140").any(|(_, _, _, after)| stands_alone(after))
    }

    pub fn initialises(&self, name: &str) -> bool {
        let is_uniform = |before: &[&str]| before.iter().rev().take_while(|t| **t != ";").any(|t| *t == "uniform");
        self.places(name).any(|(_, is_first, before, after)| {
            (is_first || is_uniform(before)) && past_selectors(after).first() == Some(&"=")
        })
    }

    /// Whether a shader declares `name` twice, as for a member of a block and a local variable.
    fn is_hidden(&self, name: &str) -> bool {
        let is_type = |word: &&str| word.starts_with(is_in_word) && !matches!(*word, "return" | "else" | "do");
        self.places(name).any(|(_, is_first, before, _)| !is_first && before.last().is_some_and(is_type))
    }

    /// What is before and after each use that cannot be of another variable.
    fn sure_uses<'a>(&'a self, name: &'a str) -> impl Iterator<Item = (&'a [&'s str], &'a [&'s str])> {
        let is_instance = |word: &str| {
            self.places(word).any(|(_, _, before, after)| before.last() == Some(&"}") && after.first() == Some(&";"))
        };
        let is_hidden = self.is_hidden(name);
        let is_sure = move |before: &[&str]| !is_hidden || matches!(before, [.., word, "."] if is_instance(word));
        self.places(name)
            .filter_map(move |(_, is_first, before, after)| (!is_first && is_sure(before)).then_some((before, after)))
    }

    pub fn surely_uses(&self, name: &str) -> bool {
        self.sure_uses(name).next().is_some()
    }

    pub fn uses(&self, name: &str) -> Uses {
        let mut uses = Uses { is_unclear: self.is_hidden(name), ..Uses::default() };
        for (before, after) in self.sure_uses(name) {
            let function = match before {
                [.., function, "("] | [.., function, "(", _, "."] => function,
                _ => "",
            };
            let after = past_selectors(after);
            let is_assigned = matches!(after, ["=", next, ..] if *next != "=") || function == "imageStore";
            let is_changed =
                matches!(after, ["+" | "-" | "*" | "/" | "|" | "&" | "^", "=", ..] | ["+", "+", ..] | ["-", "-", ..]);
            let is_atomic = function.starts_with("atomic") || function.starts_with("imageAtomic");
            let is_measured = function == "imageSize" || after.first() == Some(&"(");
            uses.writes |= is_assigned || is_changed || is_atomic;
            uses.reads |= !is_assigned && !is_atomic && !is_measured;
        }
        uses
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.places(name).next().is_some()
    }

    pub fn mentions_again(&self, name: &str) -> bool {
        self.places(name).any(|(_, is_first, ..)| !is_first)
    }

    /// An input that the fragment shader uses, and that no other stage does more than declare. It is looked
    /// for only where no macro can hide a thing.
    pub fn unwritten_input(shaders: &[(Stage, String)]) -> Option<String> {
        let has_vertex_shader = shaders.iter().any(|(stage, _)| *stage == Stage::Vertex);
        if !has_vertex_shader || !shaders.iter().all(|(_, text)| is_plain(text)) {
            return None;
        }
        let sources = Sources::new(shaders);
        let is_unwritten = |name: &&str| {
            let uses: Vec<_> = sources.places(name).filter(|(_, is_first, ..)| !is_first).collect();
            // A name after a type is another variable, which hides the input.
            let is_read =
                |before: &[&str]| before.last().is_some_and(|last| !last.starts_with(is_in_word) && *last != ".");
            !uses.is_empty()
                && !sources.defines_with(name)
                && uses.iter().all(|(stage, _, before, _)| *stage == Stage::Fragment && is_read(before))
        };
        let mut inputs = sources.loose_variables("in").chain(sources.loose_variables("varying"));
        inputs.find(is_unwritten).map(String::from)
    }

    /// The fragment shader's outputs that have no location.
    pub fn loose_outputs(&self) -> Vec<String> {
        let mut names: Vec<_> = self.loose_variables("out").map(String::from).collect();
        names.dedup();
        names
    }

    /// The fragment shader's plain variables with this qualifier and no location.
    fn loose_variables(&self, qualifier: &'static str) -> impl Iterator<Item = &'s str> {
        self.places(qualifier).filter_map(|(stage, _, before, after)| {
            let declaration = after.split(|token| *token == ";").next()?;
            let is_simple = stage == Stage::Fragment
                && !matches!(before.last(), Some(&("(" | ",")))
                && (2..=3).contains(&declaration.len());
            declaration
                .last()
                .copied()
                .filter(|name| is_simple && !name.starts_with("gl_") && !self.qualifies(name, "location"))
        })
    }
}

/// What follows the indices and fields after a name.
fn past_selectors<'t, 's>(mut tokens: &'t [&'s str]) -> &'t [&'s str] {
    let mut depth = 0;
    loop {
        tokens = match tokens {
            [bracket @ ("[" | "]"), rest @ ..] if *bracket == "[" || depth > 0 => {
                depth += if *bracket == "[" { 1 } else { -1 };
                rest
            }
            [".", _, rest @ ..] => rest,
            [_, rest @ ..] if depth > 0 => rest,
            _ => return tokens,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn writes_are_told_from_reads() {
        let uses = |body: &str| {
            let shaders =
                [(Stage::Compute, format!("buffer B {{ uint v[]; }} b; /* v = 1; */ void main() {{ {body} }}"))];
            let Uses { reads, writes, .. } = Sources::new(&shaders).uses("v");
            (reads, writes)
        };
        assert_eq!(uses("b.v[i[0]] = 1;"), (false, true));
        assert_eq!(uses("b.v[0] += 1;"), (true, true));
        assert_eq!(uses("atomicAdd(b.v[0], 1);"), (false, true));
        assert_eq!(uses("x = b.v[0] == 1 || b.v[1] <= 2;"), (true, false));
        assert_eq!(uses("x = b.v.length(); // v[0] = 1"), (false, false));
        assert_eq!(uses("uint v = b.v[0]; v += 1;"), (true, false));
    }
}

//! A shader's tokens as the compiler gets them: conditions decided, and macros expanded.

use super::expression::evaluate;
use super::tokens::{bracketed, is_space, split_at, with_spaces};
use crate::gl::Device;
use std::cell::Cell;
use std::collections::HashMap;

const MAX_DEPTH: usize = 64;
/// Macros within macros can multiply the work without end.
const MAX_STEPS: usize = 1 << 20;

struct Macro<'s> {
    parameters: Option<Vec<&'s str>>,
    body: Vec<&'s str>,
}

/// How far an `#if` has come.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    Awaited,
    Taken,
    Over,
}

struct Preprocessor<'s, 'd> {
    device: &'d Device,
    macros: HashMap<&'s str, Macro<'s>>,
    branches: Vec<Branch>,
    steps: Cell<usize>,
}

/// The device's extensions are defined. `None` for a text that includes files, or uses a macro that joins tokens.
pub fn preprocess<'s>(text: &'s str, device: &Device) -> Option<Vec<&'s str>> {
    let mut state = Preprocessor { device, macros: HashMap::new(), branches: Vec::new(), steps: Cell::new(0) };
    state.begin(if device.is_es() { "100" } else { "110" }, None);
    // A macro's arguments may span lines.
    let (mut output, mut waiting) = (Vec::new(), Vec::new());
    for line in lines(text) {
        let words: Vec<_> = line.iter().copied().filter(|token| !is_space(token)).collect();
        if let ["#", directive @ ..] = &words[..] {
            output.extend(state.expand(&std::mem::take(&mut waiting), &mut Vec::new())?);
            state.obey(directive, &line)?;
        } else if state.is_active() {
            waiting.extend(words);
        }
    }
    output.extend(state.expand(&waiting, &mut Vec::new())?);
    Some(output)
}

fn lines(text: &str) -> Vec<Vec<&str>> {
    let (mut lines, mut line) = (Vec::new(), Vec::new());
    for token in with_spaces(text).filter(|token| *token != "\r") {
        match token {
            "\n" if line.last() == Some(&"\\") => _ = line.pop(),
            "\n" => lines.push(std::mem::take(&mut line)),
            _ => line.push(token),
        }
    }
    lines.push(line);
    lines
}

impl<'s> Preprocessor<'s, '_> {
    fn begin(&mut self, version: &'s str, profile: Option<&str>) {
        let marks: &[&str] = match profile {
            _ if version == "100" || profile == Some("es") => &["GL_ES", "GL_FRAGMENT_PRECISION_HIGH"],
            Some("compatibility") => &["GL_compatibility_profile"],
            _ if version >= "150" => &["GL_core_profile"],
            _ => &[],
        };
        let values = marks.iter().map(|mark| (*mark, "1")).chain([("__VERSION__", version)]);
        self.macros = values.map(|(name, value)| (name, Macro { parameters: None, body: vec![value] })).collect();
    }

    fn is_active(&self) -> bool {
        self.branches.last().is_none_or(|branch| *branch == Branch::Taken)
    }

    fn is_defined(&self, name: &str) -> bool {
        self.macros.contains_key(name) || self.device.has_extension(name)
    }

    /// `line` has the spaces that `directive` lacks.
    fn obey(&mut self, directive: &[&'s str], line: &[&'s str]) -> Option<()> {
        let branch = |holds| if holds { Branch::Taken } else { Branch::Awaited };
        match directive {
            ["if" | "ifdef" | "ifndef", ..] if !self.is_active() => self.branches.push(Branch::Over),
            ["if", condition @ ..] => self.branches.push(branch(self.holds(condition)?)),
            ["ifdef", name, ..] => self.branches.push(branch(self.is_defined(name))),
            ["ifndef", name, ..] => self.branches.push(branch(!self.is_defined(name))),
            [word @ ("elif" | "else"), condition @ ..] => {
                let next = match self.branches.pop()? {
                    Branch::Awaited => branch(*word == "else" || self.holds(condition)?),
                    Branch::Taken | Branch::Over => Branch::Over,
                };
                self.branches.push(next);
            }
            ["endif", ..] => _ = self.branches.pop()?,
            _ if !self.is_active() => {}
            ["version", number, profile @ ..] => self.begin(number, profile.first().copied()),
            ["define", name, rest @ ..] => {
                let has_parameters = line.iter().skip_while(|token| *token != name).nth(1) == Some(&"(");
                let (names, body) = if has_parameters { bracketed(rest)? } else { (&[][..], rest) };
                let parameters = has_parameters.then(|| names.iter().copied().step_by(2).collect());
                self.macros.insert(name, Macro { parameters, body: body.to_vec() });
            }
            ["undef", name, ..] => _ = self.macros.remove(name),
            ["include", ..] => return None,
            _ => {}
        }
        Some(())
    }

    fn holds(&self, condition: &[&'s str]) -> Option<bool> {
        let expanded = self.expand(condition, &mut Vec::new())?;
        Some(evaluate(&expanded, &|name, _| Some(self.device.has_extension(name).into()))? != 0)
    }

    /// `open` names the macros that are being expanded, which stand for themselves meanwhile.
    fn expand(&self, mut tokens: &[&'s str], open: &mut Vec<&'s str>) -> Option<Vec<&'s str>> {
        let mut output = Vec::new();
        while let [first, after @ ..] = tokens {
            if let ["defined", "(", name, ")", rest @ ..] | ["defined", name, rest @ ..] = tokens {
                output.push(if self.is_defined(name) { "1" } else { "0" });
                tokens = rest;
                continue;
            }
            let is_used = |found: &&Macro| found.parameters.is_none() || after.first() == Some(&"(");
            let Some(found) = self.macros.get(first).filter(is_used).filter(|_| !open.contains(first)) else {
                output.push(*first);
                tokens = after;
                continue;
            };
            let (arguments, rest) = if found.parameters.is_some() { bracketed(after)? } else { (&[][..], after) };
            let body = self.substitute(found, arguments, open)?;
            output.extend(self.expand_within(first, &body, open)?);
            tokens = rest;
        }
        Some(output)
    }

    fn expand_within(&self, name: &'s str, tokens: &[&'s str], open: &mut Vec<&'s str>) -> Option<Vec<&'s str>> {
        self.spend(tokens.len() + 1)?;
        (open.len() < MAX_DEPTH).then(|| open.push(name))?;
        let output = self.expand(tokens, open);
        open.pop();
        output
    }

    fn substitute(&self, found: &Macro<'s>, arguments: &[&'s str], open: &mut Vec<&'s str>) -> Option<Vec<&'s str>> {
        // An argument may use the same macro again, so it only adds to the depth.
        let arguments: Vec<_> =
            split_at(",", arguments).map(|argument| self.expand_within("", argument, open)).collect::<Option<_>>()?;
        let mut body = Vec::new();
        for token in &found.body {
            let tokens = match found.parameters.iter().flatten().position(|parameter| parameter == token) {
                Some(position) => arguments.get(position)?,
                None if *token == "#" => return None,
                None => std::slice::from_ref(token),
            };
            self.spend(tokens.len())?;
            body.extend(tokens);
        }
        Some(body)
    }

    fn spend(&self, steps: usize) -> Option<()> {
        self.steps.update(|before| before + steps);
        (self.steps.get() <= MAX_STEPS).then_some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gl::{Api, Version};

    fn result(text: &str) -> Option<String> {
        let device = Device::new(Api::Es, Version(3, 0), ["GL_EXT_here".into()].into(), |_| None);
        preprocess(text, &device).map(|tokens| tokens.join(" "))
    }

    #[test]
    fn conditions_choose_one_branch() {
        for (text, expected) in [
            ("#ifdef GL_ES\na\n#else\nb\n#endif", "a"),
            ("#version 330\n#ifdef GL_ES\na\n#elif __VERSION__ >= 130\nb\n#else\nc\n#endif", "b"),
            ("#if defined(GL_EXT_here) && !defined GL_EXT_not\r\na\r\n#endif\r\nb", "a b"),
            ("#if 0\n#if 1 / 0\na\n#else\nb\n#endif\n#define c d\n#endif\nc", "c"),
            ("#define A\n#undef A\n  # ifndef A // why\na /* x\n#endif */\n#endif", "a"),
        ] {
            assert_eq!(result(text).as_deref(), Some(expected), "{text}");
        }
    }

    #[test]
    fn macros_expand_once() {
        for (text, expected) in [
            ("#define N (2)\nv[N]", "v [ ( 2 ) ]"),
            ("#define IN(type, name) \\\n in type name;\nIN(vec2,\n uv) IN", "in vec2 uv ; IN"),
            ("#define TWICE(x) x + x\nTWICE(TWICE(f(1, 2)))", "f ( 1 , 2 ) + f ( 1 , 2 ) + f ( 1 , 2 ) + f ( 1 , 2 )"),
            ("#define a b\n#define b a\na", "a"),
        ] {
            assert_eq!(result(text).as_deref(), Some(expected), "{text}");
        }
    }

    #[test]
    fn what_cannot_be_followed_gives_nothing() {
        let endless = format!("#define T(x) x x x x\n{}1{}", "T(".repeat(40), ")".repeat(40));
        for text in ["#include \"a\"", "#define J(a, b) a##b\nJ(x, y)", "#endif", &endless] {
            assert_eq!(result(text), None, "{text}");
        }
    }
}

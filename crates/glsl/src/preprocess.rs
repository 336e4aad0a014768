//! A shader's tokens as the compiler gets them: conditions decided, files included and macros expanded.

use crate::macros::Macros;
use crate::parser;
use crate::token::{self, Position, Result, Token, is_word};
use std::cell::Cell;
use std::collections::HashSet;
use std::rc::Rc;

const MAX_INCLUDE_DEPTH: usize = 32;

/// What the compiler knows beyond the text.
pub trait Environment {
    /// Whether a shader with no `#version` is of GLSL ES.
    fn is_es(&self) -> bool;
    fn has_extension(&self, name: &str) -> bool;
    /// The named string with this path, which starts with a slash.
    fn include(&self, path: &str) -> Option<String>;
}

pub struct Preprocessed {
    pub tokens: Vec<Token>,
    pub directives: Directives,
}

/// What a shader's directives have said.
#[derive(Default)]
pub struct Directives {
    /// Such as 330. It is 100 or 110 without a `#version`.
    pub version: u32,
    /// `core`, `compatibility`, `es`, or empty.
    pub profile: String,
    /// The line of `#version`, or zero.
    pub version_line: u32,
    pub extensions: Vec<Extension>,
    /// The paths of the included strings.
    pub includes: Vec<String>,
    /// A condition has asked for a name that is the compiler's to define, so a compiler may take other branches.
    pub has_guessed: bool,
    tested: HashSet<Rc<str>>,
    renumberings: Vec<Renumbering>,
}

pub struct Extension {
    pub name: String,
    /// `require`, `enable`, `warn` or `disable`.
    pub behaviour: String,
    /// It stands within an `#if`.
    pub is_conditional: bool,
}

/// What a `#line` says of the line after it.
struct Renumbering {
    from: Position,
    source_string: u32,
    line: u32,
}

impl Directives {
    pub fn is_es(&self) -> bool {
        self.version == 100 || self.profile == "es"
    }

    /// Whether any `#if` or its kin names it, even one that is skipped.
    pub fn tests(&self, name: &str) -> bool {
        self.tested.contains(name)
    }

    /// The source string and the line that a compiler's log gives for a position.
    pub fn logged(&self, position: Position) -> (u32, u32) {
        let end = self
            .renumberings
            .partition_point(|change| (change.from.file, change.from.line) <= (position.file, position.line));
        match self.renumberings[..end].last().filter(|change| change.from.file == position.file) {
            Some(change) => (change.source_string, change.line.saturating_add(position.line - change.from.line)),
            None => (0, position.line),
        }
    }

    /// The value of a macro that the compiler defines.
    fn built_in(&self, environment: &dyn Environment, name: &str, position: Position) -> Option<u32> {
        let is_defined = match name {
            "__VERSION__" => return Some(self.version),
            "__FILE__" => return Some(self.logged(position).0),
            "__LINE__" => return Some(self.logged(position).1),
            "GL_ES" => self.is_es(),
            "GL_es_profile" => self.profile == "es",
            "GL_FRAGMENT_PRECISION_HIGH" => self.is_es() || self.version >= 130,
            "GL_core_profile" => !self.is_es() && self.version >= 150 && self.profile != "compatibility",
            "GL_compatibility_profile" => self.profile == "compatibility",
            _ => name.starts_with("GL_") && environment.has_extension(name),
        };
        is_defined.then_some(1)
    }
}

pub fn preprocess(text: &str, environment: &dyn Environment) -> Result<Preprocessed> {
    let mut state = Preprocessor::new(environment);
    state.read(text, 0, 0)?;
    state.expand_waiting()?;
    Ok(Preprocessed { tokens: state.tokens, directives: state.directives })
}

/// Of any text, even one that does not compile: those before the first fault.
pub fn directives(text: &str, environment: &dyn Environment) -> Directives {
    let mut state = Preprocessor::new(environment);
    _ = state.read(text, 0, 0);
    state.directives
}

/// How far an `#if` has come.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    Awaited,
    Taken,
    Over,
}

struct Preprocessor<'a> {
    environment: &'a dyn Environment,
    directives: Directives,
    macros: Macros,
    branches: Vec<Branch>,
    /// They are expanded when a macro changes, since a macro's arguments may span lines and conditions.
    waiting: Vec<Token>,
    tokens: Vec<Token>,
}

impl<'a> Preprocessor<'a> {
    fn new(environment: &'a dyn Environment) -> Self {
        let directives = Directives { version: if environment.is_es() { 100 } else { 110 }, ..Directives::default() };
        let (macros, branches, waiting, tokens) = Default::default();
        Self { environment, directives, macros, branches, waiting, tokens }
    }

    fn read(&mut self, text: &str, file: u32, depth: usize) -> Result {
        for line in token::lines(text, file) {
            match &line[..] {
                [hash] if hash.is("#") => {}
                [hash, name, rest @ ..] if hash.is("#") => match &*name.text {
                    "if" | "ifdef" | "ifndef" | "elif" | "else" | "endif" => self.branch(name, rest)?,
                    _ if self.is_active() => self.obey(name, rest, depth)?,
                    _ => {}
                },
                _ if self.is_active() => self.waiting.extend(line),
                _ => {}
            }
        }
        Ok(())
    }

    fn is_active(&self) -> bool {
        self.branches.last().is_none_or(|branch| *branch == Branch::Taken)
    }

    fn branch(&mut self, directive: &Token, condition: &[Token]) -> Result {
        self.directives.tested.extend(condition.iter().map(|token| token.text.clone()));
        let before = match &*directive.text {
            "if" | "ifdef" | "ifndef" if self.is_active() => Branch::Awaited,
            "if" | "ifdef" | "ifndef" => Branch::Over,
            _ => self.branches.pop().ok_or(directive.error("no #if is open"))?,
        };
        if !directive.is("endif") {
            let next = match before {
                Branch::Awaited if self.holds(directive, condition)? => Branch::Taken,
                Branch::Awaited => Branch::Awaited,
                Branch::Taken | Branch::Over => Branch::Over,
            };
            self.branches.push(next);
        }
        Ok(())
    }

    fn holds(&mut self, directive: &Token, condition: &[Token]) -> Result<bool> {
        let defined =
            || [Token::new("defined", directive.position)].into_iter().chain(condition.first().cloned()).collect();
        match &*directive.text {
            "else" => Ok(true),
            "ifdef" => Ok(self.value(directive, defined())? != 0),
            "ifndef" => Ok(self.value(directive, defined())? == 0),
            _ => Ok(self.value(directive, condition.to_vec())? != 0),
        }
    }

    /// A name that is no macro counts as zero.
    fn value(&mut self, directive: &Token, tokens: Vec<Token>) -> Result<i64> {
        let mut tokens = self.expand(tokens, true)?;
        for token in tokens.iter_mut().filter(|token| is_word(&token.text)) {
            *token = Token::new("0", token.position);
        }
        parser::constant(&tokens).ok_or(directive.error("its value cannot be worked out"))
    }

    fn expand(&mut self, tokens: Vec<Token>, is_condition: bool) -> Result<Vec<Token>> {
        let has_guessed = Cell::new(false);
        let built_in = |name: &str, position| {
            let is_reserved = name.starts_with("GL_") || name.starts_with("__");
            has_guessed.update(|had| had || (is_reserved && !matches!(name, "GL_ES" | "__VERSION__")));
            self.directives.built_in(self.environment, name, position)
        };
        let expanded = self.macros.expand(tokens, &built_in, is_condition);
        self.directives.has_guessed |= is_condition && has_guessed.get();
        expanded
    }

    fn expand_waiting(&mut self) -> Result {
        let waiting = std::mem::take(&mut self.waiting);
        let expanded = self.expand(waiting, false)?;
        self.tokens.extend(expanded);
        Ok(())
    }

    fn obey(&mut self, directive: &Token, rest: &[Token], depth: usize) -> Result {
        match (&*directive.text, rest) {
            ("define", [name, body @ ..]) => self.expand_waiting().and_then(|()| self.macros.define(name, body))?,
            ("undef", [name, ..]) => self.expand_waiting().map(|()| self.macros.undefine(name))?,
            ("version", [number, profile @ ..]) => {
                self.directives.version = number.text.parse().map_err(|_| number.error("it is no version"))?;
                self.directives.profile = profile.first().map(|word| word.text.to_string()).unwrap_or_default();
                self.directives.version_line = directive.position.line;
            }
            ("extension", [name, _, behaviour, ..]) => self.directives.extensions.push(Extension {
                name: name.text.to_string(),
                behaviour: behaviour.text.to_string(),
                is_conditional: !self.branches.is_empty(),
            }),
            ("line", _) => self.renumber(directive, rest)?,
            ("include", _) => self.include(directive, rest, depth)?,
            ("error", _) => return Err(directive.error("the shader raises an #error")),
            _ => {}
        }
        Ok(())
    }

    fn renumber(&mut self, directive: &Token, rest: &[Token]) -> Result {
        let mut tokens = self.expand(rest.to_vec(), false)?;
        // An extension lets a file's name stand for the number of the source string.
        tokens.retain(|token| !token.text.starts_with('"'));
        let (line, source_string) = match (parser::constant(&tokens), tokens.split_last()) {
            (None, Some((last, others))) => (parser::constant(others), last.text.parse().ok()),
            (line, _) => (line, None),
        };
        let (from, directives) =
            (Position { line: directive.position.line + 1, ..directive.position }, &mut self.directives);
        // Before GLSL 3.30, the number is that of the directive's own line.
        let own_line = u32::from(!directives.is_es() && directives.version < 330);
        if let Some(line) = line.and_then(|line| u32::try_from(line).ok()) {
            let source_string = source_string.unwrap_or(directives.logged(from).0);
            let place = directives.renumberings.partition_point(|change| change.from.file <= from.file);
            directives
                .renumberings
                .insert(place, Renumbering { from, source_string, line: line.saturating_add(own_line) });
        }
        Ok(())
    }

    fn include(&mut self, directive: &Token, rest: &[Token], depth: usize) -> Result {
        let is_literal = rest.first().is_some_and(|first| first.text.starts_with(['"', '<']));
        let tokens = if is_literal { rest.to_vec() } else { self.expand(rest.to_vec(), false)? };
        let written: String = tokens.iter().map(|token| &*token.text).collect();
        let includer = (directive.position.file as usize).checked_sub(1).map(|file| &*self.directives.includes[file]);
        let path = absolute(written.trim_matches(['"', '<', '>']), includer);
        let text = path.as_ref().filter(|_| depth < MAX_INCLUDE_DEPTH).and_then(|path| self.environment.include(path));
        let (path, text) = path.zip(text).ok_or(directive.error("the included text is not known"))?;
        self.macros.spend(text.len() / 4 + path.len(), directive)?;
        self.directives.includes.push(path);
        self.read(&text, self.directives.includes.len() as u32, depth + 1)
    }
}

/// `None` for a relative path in the shader itself, which is looked for in folders that only the compiler was told.
fn absolute(path: &str, includer: Option<&str>) -> Option<String> {
    let folder = if path.starts_with('/') { "" } else { includer?.rsplit_once('/')?.0 };
    let mut parts = Vec::new();
    for part in folder.split('/').chain(path.split('/')) {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    Some(format!("/{}", parts.join("/")))
}

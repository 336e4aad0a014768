//! Suppression files: which findings a user does not want to hear about.

use crate::gl::Command;
use crate::record::Frame;
use crate::rules;
use crate::text::{self, FileError};
use std::path::Path;
use wildmatch::WildMatch;

/// A rule id, a family's name or a glob.
#[derive(Clone, Debug)]
pub struct RulePattern(WildMatch);

impl RulePattern {
    /// Fails for a pattern that matches no rule, since that is nearly always a slip.
    pub fn new(text: &str) -> Result<Self, String> {
        let pattern = Self(WildMatch::new(text));
        if rules::all().any(|rule| pattern.matches(rule.id)) {
            return Ok(pattern);
        }
        let names = rules::all().flat_map(|rule| [rule.id, rule.family()]);
        Err(format!("no rule matches \"{}\"{}", text::excerpt(text), text::suggestion(text, names)))
    }

    pub fn matches(&self, id: &str) -> bool {
        self.0.matches(id) || id.split_once('/').is_some_and(|(family, _)| self.0.matches(family))
    }
}

#[derive(Debug, Default)]
pub struct Suppressions(Vec<Suppression>);

#[derive(Debug)]
struct Suppression {
    rule: RulePattern,
    command: Option<WildMatch>,
    function: Option<WildMatch>,
    module: Option<WildMatch>,
}

impl Suppressions {
    /// The lines that are right, and what is wrong with the others.
    pub fn read(path: &Path) -> (Self, Vec<FileError>) {
        match text::read_file(path) {
            Ok(content) => Self::parse(&text::from_path(path), &content),
            Err(error) => (Self::default(), vec![error]),
        }
    }

    pub fn parse(file: &str, content: &str) -> (Self, Vec<FileError>) {
        // A file of another kind altogether would otherwise fill the screen.
        const MAX_ERRORS: usize = 20;
        let (mut suppressions, mut errors) = (Vec::new(), Vec::new());
        for (line, number) in content.lines().zip(1..) {
            let error = |cause| FileError { file: file.into(), line: Some(number), cause };
            match words(line).and_then(|words| Suppression::parse(&words)) {
                Ok(suppression) => suppressions.extend(suppression),
                Err(cause) if errors.len() < MAX_ERRORS => errors.push(error(cause)),
                Err(_) => {
                    errors.push(error("too many wrong lines; the rest of the file was not read".into()));
                    break;
                }
            }
        }
        (Self(suppressions), errors)
    }

    /// `ids` are the rule's, and any that the finding used to have.
    pub fn matches(&self, ids: &[&str], command: &str, stack: &[Frame]) -> bool {
        // The caller, and the functions that it was inlined into.
        let site = &stack[..stack.iter().position(|frame| !frame.inlined).map_or(stack.len(), |last| last + 1)];
        let any_frame = |glob: &Option<WildMatch>, names: fn(&Frame) -> Option<[&str; 2]>| {
            glob.as_ref().is_none_or(|glob| site.iter().filter_map(names).flatten().any(|name| glob.matches(name)))
        };
        self.0.iter().any(|line| {
            ids.iter().any(|id| line.rule.matches(id))
                && line.command.as_ref().is_none_or(|glob| glob.matches(command))
                && any_frame(&line.function, |frame| frame.function.as_deref().map(|f| [f, without_parameters(f)]))
                && any_frame(&line.module, |frame| frame.module.as_deref().map(|m| [m, file_name(m)]))
        })
    }

    /// The line that silences a finding. It names no line number, so it outlives edits to the source.
    pub fn line_for(rule: &str, command: &str, site: &Frame) -> String {
        let narrowed = |key, value: &str| {
            // `?` stands in for what a line cannot hold, and for a `*` that would match too much.
            let glob = value.replace(|c| matches!(c, '"' | '*' | '\u{a0}' | '\u{feff}') || text::is_hazard(c), "?");
            if glob.contains(|c: char| c.is_whitespace() || c == '#') {
                format!(" {key}=\"{glob}\"")
            } else {
                format!(" {key}={glob}")
            }
        };
        let named = |name: &&str| !name.is_empty();
        let place = match (site.function.as_deref().filter(named), site.module.as_deref().map(file_name).filter(named))
        {
            (Some(function), _) => narrowed("function", function),
            (None, Some(module)) => narrowed("module", module),
            (None, None) => String::new(),
        };
        format!("{}{}{place}", text::Harmless(rule), narrowed("command", command))
    }
}

impl Suppression {
    fn parse(words: &[String]) -> Result<Option<Self>, String> {
        let Some((rule, filters)) = words.split_first() else { return Ok(None) };
        let mut line = Self { rule: RulePattern::new(rule)?, command: None, function: None, module: None };
        for filter in filters {
            let wrong = || format!("expected command=, function= or module=, found \"{}\"", text::excerpt(filter));
            let (key, value) = filter.split_once('=').ok_or_else(wrong)?;
            let field = match key {
                "command" => &mut line.command,
                "function" => &mut line.function,
                "module" => &mut line.module,
                _ => return Err(wrong()),
            };
            if value.is_empty() {
                return Err(format!("{key}= has no value"));
            }
            if field.replace(WildMatch::new(value)).is_some() {
                return Err(format!("{key}= is given twice; write one line for each"));
            }
            let is_literal = !value.contains(['*', '?']) && !value.starts_with("glvet_");
            if key == "command" && is_literal && Command::named(value.as_bytes()).is_none() {
                let hint = text::suggestion(value, Command::all().map(Command::name));
                return Err(format!("\"{}\" is not a GL command{hint}", text::excerpt(value)));
            }
        }
        Ok(Some(line))
    }
}

/// Splits at spaces, except within quotes and beside an `=`. A `#` that starts a word starts a comment.
fn words(line: &str) -> Result<Vec<String>, String> {
    let mut words: Vec<String> = Vec::new();
    let (mut quoted, mut after_space, mut after_key) = (false, true, false);
    for c in line.chars() {
        match c {
            '"' => quoted = !quoted,
            '#' if !quoted && after_space => break,
            _ if !quoted && c.is_whitespace() => after_space = true,
            _ => {
                let is_separator = c == '=' && !quoted;
                match words.last_mut() {
                    Some(word) if !after_space || after_key || is_separator => word.push(c),
                    _ => words.push(c.into()),
                }
                after_key = is_separator && words.last().is_some_and(|word| word.matches('=').nth(1).is_none());
                after_space = false;
            }
        }
    }
    if quoted { Err("a quotation mark is not closed".into()) } else { Ok(words) }
}

/// `Mesh::draw` for `Mesh::draw(int) const`.
fn without_parameters(function: &str) -> &str {
    function.rsplit_once('(').map_or(function, |(name, _)| name)
}

fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    const RULE: &str = "driver/invalid-enum";

    fn frame(function: &str) -> Frame {
        Frame { function: Some(function.into()), module: Some("/opt/game/libui.so".into()), ..Frame::default() }
    }

    fn silences(line: &str, stack: &[Frame]) -> bool {
        let (suppressions, errors) = Suppressions::parse("file", line);
        assert_eq!(errors, []);
        suppressions.matches(&[RULE], "glEnable", stack)
    }

    #[test]
    fn each_filter_narrows() {
        let stack = [frame("Menu::draw(int) const"), frame("main")];
        for line in [
            "driver",
            "  driver/*   # known",
            "* command = glEn*",
            "driver function=Menu::draw module=libui.so",
            "driver function=\"Menu::draw(int) const\" module=/opt/*",
        ] {
            assert!(silences(line, &stack), "{line}");
        }
        for line in ["# driver", "no-context", "driver command=glDisable", "driver function=main", "* module=ui.so"] {
            assert!(!silences(line, &stack), "{line}");
        }
    }

    #[test]
    fn a_function_matches_what_was_inlined_into_it() {
        assert!(silences("driver function=draw", &[Frame { inlined: true, ..frame("helper") }, frame("draw")]));
    }

    #[test]
    fn an_empty_name_narrows_nothing() {
        let site = Frame { module: Some("/".into()), ..frame("") };
        assert!(silences(&Suppressions::line_for(RULE, "glEnable", &site), &[site]));
    }

    #[test]
    fn a_written_line_silences_its_finding() {
        for function in ["f", "operator==(A const*, \"b\") #1", "A::operator=", "a\nb", "a\u{2003}b"] {
            let line = Suppressions::line_for(RULE, "glEnable", &frame(function));
            assert!(silences(&line, &[frame(function)]), "{line}");
            assert!(!silences(&line, &[frame("other")]), "{line}");
        }
    }

    #[test]
    fn wrong_lines_are_named_and_the_rest_apply() {
        let content = "drivr\n\ndriver funtion=f\ndriver command=glEnabel\ndriver module=\"a\ndriver\n";
        let (suppressions, errors) = Suppressions::parse("s.txt", content);
        let errors: Vec<_> = errors.iter().map(ToString::to_string).collect();
        assert_eq!(
            errors,
            [
                "s.txt:1: no rule matches \"drivr\"; did you mean driver?",
                "s.txt:3: expected command=, function= or module=, found \"funtion=f\"",
                "s.txt:4: \"glEnabel\" is not a GL command; did you mean glEnable?",
                "s.txt:5: a quotation mark is not closed",
            ]
        );
        assert!(suppressions.matches(&[RULE], "glEnable", &[]));
    }
}

//! One line of a suppression file.

use super::pattern::RulePattern;
use crate::gl::{Command, Enum};
use crate::record::{self, Finding, Frame, site_index};
use crate::rules::former_id;
use crate::text::plain_name;
use crate::text::{self, file_name};
use serde_json::Value;
use wildmatch::WildMatch;

/// What a line is compared with.
pub struct Candidate<'a> {
    /// The rule's id, and any that the finding used to have.
    pub ids: &'a [&'a str],
    pub command: &'a str,
    pub arguments: &'a Value,
    pub stack: &'a [Frame],
}

/// What [`Candidate::ids`] is for a finding.
pub fn ids_of(finding: &Finding) -> Vec<&str> {
    let error = finding.driver_error.as_ref().or(finding.gl_error.as_ref()).and_then(|name| Enum::named(name));
    [&*finding.rule]
        .into_iter()
        .chain(error.and_then(|error| former_id(&finding.rule, &finding.command, error.0)))
        .collect()
}

#[derive(Debug)]
pub struct Suppression {
    /// Where it stands.
    pub file: String,
    pub number: usize,
    pub text: String,
    /// The most findings that it silences in one process.
    pub sites: Option<usize>,
    rule: RulePattern,
    command: Option<WildMatch>,
    function: Option<WildMatch>,
    module: Option<WildMatch>,
    source: Option<WildMatch>,
    /// Innermost first.
    callers: Vec<Caller>,
    arguments: Vec<(String, WildMatch)>,
}

#[derive(Debug)]
struct Caller {
    whole: WildMatch,
    last_part: WildMatch,
}

const KEYS: [&str; 6] = ["command", "function", "module", "file", "caller", "sites"];

impl Suppression {
    /// `None` for a line that holds only a comment, or nothing.
    pub(super) fn parse(file: &str, number: usize, text: &str) -> Result<Option<Self>, String> {
        let words = words(text)?;
        let Some((rule, conditions)) = words.split_first() else { return Ok(None) };
        let mut line = Self {
            file: file.into(),
            number,
            text: text.trim().into(),
            sites: None,
            rule: RulePattern::new(rule)?,
            command: None,
            function: None,
            module: None,
            source: None,
            callers: Vec::new(),
            arguments: Vec::new(),
        };
        for condition in conditions {
            let wrong =
                || format!("expected a condition such as command=glEnable, found \"{}\"", text::excerpt(condition));
            let (key, value) = condition.split_once('=').ok_or_else(wrong)?;
            line.add(key, value)?;
        }
        let command =
            conditions.iter().find_map(|condition| Command::named(condition.strip_prefix("command=")?.as_bytes()));
        line.arguments.iter().try_for_each(|(name, _)| is_parameter(command, name))?;
        Ok(Some(line))
    }

    fn add(&mut self, key: &str, value: &str) -> Result<(), String> {
        if value.is_empty() {
            return Err(format!("{}= has no value", text::excerpt(key)));
        }
        let glob = WildMatch::new(value);
        let is_twice = match key {
            "command" => is_command(value).map(|()| self.command.replace(glob).is_some())?,
            "function" => self.function.replace(glob).is_some(),
            "module" => self.module.replace(glob).is_some(),
            "file" => self.source.replace(glob).is_some(),
            "sites" => {
                let count =
                    value.parse().map_err(|_| format!("sites= takes a number, not \"{}\"", text::excerpt(value)))?;
                self.sites.replace(count).is_some()
            }
            "caller" => {
                self.callers.push(Caller {
                    whole: glob,
                    last_part: WildMatch::new(value.rsplit("::").next().unwrap_or(value)),
                });
                false
            }
            _ => {
                self.arguments.push((key.into(), glob));
                self.arguments.iter().filter(|(name, _)| name == key).count() > 1
            }
        };
        if is_twice { Err(format!("{}= is given twice; write one line for each", text::excerpt(key))) } else { Ok(()) }
    }

    /// Whether all its conditions hold, apart from `sites`.
    pub fn matches(&self, Candidate { ids, command, arguments, stack }: &Candidate) -> bool {
        // The caller of the GL command, and the functions that it was inlined into.
        let direct = || stack.iter().take(stack.iter().take_while(|frame| frame.inlined).count() + 1);
        let holds = |glob: &Option<WildMatch>, matches: &dyn Fn(&WildMatch) -> bool| glob.as_ref().is_none_or(matches);
        let is_function =
            |glob: &WildMatch, name: &String| glob.matches(name) || glob.matches(without_parameters(name));
        ids.iter().any(|id| self.rule.matches(id))
            && holds(&self.command, &|glob| glob.matches(command))
            && holds(&self.function, &|glob| {
                direct().flat_map(|frame| &frame.function).any(|name| is_function(glob, name))
            })
            && holds(&self.module, &|glob| {
                direct().flat_map(|frame| &frame.module).any(|path| glob.matches(path) || glob.matches(file_name(path)))
            })
            && holds(&self.source, &|glob| {
                stack.iter().take(site_index(stack) + 1).flat_map(|frame| &frame.file).any(|path| is_path(glob, path))
            })
            && self
                .arguments
                .iter()
                .all(|(name, glob)| record::argument(arguments, name).is_some_and(|value| glob.matches(&value)))
            && (self.callers_are_in(stack) || self.callers_were_inlined(stack))
    }

    /// Whether its first caller is the function of the site itself, and not only one further out.
    pub(super) fn names_the_site(&self, stack: &[Frame]) -> bool {
        self.callers.first().zip(stack.get(site_index(stack))).is_some_and(|(caller, site)| caller.is(site))
    }

    fn callers_are_in(&self, stack: &[Frame]) -> bool {
        let mut frames = stack.iter();
        self.callers.iter().all(|caller| frames.any(|frame| caller.is(frame)))
    }

    /// Without debug information, a function that was inlined leaves no frame. So callers may be
    /// missing, as long as the user's frames are the others.
    fn callers_were_inlined(&self, stack: &[Frame]) -> bool {
        let own = || stack.iter().filter(|frame| !frame.glue);
        let mut callers = self.callers.iter();
        let mut is_next = |frame: &Frame| callers.as_slice().is_empty() || callers.any(|caller| caller.is(frame));
        own().next().is_some_and(|site| site.line.is_none()) && own().all(&mut is_next)
    }
}

impl Caller {
    fn is(&self, frame: &Frame) -> bool {
        let Some(name) = frame.name() else { return false };
        let plain = plain_name(name);
        // Of an inlined function that is local to its file, the debug information has only the last part.
        let is_last_part = frame.inlined && !plain.contains("::") && self.last_part.matches(&plain);
        self.whole.matches(name)
            || is_last_part
            || endings(&plain, "::").chain(endings(&plain, ".")).any(|name| self.whole.matches(name))
    }
}

/// All of `text`, and what follows each separator.
fn endings<'t>(text: &'t str, separator: &'t str) -> impl Iterator<Item = &'t str> {
    std::iter::once(text).chain(text.match_indices(separator).map(|(start, _)| &text[start + separator.len()..]))
}

fn is_path(glob: &WildMatch, path: &str) -> bool {
    endings(path, "/").any(|ending| glob.matches(ending))
}

fn is_command(value: &str) -> Result<(), String> {
    let is_literal = !value.contains(['*', '?']) && !value.starts_with("glvet_");
    if is_literal && Command::named(value.as_bytes()).is_none() {
        let hint = text::suggestion(value, Command::all().map(Command::name));
        return Err(format!("\"{}\" is not a GL command{hint}", text::excerpt(value)));
    }
    Ok(())
}

fn is_parameter(command: Option<Command>, name: &str) -> Result<(), String> {
    let commands = || Command::all().filter(|other| command.is_none_or(|command| *other == command));
    let names = || commands().flat_map(Command::parameters).map(|parameter| parameter.name());
    if names().any(|known| known == name) {
        return Ok(());
    }
    let hint = Some(text::suggestion(name, KEYS)).filter(|hint| !hint.is_empty());
    let (hint, owner) =
        (hint.unwrap_or_else(|| text::suggestion(name, names())), command.map_or("a GL command", Command::name));
    Err(format!("\"{}\" is neither a condition nor a parameter of {owner}{hint}", text::excerpt(name)))
}

/// Word processors and chat programs make quotation marks curly.
pub(super) const QUOTES: [char; 6] = ['"', '\u{201c}', '\u{201d}', '\u{201e}', '\u{2018}', '\u{2019}'];

/// Splits at spaces, except within quotes and beside an `=`. A `#` that starts a word starts a comment.
fn words(line: &str) -> Result<Vec<String>, String> {
    let mut words: Vec<String> = Vec::new();
    let (mut quoted, mut after_space, mut after_key) = (false, true, false);
    let mut is_single = false;
    for (at, c) in line.char_indices() {
        match c {
            // Elsewhere it may be part of a name, as in a Rust lifetime.
            '\'' if is_single || (after_key && !quoted && line[at + 1..].contains('\'')) => {
                is_single = !is_single;
                quoted = is_single;
            }
            _ if QUOTES.contains(&c) => quoted = !quoted,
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

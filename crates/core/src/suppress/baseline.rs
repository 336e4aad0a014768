//! Writing the lines that silence a report's findings, and no others.
//!
//! A line names no line number and no address, so it outlives edits and other compiler flags. It
//! names the user's functions and any bad enums, and counts the findings that it stands for.

use super::file::Suppressions;
use super::line::{Candidate, QUOTES, ids_of};
use super::tally::{Tally, Verdict};
use crate::gl::Command;
use crate::record::{Finding, Frame};
use crate::text::plain_name;
use crate::text::{self, Harmless, file_name};
use std::collections::BTreeMap;
use std::fmt::Write;

/// More would tie a line to the shape of the whole program. Fewer could all be inlined away.
const CALLERS: usize = 4;

pub struct Baseline {
    existing: Suppressions,
    tallies: BTreeMap<u64, Tally>,
    lines: BTreeMap<String, Use>,
}

#[derive(Default)]
struct Use {
    by_process: BTreeMap<u64, usize>,
    is_countless: bool,
    why_broad: Option<&'static str>,
}

impl Baseline {
    /// What `existing` silences gets no line.
    pub fn new(existing: Suppressions) -> Self {
        Self { existing, tallies: BTreeMap::new(), lines: BTreeMap::new() }
    }

    pub fn add(&mut self, process: u64, finding: &Finding) {
        let ids = ids_of(finding);
        let candidate =
            Candidate { ids: &ids, command: &finding.command, arguments: &finding.arguments, stack: &finding.stack };
        // A finding that was one too many for a line is still so, now that the line's own are not in the report.
        let is_extra = finding.notes.iter().any(|note| note.starts_with(Suppressions::ONE_TOO_MANY));
        if !is_extra
            && matches!(
                self.tallies.entry(process).or_default().judge(&self.existing, &candidate),
                Verdict::Silenced(_)
            )
        {
            return;
        }
        let line = self.lines.entry(line_for(finding)).or_default();
        *line.by_process.entry(process).or_default() += 1;
        // The first release did not tell callers apart, so its reports do not have them all.
        line.is_countless |= finding.crowded || finding.fold.is_none();
        line.why_broad = line.why_broad.or(match finding.site().name() {
            None => Some("the program has no symbols here, so this line names no function"),
            Some(_) => finding.crowded.then_some("this site has too many findings to list, so this line silences all"),
        });
    }

    /// Each line, and why it is broad if it is.
    pub fn lines(&self) -> impl Iterator<Item = (String, Option<&'static str>)> {
        self.lines.iter().map(|(line, Use { by_process, is_countless, why_broad })| {
            let sites = by_process.values().max().filter(|_| !is_countless);
            (sites.map_or(line.clone(), |sites| format!("{line} sites={sites}")), *why_broad)
        })
    }
}

fn line_for(finding: &Finding) -> String {
    let mut line = Harmless(&finding.rule).to_string();
    let mut add = |key: &str, glob: String| {
        let needs_quotes = glob.contains(|c: char| c.is_whitespace() || c == '#');
        let _ = if needs_quotes { write!(line, " {key}=\"{glob}\"") } else { write!(line, " {key}={glob}") };
    };
    let command = Command::named(finding.command.as_bytes());
    // Only a glob can name a command that glvet does not know.
    let is_known = command.is_some() || finding.command.starts_with("glvet_");
    add("command", literally(&finding.command) + if is_known { "" } else { "*" });
    let is_parameter =
        |name: &str| command.is_some_and(|command| command.parameters().iter().any(|p| p.name() == name));
    for (name, value) in finding.telling_arguments().filter(|(name, value)| is_parameter(name) && !value.is_empty()) {
        if !finding.crowded {
            add(name, literally(&value));
        }
    }
    let site = finding.site();
    let named = |frame: &Frame| frame.name().map(plain_name);
    let Some(function) = named(&site) else {
        let module = finding.stack.first().and_then(|frame| frame.module.as_deref()).map(file_name);
        if let Some(name) = module.filter(|name| !name.is_empty()) {
            add("module", literally(name));
        }
        return line;
    };
    // A script has its file's name in every build.
    let script = site.file.as_deref().filter(|_| site.offset.is_none()).map(file_name);
    if let Some(name) = script.filter(|name| !name.is_empty()) {
        add("file", literally(name));
    }
    let mut callers = vec![function];
    for caller in finding.callers().map_while(named).filter(|_| !finding.crowded && finding.fold.is_some()) {
        if callers.len() < CALLERS && !callers.contains(&caller) {
            callers.push(caller);
        }
    }
    callers.iter().for_each(|caller| add("caller", literally(caller)));
    line
}

/// `?` stands in for what a line cannot hold, and for a `*` that would match too much.
fn literally(value: &str) -> String {
    value.replace(
        |c| QUOTES.contains(&c) || matches!(c, '*' | '\'' | '\u{a0}' | '\u{feff}' | '\u{200b}') || text::is_hazard(c),
        "?",
    )
}

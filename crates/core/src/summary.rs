//! The lines that close a run, which the layer and the command both print.

use crate::record::Weight;
use crate::style::Style;
use crate::text::{Harmless, counted};

const MAX_ROWS: usize = 20;

/// A finding that has a cause of its own.
pub struct Row {
    pub weight: Weight,
    pub rule: String,
    pub command: String,
    /// It is safe to print.
    pub site: String,
    pub message: String,
    pub occurrences: u64,
    pub consequences: u64,
    /// The command lines that had it.
    pub programs: Vec<String>,
}

/// How many findings there are of each [`Weight`].
#[derive(Default)]
pub struct Totals([u64; 3]);

impl Totals {
    pub fn of(&self, weight: Weight) -> u64 {
        self.0[weight as usize]
    }
}

impl FromIterator<Weight> for Totals {
    fn from_iter<I: IntoIterator<Item = Weight>>(weights: I) -> Self {
        let mut totals = Self::default();
        weights.into_iter().for_each(|weight| totals.0[weight as usize] += 1);
        totals
    }
}

/// Such as "1 error, 2 warnings and 1 maybe".
impl std::fmt::Display for Totals {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (errors, warnings) =
            (counted(self.of(Weight::Error), "error"), counted(self.of(Weight::Warning), "warning"));
        match self.of(Weight::Maybe) {
            0 => write!(f, "{errors} and {warnings}"),
            maybes => write!(f, "{errors}, {warnings} and {maybes} maybe"),
        }
    }
}

/// Such as "3 more findings have the same cause".
pub fn consequences(count: u64) -> String {
    format!("{} {} the same cause", counted(count, "more finding"), if count == 1 { "has" } else { "have" })
}

/// What could not be said when each finding was printed: how often it came, and how much followed from it.
pub fn counts(rows: &[Row]) -> String {
    let has_news = |row: &&Row| row.weight != Weight::Maybe && (row.occurrences > 1 || row.consequences > 0);
    let rows: Vec<_> = rows.iter().filter(has_news).collect();
    let width = rows.iter().map(|row| row.occurrences.to_string().len()).max().unwrap_or(0);
    listed(&rows, |Row { rule, command, site, occurrences, consequences: more, programs, .. }| {
        let more = if *more > 0 { format!("; {}", consequences(*more)) } else { String::new() };
        let mut line = format!("{occurrences:>width$} x {}: {} at {site}{more}", Harmless(rule), Harmless(command));
        if programs.len() > 1 {
            line.extend(programs.iter().map(|program| format!("\n    in {}", Harmless(program))));
        }
        line
    })
}

/// These are printed nowhere else.
pub fn maybes(rows: &[Row], style: Style) -> String {
    let rows: Vec<_> = rows.iter().filter(|row| row.weight == Weight::Maybe).collect();
    let lines = listed(&rows, |Row { weight, rule, site, message, consequences: more, .. }| {
        let more = if *more > 0 { format!(", and {more} more like it") } else { String::new() };
        format!("{}: {}\n    at {site}{more}", style.heading(weight.severity(), rule), Harmless(message))
    });
    if rows.is_empty() { lines } else { format!("glvet: maybe a mistake, though often meant:\n{lines}") }
}

fn listed(rows: &[&Row], line: impl Fn(&Row) -> String) -> String {
    let mut text: String = rows.iter().take(MAX_ROWS).map(|row| format!("  {}\n", line(row))).collect();
    if rows.len() > MAX_ROWS {
        text += &format!("  and {}\n", counted((rows.len() - MAX_ROWS) as u64, "more finding"));
    }
    text
}

//! The findings that a process would have reported at its end, had it not been killed, as by Ctrl-C.

use glvet_core::record::{FORMAT_VERSION, Finding, Line, Record};
use glvet_core::rules::family_of;
use std::collections::{BTreeMap, HashMap};

/// By process and number.
#[derive(Default)]
pub struct Suspects(BTreeMap<(u32, u64), Suspect>);

struct Suspect {
    finding: Box<Finding>,
    mistake: Option<u64>,
}

impl Suspects {
    pub fn follow(&mut self, line: &Line) {
        match &line.record {
            Record::Suspected { number, finding, mistake } => {
                self.0.insert((line.pid, *number), Suspect { finding: finding.clone(), mistake: *mistake });
            }
            Record::Settled { number } => _ = self.0.remove(&(line.pid, *number)),
            // A program that crashed has not had its chance to draw.
            Record::Finding(finding) if matches!(family_of(&finding.rule), "crash" | "loader") => {
                self.0.retain(|(pid, _), _| *pid != line.pid)
            }
            _ => {}
        }
    }

    pub fn into_lines(self) -> impl Iterator<Item = Line> {
        let mut leads: HashMap<(u32, u64), Option<String>> = HashMap::new();
        self.0.into_iter().map(move |((pid, _), Suspect { mut finding, mistake })| {
            let lead = mistake.and_then(|mistake| leads.entry((pid, mistake)).or_insert(finding.fold.clone()).clone());
            finding.follows = lead.filter(|lead| finding.fold.as_ref() != Some(lead));
            let record =
                if finding.follows.is_some() { Record::Consequence(finding) } else { Record::Finding(finding) };
            Line { version: FORMAT_VERSION, record, pid }
        })
    }
}

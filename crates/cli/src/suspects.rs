//! The findings that a process would have reported at its end, had it not been killed, as by Ctrl-C.

use glvet_core::record::{FORMAT_VERSION, Finding, Line, Record};
use glvet_core::rules::family_of;
use std::collections::BTreeMap;

/// By process and number.
#[derive(Default)]
pub struct Suspects(BTreeMap<(u32, u64), Box<Finding>>);

impl Suspects {
    pub fn follow(&mut self, line: &Line) {
        match &line.record {
            Record::Suspected { number, finding } => _ = self.0.insert((line.pid, *number), finding.clone()),
            Record::Settled { number } => _ = self.0.remove(&(line.pid, *number)),
            // A program that crashed has not had its chance to draw.
            Record::Finding(finding) if matches!(family_of(&finding.rule), "crash" | "loader") => {
                self.0.retain(|(pid, _), _| *pid != line.pid)
            }
            _ => {}
        }
    }

    pub fn into_lines(self) -> impl Iterator<Item = Line> {
        self.0.into_iter().map(|((pid, _), finding)| Line {
            version: FORMAT_VERSION,
            record: Record::Finding(finding),
            pid,
        })
    }
}

//! Printing each finding of a run once, as soon as a process has written it.

use crate::diagnostic;
use crate::digest::identity;
use crate::key::Key;
use crate::sources::Sources;
use crate::summary::MAX_SHOWN;
use crate::suspects::Suspects;
use glvet_core::record::{Finding, Line, Record};
use glvet_core::style::Style;
use std::collections::HashSet;
use std::ffi::OsString;
use std::fs::File;
use std::io::{BufRead, BufReader, Write};

pub struct Live<'a> {
    report: BufReader<File>,
    /// The start of a line that is still being written.
    line: Vec<u8>,
    /// Findings of this command line need not say whose they are.
    program: String,
    sources: &'a Sources,
    shown: HashSet<Key>,
    suspects: Suspects,
}

impl<'a> Live<'a> {
    pub fn new(report: File, words: &[OsString], sources: &'a Sources) -> Self {
        let program = words.join(" ".as_ref()).to_string_lossy().into_owned();
        let (report, suspects) = (BufReader::new(report), Suspects::default());
        Self { report, line: Vec::new(), program, sources, shown: HashSet::new(), suspects }
    }

    /// What cannot be read here is complained of when the whole report is.
    pub fn print_new(&mut self) {
        while self.shown.len() < MAX_SHOWN
            && self.report.read_until(b'\n', &mut self.line).is_ok()
            && self.line.ends_with(b"\n")
        {
            if let (Some((line, _)), _) = Line::parse(&std::mem::take(&mut self.line)) {
                self.suspects.follow(&line);
                self.print(line.record);
            }
        }
    }

    /// For when the program has ended.
    pub fn finish(mut self) {
        self.print_new();
        std::mem::take(&mut self.suspects).into_lines().for_each(|line| self.print(line.record));
    }

    fn print(&mut self, record: Record) {
        let Record::Finding(finding) = record else { return };
        if !finding.maybe
            && self.shown.len() < MAX_SHOWN
            && self.shown.insert(identity::of_entry(&finding, self.sources))
        {
            // There is nowhere to report a failure to print.
            let _ = std::io::stderr().write_all(self.rendered(*finding).as_bytes());
        }
    }

    fn rendered(&self, finding: Finding) -> String {
        let program = finding.program.clone().filter(|program| *program != self.program);
        let more = program.map(|program| ("program", program)).into_iter().collect();
        diagnostic::render(&[finding], None, more, self.sources, Style::for_stream(&std::io::stderr()))
    }
}

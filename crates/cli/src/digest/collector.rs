//! Sorting the lines of reports into a digest, one at a time.

use super::spool::{Spool, Spooled};
use super::{Digest, Entry, Group, Setup, Tally, identity};
use crate::key::Key;
use crate::sources::Sources;
use anyhow::Result;
use glvet_core::record::{Finding, Line, Record};
use std::collections::{HashMap, HashSet};

pub struct Collector<'a> {
    sources: &'a Sources,
    digest: Digest,
    /// These five give positions in the digest.
    entries: HashMap<Key, usize>,
    groups: HashMap<Key, usize>,
    first_group_at_site: HashMap<Key, usize>,
    group_within_process: HashMap<Key, usize>,
    group_by_fold: HashMap<Key, usize>,
    /// For a group that was first seen as a consequence, the one with its cause.
    follows: Vec<(usize, usize)>,
    /// Repeats whose finding is lost, or comes in a later file.
    strays: Vec<Stray>,
    programs: HashMap<Key, Spooled>,
    /// The jobs of a merged report use the same ids, so each `context` line starts a new process.
    uses_of_pid: HashMap<u32, u64>,
    /// Each process that a group or an entry has counted.
    counted: HashSet<Key>,
}

struct Stray {
    within_process: Key,
    finding: Spooled,
    count: u64,
}

impl<'a> Collector<'a> {
    pub fn new(sources: &'a Sources) -> Result<Self> {
        Ok(Self {
            sources,
            digest: Digest::new(Spool::new()?),
            entries: HashMap::new(),
            groups: HashMap::new(),
            first_group_at_site: HashMap::new(),
            group_within_process: HashMap::new(),
            group_by_fold: HashMap::new(),
            follows: Vec::new(),
            strays: Vec::new(),
            programs: HashMap::new(),
            uses_of_pid: HashMap::new(),
            counted: HashSet::new(),
        })
    }

    pub fn add(&mut self, line: Line) -> Result<()> {
        match line.record {
            Record::Finding(finding) | Record::Consequence(finding) => self.add_finding(line.pid, *finding)?,
            Record::Repeats(repeats) => self.add_repeats(line.pid, &repeats.as_finding(), repeats.count)?,
            Record::Context { gl_version, renderer, level } => {
                const MAX_SETUPS: usize = 3;
                let (setup, setups) = (Setup { gl_version, renderer, level }, &mut self.digest.setups);
                if setups.len() < MAX_SETUPS && !setups.contains(&setup) {
                    setups.push(setup);
                }
                self.digest.processes += 1;
                *self.uses_of_pid.entry(line.pid).or_default() += 1;
            }
            Record::Suppressed { file, line, findings } => {
                self.digest.suppressed = self.digest.suppressed.saturating_add(findings);
                self.digest.used_suppressions.insert((file, line));
            }
            Record::Need { .. } | Record::Suspected { .. } | Record::Settled { .. } | Record::Unknown => {}
        }
        Ok(())
    }

    /// Tells the process that now has this id from earlier ones that had it.
    pub fn process(&self, pid: u32) -> u64 {
        self.uses_of_pid.get(&pid).unwrap_or(&0) << 32 | u64::from(pid)
    }

    pub fn finish(mut self) -> Result<Digest> {
        for stray in std::mem::take(&mut self.strays) {
            let finding = self.digest.load(stray.finding)?;
            let mut known = self.group_within_process.get(&stray.within_process);
            if known.is_none() && finding.fold.is_none() {
                known = self.first_group_at_site.get(&identity::of_site(&finding, self.sources));
            }
            let group = match known {
                Some(&group) => group,
                None => self.group_for(&finding, None)?,
            };
            self.count(group, stray.count);
        }
        for (group, lead) in self.follows {
            self.digest.groups[lead].consequences += u64::from(!self.digest.groups[group].is_lead);
        }
        Ok(self.digest)
    }

    fn add_finding(&mut self, pid: u32, mut finding: Finding) -> Result<()> {
        let within_process = identity::within_process(pid, &finding);
        self.guess_glue(&mut finding);
        // JSON has no infinity, so a number that was too large could not be stored.
        finding.geometry.take_if(|geometry| geometry.positions.iter().flatten().any(|value| !value.is_finite()));
        let lead = finding.follows.as_ref().and_then(|fold| self.group_by_fold.get(&Key::of((pid, fold))).copied());
        let group = self.group_for(&finding, lead)?;
        self.group_by_fold.extend(finding.fold.as_ref().map(|fold| (Key::of((pid, fold)), group)));
        self.group_within_process.insert(within_process, group);
        self.count(group, 1);

        let program = finding.program.as_deref().map(|program| self.spool_program(program)).transpose()?;
        let process = self.process(pid);
        let entry = self.digest.groups[group].entry;
        if self.counted.insert(Key::of(("group", group, process))) {
            self.digest.groups[group].tally.add_process(program);
        }
        if self.counted.insert(Key::of(("entry", entry, process))) {
            self.digest.entries[entry].tally.add_process(program);
        }
        Ok(())
    }

    fn add_repeats(&mut self, pid: u32, finding: &Finding, count: u64) -> Result<()> {
        let within_process = identity::within_process(pid, finding);
        match self.group_within_process.get(&within_process) {
            Some(&group) => self.count(group, count),
            None => self.strays.push(Stray { within_process, finding: self.digest.store(finding)?, count }),
        }
        Ok(())
    }

    /// The first release marked no glue. There, the user's code starts at the first file under the root.
    fn guess_glue(&self, finding: &mut Finding) {
        if finding.fold.is_some() || finding.stack.iter().any(|frame| frame.glue) {
            return;
        }
        let site = finding.stack.iter().position(|frame| self.sources.is_under_root(frame)).unwrap_or(0);
        for frame in &mut finding.stack[..site] {
            frame.glue = true;
        }
    }

    fn group_for(&mut self, finding: &Finding, lead: Option<usize>) -> Result<usize> {
        let (key, weight) = (identity::of_finding(finding, self.sources), finding.weight());
        if let Some(&group) = self.groups.get(&key) {
            // What is a `maybe` or a consequence in one process can be more in another.
            let known = &mut self.digest.groups[group];
            known.is_lead |= lead.is_none();
            if weight < known.weight {
                let entry = known.entry;
                known.weight = weight;
                self.digest.groups[group].first = self.digest.store(finding)?;
                self.digest.entries[entry].weight = weight.min(self.digest.entries[entry].weight);
            }
            return Ok(group);
        }
        let (group, entry) = (self.digest.groups.len(), self.entry_for(finding));
        let first = self.digest.store(finding)?;
        self.digest.groups.push(Group {
            weight,
            is_lead: lead.is_none(),
            consequences: 0,
            tally: Tally::default(),
            first,
            entry,
        });
        self.digest.entries[entry].weight = weight.min(self.digest.entries[entry].weight);
        self.follows.extend(lead.map(|lead| (group, lead)));
        self.digest.entries[entry].groups.push(group);
        self.groups.insert(key, group);
        self.first_group_at_site.entry(identity::of_site(finding, self.sources)).or_insert(group);
        *self.digest.rules.entry(finding.rule.clone()).or_default() += 1;
        Ok(group)
    }

    fn entry_for(&mut self, finding: &Finding) -> usize {
        *self.entries.entry(identity::of_entry(finding, self.sources)).or_insert_with(|| {
            let site = self.sources.shown(&finding.site());
            let names = [finding.rule.as_str(), &finding.command, site.file.as_deref().unwrap_or_default()];
            let order = (finding.severity, names.join(" ").into(), site.line);
            self.digest.entries.push(Entry {
                weight: finding.weight(),
                tally: Tally::default(),
                groups: Vec::new(),
                order,
            });
            self.digest.entries.len() - 1
        })
    }

    fn count(&mut self, group: usize, occurrences: u64) {
        let group = &mut self.digest.groups[group];
        group.tally.add_occurrences(occurrences);
        self.digest.entries[group.entry].tally.add_occurrences(occurrences);
    }

    fn spool_program(&mut self, program: &str) -> Result<Spooled> {
        let key = Key::of(program);
        if let Some(&known) = self.programs.get(&key) {
            return Ok(known);
        }
        let spooled = self.digest.spool.store(program.as_bytes())?;
        self.programs.insert(key, spooled);
        Ok(spooled)
    }
}

//! JUnit XML, with a test case for each finding. Jenkins refuses attributes that its schema lacks.

use crate::arguments::FailOn;
use crate::details;
use crate::digest::{Digest, Group, NOTHING_CHECKED};
use crate::key::Key;
use crate::markup::text as xml;
use crate::output::Destination;
use crate::sources::Sources;
use anyhow::Result;
use glvet_core::record::{Finding, Weight};
use std::collections::HashMap;

const CALLERS_IN_NAME: usize = 3;

struct Case {
    class: String,
    name: String,
    /// `failure`, `error`, `skipped` or `system-out`.
    verdict: &'static str,
    message: String,
    lines: Vec<String>,
}

pub fn write(destination: &mut Destination, digest: &Digest, sources: &Sources, fail_on: FailOn) -> Result<()> {
    let mut own_cases = Vec::new();
    let unchecked = if digest.requires_context { "failure" } else { "skipped" };
    own_cases
        .extend(digest.checked_nothing().then(|| own_case("a GL context was checked", unchecked, NOTHING_CHECKED)));
    own_cases.extend(digest.damage().map(|damage| own_case("the report is whole", "error", &damage)));
    own_cases.extend(digest.failure.as_ref().map(|failure| own_case("the program succeeded", "error", failure)));
    // Some CI systems fail on a suite with no tests.
    own_cases.extend(digest.is_clean().then(|| own_case("no findings", "system-out", "no findings")));

    let groups = digest.groups();
    let tests = groups.len() + own_cases.len();
    let count = |verdict| own_cases.iter().filter(|own| own.verdict == verdict).count();
    let failures = count("failure") + groups.iter().filter(|group| is_failure(group, fail_on)).count();
    let (errors, skipped) = (count("error"), count("skipped"));
    let totals = format!(r#"name="glvet" tests="{tests}" failures="{failures}" errors="{errors}""#);
    destination.write(b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n")?;
    destination.write(format!("<testsuites {totals}>\n  <testsuite {totals} skipped=\"{skipped}\">\n").as_bytes())?;

    // CI systems show only one of the cases that share a name.
    let mut uses_of_name: HashMap<Key, u64> = HashMap::new();
    for group in groups {
        let mut case = finding_case(group, digest, sources, fail_on)?;
        let uses = uses_of_name.entry(Key::of((&case.class, xml(&case.name)))).or_default();
        *uses += 1;
        if *uses > 1 {
            case.name += &format!(" #{uses}");
        }
        destination.write(case.to_xml().as_bytes())?;
    }
    for case in own_cases {
        destination.write(case.to_xml().as_bytes())?;
    }
    destination.write(b"  </testsuite>\n</testsuites>\n")
}

fn is_failure(group: &Group, fail_on: FailOn) -> bool {
    group.weight == Weight::Error || fail_on.covers(group.weight)
}

fn own_case(name: &str, verdict: &'static str, message: &str) -> Case {
    Case { class: "glvet".into(), name: name.into(), verdict, message: message.into(), lines: vec![message.into()] }
}

fn finding_case(group: &Group, digest: &Digest, sources: &Sources, fail_on: FailOn) -> Result<Case> {
    let finding = digest.first_finding(group)?;
    let frequency = group.tally.frequency();
    let mut lines = vec![format!("{}[{}]: {} ({frequency})", finding.severity, finding.rule, finding.message)];
    for (label, text) in details::all(&finding, &group.tally, digest)? {
        lines.push(format!("{label}: {text}"));
    }
    lines.push(format!("at {}", sources.shown(&finding.site())));
    lines.extend(finding.callers().map(|frame| format!("from {}", sources.shown(frame))));
    let verdict = if is_failure(group, fail_on) { "failure" } else { "system-out" };
    Ok(Case { name: case_name(&finding, sources), class: finding.rule, verdict, message: finding.message, lines })
}

fn case_name(finding: &Finding, sources: &Sources) -> String {
    let mut name = finding.command.clone();
    let arguments: Vec<_> = finding.telling_arguments().map(|(name, value)| format!("{name}={value}")).collect();
    if !arguments.is_empty() {
        name += &format!("({})", arguments.join(", "));
    }
    name += &format!(" at {}", sources.shown(&finding.site()));
    for caller in finding.callers().take(CALLERS_IN_NAME) {
        name += &format!(" from {}", sources.shown(caller));
    }
    name
}

impl Case {
    fn to_xml(&self) -> String {
        let (class, name, verdict) = (xml(&self.class), xml(&self.name), self.verdict);
        let message =
            if verdict == "system-out" { String::new() } else { format!(" message=\"{}\"", xml(&self.message)) };
        let text = self.lines.iter().map(|line| xml(line)).collect::<Vec<_>>().join("\n");
        let content = format!("<{verdict}{message}>{text}</{verdict}>");
        format!("    <testcase classname=\"{class}\" name=\"{name}\">\n      {content}\n    </testcase>\n")
    }
}

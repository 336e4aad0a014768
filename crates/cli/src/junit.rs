//! JUnit XML, with a test case for each rule at each call site.

use crate::arguments::FailOn;
use crate::digest::{Digest, Group, NOTHING_CHECKED};
use crate::sources::Sources;
use glvet_core::record::Severity;
use glvet_core::text::Harmless;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};
use std::io;

struct Case {
    attributes: Vec<(&'static str, String)>,
    /// `failure`, `error`, `skipped` or `system-out`.
    verdict: &'static str,
    message: String,
    lines: Vec<String>,
}

pub fn render(digest: &Digest, sources: &Sources, fail_on: FailOn) -> io::Result<Vec<u8>> {
    let mut cases: Vec<_> = digest.groups().into_iter().map(|group| finding_case(group, sources, fail_on)).collect();
    cases.extend(digest.checked_nothing().then(|| own_case("a GL context was checked", "skipped", NOTHING_CHECKED)));
    cases.extend(digest.failure.as_ref().map(|failure| own_case("the program succeeded", "error", failure)));
    // Some CI systems fail on a suite with no tests.
    cases.extend(digest.is_clean().then(|| own_case("no findings", "system-out", "no findings")));

    let count = |verdict| cases.iter().filter(|case| case.verdict == verdict).count().to_string();
    let totals = [("tests", cases.len().to_string()), ("failures", count("failure")), ("errors", count("error"))];
    let totals = || [("name", "glvet")].into_iter().chain(totals.iter().map(|(name, total)| (*name, total.as_str())));
    let mut writer = Writer::new_with_indent(Vec::new(), b' ', 2);
    writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    writer.create_element("testsuites").with_attributes(totals()).write_inner_content(|writer| {
        let suite = writer.create_element("testsuite").with_attributes(totals());
        let suite = suite.with_attribute(("skipped", count("skipped").as_str()));
        suite.write_inner_content(|writer| cases.iter().try_for_each(|case| write_case(writer, case))).map(drop)
    })?;
    Ok([writer.into_inner(), b"\n".into()].concat())
}

fn own_case(name: &str, verdict: &'static str, message: &str) -> Case {
    let attributes = vec![("classname", "glvet".into()), ("name", name.into())];
    Case { attributes, verdict, message: message.into(), lines: vec![message.into()] }
}

fn finding_case(group: &Group, sources: &Sources, fail_on: FailOn) -> Case {
    let (finding, place) = (&group.finding, sources.place(&group.finding));
    let name = format!("{} at {}", finding.command, sources.shown(&finding.site()));
    let mut attributes = vec![("classname", finding.rule.clone()), ("name", name)];
    attributes.extend(place.file.map(|file| ("file", file)));
    attributes.extend(place.line.map(|line| ("line", line.to_string())));
    let mut lines =
        vec![format!("{}[{}]: {} ({})", finding.severity, finding.rule, finding.message, group.frequency())];
    lines.extend(group.details().into_iter().map(|(label, text)| format!("{label}: {text}")));
    lines.extend(finding.stack.iter().map(|frame| format!("at {}", sources.shown(frame))));
    let fails = finding.severity == Severity::Error || fail_on.covers(finding.severity);
    Case { attributes, verdict: if fails { "failure" } else { "system-out" }, message: finding.message.clone(), lines }
}

/// XML cannot hold most control characters even as references, so they are spelled out.
fn write_case(writer: &mut Writer<Vec<u8>>, case: &Case) -> io::Result<()> {
    let mut element = writer.create_element("testcase");
    for (name, value) in &case.attributes {
        element = element.with_attribute((*name, Harmless(value).to_string().as_str()));
    }
    element.write_inner_content(|writer| {
        let mut verdict = writer.create_element(case.verdict);
        if case.verdict != "system-out" {
            verdict = verdict.with_attribute(("message", Harmless(&case.message).to_string().as_str()));
        }
        let text: Vec<_> = case.lines.iter().map(|line| Harmless(line).to_string()).collect();
        verdict.write_text_content(BytesText::new(&text.join("\n"))).map(drop)
    })?;
    Ok(())
}

//! SARIF 2.1.0, which code scanning services show beside the source.

use crate::details;
use crate::digest::{Digest, Group, NOTHING_CHECKED};
use crate::output::Destination;
use crate::sources::Sources;
use anyhow::Result;
use glvet_core::record::{Frame, harmless_json};
use glvet_core::rules;
use glvet_core::text::{self, Harmless};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

const ROOT: &str = "SRCROOT";

/// Results are written one at a time, since together they may not fit in memory.
pub fn write(destination: &mut Destination, digest: &Digest, sources: &Sources) -> Result<()> {
    let log = log_without_results(digest, sources);
    let (opening, closing) = log.rsplit_once("[]").expect("the results are the last array");
    destination.write(format!("{opening}[").as_bytes())?;
    let mut separator = "";
    for group in digest.groups() {
        let result = harmless_json(&result(group, digest, sources)?.to_string());
        destination.write(format!("{separator}\n        {result}").as_bytes())?;
        separator = ",";
    }
    destination.write(format!("\n      ]{closing}").as_bytes())
}

fn log_without_results(digest: &Digest, sources: &Sources) -> String {
    let warning = digest.checked_nothing().then(|| json!({ "level": "warning", "message": message(NOTHING_CHECKED) }));
    let failures = digest.failure.clone().into_iter().chain(digest.damage());
    let failures = failures.map(|failure| json!({ "level": "error", "message": message(&failure) }));
    let notifications: Vec<_> = warning.into_iter().chain(failures).collect();
    let root_uri = format!("file://{}/", uri(text::from_path(&sources.root).trim_end_matches('/')));
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "glvet",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": digest.rules.keys().map(|id| rule(id)).collect::<Vec<_>>(),
            } },
            "originalUriBaseIds": { ROOT: { "uri": root_uri } },
            "invocations": [{ "executionSuccessful": notifications.is_empty(), "toolExecutionNotifications": notifications }],
            "results": [],
        }],
    });
    harmless_json(&format!("{log:#}\n"))
}

/// A report of a later release may name a rule that this one does not have.
fn rule(id: &str) -> Value {
    rules::named(id).map_or(json!({ "id": id }), |rule| {
        json!({
            "id": id,
            "shortDescription": { "text": id.replace('/', ": ").replace('-', " ") },
            "fullDescription": message(rule.why),
            "help": message(&rule.help()),
            "defaultConfiguration": { "level": rule.severity },
        })
    })
}

fn result(group: &Group, digest: &Digest, sources: &Sources) -> Result<Value> {
    let finding = digest.first_finding(group)?;
    let mut text = Harmless(&finding.message).to_string();
    for (label, detail) in details::all(&finding, &group.tally, digest)? {
        text += &format!("\n{label}: {}", Harmless(&detail));
    }
    let frames: Vec<_> =
        finding.stack.iter().map(|frame| json!({ "location": location(&sources.shown(frame)) })).collect();
    Ok(json!({
        "ruleId": finding.rule,
        "level": finding.severity,
        "message": message(&text),
        "locations": [location(&sources.shown(&finding.site()))],
        "stacks": [{ "frames": frames }],
        "occurrenceCount": group.tally.occurrences.max(1),
    }))
}

/// Viewers would turn `[text](target)` in a label into a link, and take `{0}` for a placeholder.
fn message(text: &str) -> Value {
    json!({ "text": text.replace("](", "\\](").replace('{', "{{").replace('}', "}}") })
}

fn location(frame: &Frame) -> Value {
    let mut location = json!({});
    if let Some(path) = frame.file.as_ref().or(frame.module.as_ref()) {
        location["physicalLocation"]["artifactLocation"] = match path.starts_with('/') {
            true => json!({ "uri": format!("file://{}", uri(path)) }),
            false => json!({ "uri": uri(path), "uriBaseId": ROOT }),
        };
        match (&frame.file, frame.line, frame.offset) {
            (Some(_), Some(line @ 1..), _) => location["physicalLocation"]["region"] = json!({ "startLine": line }),
            (None, _, Some(offset)) => location["physicalLocation"]["address"] = json!({ "relativeAddress": offset }),
            _ => {}
        }
    }
    if let Some(function) = frame.name() {
        location["logicalLocations"] = json!([{ "fullyQualifiedName": function, "kind": "function" }]);
    }
    location
}

fn uri(path: &str) -> String {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');
    utf8_percent_encode(path, ESCAPED).to_string()
}

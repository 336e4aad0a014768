//! SARIF 2.1.0, which code scanning services show beside the source.

use crate::digest::{Digest, Group, NOTHING_CHECKED};
use crate::sources::Sources;
use glvet_core::record::{Frame, harmless_json};
use glvet_core::rules;
use glvet_core::text::{self, Harmless};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use std::collections::BTreeSet;

const ROOT: &str = "SRCROOT";

pub fn render(digest: &Digest, sources: &Sources) -> String {
    let groups = digest.groups();
    let ids: BTreeSet<_> = groups.iter().map(|group| group.finding.rule.as_str()).collect();
    let warning = digest.checked_nothing().then(|| json!({ "level": "warning", "message": message(NOTHING_CHECKED) }));
    let failure = digest.failure.as_ref().map(|failure| json!({ "level": "error", "message": message(failure) }));
    let notifications: Vec<_> = warning.into_iter().chain(failure).collect();
    let root_uri = format!("file://{}/", uri(text::from_path(&sources.root).trim_end_matches('/')));
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "glvet",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": ids.into_iter().map(rule).collect::<Vec<_>>(),
            } },
            "originalUriBaseIds": { ROOT: { "uri": root_uri } },
            "invocations": [{ "executionSuccessful": notifications.is_empty(), "toolExecutionNotifications": notifications }],
            "results": groups.iter().map(|group| result(group, sources)).collect::<Vec<_>>(),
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
            "fullDescription": { "text": rule.why },
            "help": { "text": rule.help() },
            "defaultConfiguration": { "level": rule.severity },
        })
    })
}

fn result(group: &Group, sources: &Sources) -> Value {
    let finding = &group.finding;
    let details = group.details().into_iter().map(|(label, text)| format!("\n{label}: {}", Harmless(&text)));
    let text = Harmless(&finding.message).to_string() + &details.collect::<String>();
    let frames: Vec<_> =
        finding.stack.iter().map(|frame| json!({ "location": location(&sources.shown(frame)) })).collect();
    json!({
        "ruleId": finding.rule,
        "level": finding.severity,
        "message": message(&text),
        "locations": [location(&sources.place(finding))],
        "stacks": [{ "frames": frames }],
        "occurrenceCount": group.occurrences.max(1),
    })
}

/// Viewers would turn `[text](target)` in a label into a link.
fn message(text: &str) -> Value {
    json!({ "text": text.replace("](", "\\](") })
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
    if let Some(function) = &frame.function {
        location["logicalLocations"] = json!([{ "fullyQualifiedName": function, "kind": "function" }]);
    }
    location
}

fn uri(path: &str) -> String {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');
    utf8_percent_encode(path, ESCAPED).to_string()
}

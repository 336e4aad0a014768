//! A frame as one page. Its script, page.js, unpacks the pictures.

use super::Told;
use crate::html;
use crate::markup::text;
use glvet_core::picture::{Picture, base64};
use glvet_core::record::Finding;
use glvet_core::recorded::{Input, Step};
use glvet_core::text::Harmless;
use serde_json::{Value, json};
use std::collections::HashMap;

pub fn render(told: Told) -> String {
    let frame = told.frame;
    let pictures: HashMap<_, _> = frame
        .inputs
        .iter()
        .filter_map(|input| Some((input.digest, input.picture.as_ref().filter(|own| own.is_well_formed())?)))
        .collect();
    let mut data = json!({
        "picture": frame.picture(),
        "images": frame.images,
        "steps": frame.steps.iter().map(|step| of_step(told, step)).collect::<Vec<_>>(),
        "inputs": frame.inputs.iter().map(|input| of_input(told, input)).collect::<Vec<_>>(),
        "pictures": pictures.iter().map(|(digest, Picture { png, .. })| (digest.to_string(), json!(png))).collect::<serde_json::Map<_, _>>(),
        "findings": frame.findings.iter().map(|finding| of_finding(told, finding)).collect::<Vec<_>>(),
    });
    make_harmless(&mut data);
    // No "</script" can be left.
    let data = data.to_string().replace('<', "\\u003c");
    let remarks: String = frame.remarks.iter().map(|remark| format!("<p>Note: {}.</p>\n", text(remark))).collect();
    format!(
        "{}{remarks}{}<script type=\"application/json\" id=\"frame\">{data}</script>\n\
         <script type=\"text/plain\" id=\"blobs\">{}</script>\n<script>\n{}</script>\n</body>\n</html>\n",
        html::opening(&told.title(), include_str!("page.css"), true),
        include_str!("page.html"),
        base64(&frame.blobs.0),
        include_str!("page.js"),
    )
}

fn of_step(told: Told, step: &Step) -> Value {
    let findings: Vec<_> = told.findings_at(step).map(|(index, _)| index).collect();
    json!({
        "title": told.step(step), "clearsColour": super::history::clears_colour(step), "stack": told.stack(step.call), "findings": findings,
        "inputs": step.inputs, "targets": step.targets, "earlier": step.earlier, "patches": step.patches,
        "coverage": step.coverage, "lookups": step.lookups,
    })
}

fn of_input(told: Told, input: &Input) -> Value {
    let lines = input.text.as_ref().map(|text| text.lines().map(|line| line.replace('\t', "    ")).collect::<Vec<_>>());
    json!({
        "name": input.name, "kind": input.kind, "value": input.value(), "digest": input.digest,
        "setter": told.setter(input), "writer": told.writer(input), "lines": lines,
    })
}

fn of_finding(told: Told, finding: &Finding) -> Value {
    let place = format!("{} · {}", finding.rule, told.sources.shown(&finding.site()));
    let notes: Vec<_> = finding.notes.iter().chain([&finding.help]).filter(|note| !note.is_empty()).collect();
    json!({ "weight": html::class_of(finding.weight()), "message": finding.message, "place": place, "notes": notes })
}

fn make_harmless(value: &mut Value) {
    match value {
        Value::String(text) => *text = Harmless(text).to_string(),
        Value::Array(values) => values.iter_mut().for_each(make_harmless),
        Value::Object(values) => values.values_mut().for_each(make_harmless),
        _ => {}
    }
}

//! One finding of the page.

use super::{diagram, exhibits};
use crate::details;
use crate::digest::{Digest, Entry};
use crate::markup::text;
use crate::sources::Sources;
use anyhow::Result;
use glvet_core::gl::Command;
use glvet_core::record::{Finding, Frame};
use glvet_core::rules;

const MAX_PICTURE_BYTES: usize = 8 << 20;
const MAX_PICTURES_OF_A_FINDING: usize = 5;
const MAX_FRAMES: usize = 12;
const LINES_AROUND: u32 = 2;

pub struct Writer<'a> {
    digest: &'a Digest,
    sources: &'a Sources,
    picture_bytes: usize,
}

impl<'a> Writer<'a> {
    pub fn new(digest: &'a Digest, sources: &'a Sources) -> Self {
        Self { digest, sources, picture_bytes: 0 }
    }

    /// `finding` is the first of `entry`.
    pub fn content(&mut self, finding: &Finding, entry: &Entry) -> Result<String> {
        let (class, rule, message) = (super::class_of(entry.weight), text(&finding.rule), text(&finding.message));
        let (site, frequency) = (text(&self.sources.shown(&finding.site()).to_string()), entry.tally.frequency());
        let mut html = format!(
            "<summary><b>{class}</b> {message}<small>{rule} &middot; {site} &middot; {frequency}</small></summary>"
        );
        if !finding.help.is_empty() {
            html += &format!("<p class=\"fix\"><b>Fix:</b> {}</p>", text(&finding.help));
        }
        html += &self.snippet(&finding.site());
        html += &self.exhibits(finding);
        let mut rows = [details::of_call(finding), details::programs(&entry.tally, self.digest)?].concat();
        let is_in_table = |index| finding.tables.iter().any(|table| table.note == index);
        let notes = details::notes(finding).into_iter().enumerate();
        rows.extend(notes.filter(|(index, _)| !is_in_table(*index)).map(|(_, note)| note));
        rows.extend(details::consequences(self.digest.consequences_of(entry)));
        rows.extend(rules::named(&finding.rule).map(|rule| ("why", rule.why.into())));
        rows.extend(
            finding.stack.iter().take(MAX_FRAMES).map(|frame| ("stack", self.sources.shown(frame).to_string())),
        );
        rows.extend(
            (finding.stack.len() > MAX_FRAMES)
                .then(|| ("stack", format!("and {} more", finding.stack.len() - MAX_FRAMES))),
        );
        for group in self.digest.groups_of(entry).skip(1).take(MAX_FRAMES) {
            let other = self.digest.first_finding(group)?;
            let callers: Vec<_> =
                other.callers().take(MAX_FRAMES).map(|frame| self.sources.shown(frame).to_string()).collect();
            rows.push(("also from", callers.join(" < ")));
        }
        let mut rows: Vec<_> = rows.into_iter().map(|(label, content)| (heading(label, &content), content)).collect();
        rows.sort_by_key(|(heading, _)| *heading);
        html += "<dl>";
        for run in rows.chunk_by(|a, b| a.0 == b.0) {
            html += &format!("<dt>{}</dt>", run[0].0.1);
            html.extend(run.iter().map(|(_, content)| format!("<dd>{}</dd>", text(content))));
        }
        Ok(html + "</dl>")
    }

    fn snippet(&self, site: &Frame) -> String {
        let Some(line) = site.line.filter(|_| self.sources.line(site).is_some()) else { return String::new() };
        let numbers = line.saturating_sub(LINES_AROUND)..=line.saturating_add(LINES_AROUND);
        let content = |number| Some((number, self.sources.line(&Frame { line: Some(number), ..site.clone() })?));
        exhibits::listing(numbers.filter_map(content), Some(line))
    }

    fn exhibits(&mut self, finding: &Finding) -> String {
        let mut html = String::new();
        for picture in
            finding.pictures.iter().filter(|picture| picture.is_well_formed()).take(MAX_PICTURES_OF_A_FINDING)
        {
            let (caption, png) = (text(&picture.caption), &picture.png);
            html += &format!(
                "<figure><img alt=\"\" src=\"data:image/png;base64,{png}\"><figcaption>{caption}</figcaption></figure>"
            );
        }
        html.extend(finding.geometry.iter().map(diagram::figures));
        html.extend(finding.tables.iter().map(exhibits::table));
        html.extend(finding.shaders.iter().map(exhibits::shader));
        self.picture_bytes += html.len();
        match html.len() {
            0 => html,
            _ if self.picture_bytes > MAX_PICTURE_BYTES => "<p>The page has no room for more pictures.</p>".into(),
            _ => format!("<div>{html}</div>"),
        }
    }
}

/// What a detail stands under, with that heading's place in the list.
fn heading(label: &'static str, content: &str) -> (u8, &'static str) {
    let words: Vec<_> = content.split(' ').collect();
    let names_a_call = words.windows(2).any(|pair| pair[1] == "at" && Command::named(pair[0].as_bytes()).is_some());
    match label {
        "call" => (0, label),
        "note" if names_a_call => (3, "related calls"),
        "note" => (2, label),
        "why" => (4, label),
        "stack" => (5, label),
        "also from" => (6, label),
        "program" => (7, label),
        _ => (1, label),
    }
}

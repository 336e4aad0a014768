//! A device as people describe it in bug reports: the output of `glxinfo`, `eglinfo` or `es2_info`, or lines of a log.

mod line;

pub use line::is_name;

use super::description::{Profile, Section};
use super::limits;
use crate::gl::{Api, Version};
use crate::text::{self, FileError};
use line::Line;
use std::collections::{BTreeMap, BTreeSet};

/// `None` if no line says anything of a device.
pub fn parse(file: &str, content: &str) -> Option<Result<Profile, FileError>> {
    let mut paste = Paste::default();
    for (text, number) in content.lines().map(line::plain).zip(1..) {
        if let Err(cause) = paste.add(&text, number) {
            return Some(Err(FileError { file: file.into(), line: Some(number), cause }));
        }
    }
    let finished = paste.finish()?;
    Some(finished.map_err(|(number, cause)| FileError { file: file.into(), line: Some(number), cause }))
}

#[derive(Default)]
struct Paste {
    profile: Profile,
    /// The kind of context that the last heading or version was about.
    api: Option<Api>,
    /// Each with its line.
    firm: BTreeMap<Api, (Version, usize)>,
    loose: Vec<(Api, Result<Version, String>, usize)>,
    renderer_line: Option<usize>,
    list: Option<List>,
    /// The lines went through `grep`, so a list of extensions may be only a part.
    is_filtered: bool,
    /// The platform of `eglinfo` that is read, and whether its lines are over. The others lead to other drivers.
    platform: Option<(String, bool)>,
}

struct List {
    api: Api,
    names: BTreeSet<String>,
    /// The last line ended in a comma.
    goes_on: bool,
}

fn two_machines(what: &str, given: &str, earlier: &str, line: usize) -> String {
    format!("this {what}, {given}, is not that of line {line}, {earlier}; keep the lines of only one machine")
}

impl Paste {
    fn add(&mut self, text: &str, number: usize) -> Result<(), String> {
        if text.contains("grep ") {
            self.is_filtered = true;
            // The command may name what it looks for, and its output may be on the same line.
            if !text.contains(" string: ") {
                return Ok(());
            }
        }
        let line = line::read(text);
        if !matches!(line, Line::Other) {
            self.end_list();
        }
        let is_elsewhere = self.platform.as_ref().is_some_and(|(_, is_over)| *is_over) && !text.contains(" string:");
        match line {
            Line::Platform(name) => match &mut self.platform {
                Some((own, is_over)) if !self.firm.is_empty() => *is_over = own != name,
                _ => self.platform = Some((name.into(), false)),
            },
            _ if is_elsewhere => {}
            Line::Version { api, version, is_firm: true } => self.set_version(api, version?, number)?,
            Line::Version { api, version, is_firm: false } => {
                self.api = version.is_ok().then_some(api).or(self.api);
                self.loose.push((api, version, number));
            }
            Line::Renderer(name) => self.set_renderer(name, number)?,
            Line::Extensions(api, names) => {
                self.api = api.or(self.api);
                self.list =
                    Some(List { api: self.api.unwrap_or(Api::Compatibility), names: BTreeSet::new(), goes_on: false });
                self.add_to_list(names);
            }
            Line::Limits(api) => self.api = Some(api),
            Line::Limit(limit, values) => {
                // glxinfo prints a limit above 2^31 as a negative number.
                let values = values?;
                if limits::fault(limit, &values).is_none() {
                    self.section().limits.insert(limit, values);
                }
            }
            Line::Other => self.add_to_list(text),
        }
        Ok(())
    }

    fn section(&mut self) -> &mut Section {
        match self.api {
            Some(api) => self.profile.sections.entry(api).or_default(),
            None => &mut self.profile.common,
        }
    }

    fn set_version(&mut self, api: Api, version: Version, number: usize) -> Result<(), String> {
        self.api = Some(api);
        match *self.firm.entry(api).or_insert((version, number)) {
            (earlier, _) if earlier == version => Ok(()),
            (earlier, line) => Err(two_machines("version", &api.describe(version), &earlier.to_string(), line)),
        }
    }

    fn set_renderer(&mut self, name: &str, number: usize) -> Result<(), String> {
        let earlier = &mut self.profile.description;
        match self.renderer_line {
            // One of them may have a remark after it.
            Some(line) if !name.starts_with(&*earlier) && !earlier.starts_with(name) => {
                return Err(two_machines("renderer", &text::excerpt(name), &text::excerpt(earlier), line));
            }
            Some(_) => {}
            None => (*earlier, self.renderer_line) = (name.into(), Some(number)),
        }
        Ok(())
    }

    fn add_to_list(&mut self, text: &str) {
        let Some(list) = self.list.as_mut().filter(|_| !text.is_empty()) else { return };
        let names = line::extension_names(text);
        if ["...", "\u{2026}", "snip", " more", "truncated"].iter().any(|sign| text.contains(sign)) {
            self.list = None;
        } else if names.is_empty() {
            self.end_list();
        } else {
            list.goes_on = text.ends_with(',');
            list.names.extend(names.into_iter().map(String::from));
        }
    }

    /// A part of a list would deny the device extensions that it has.
    fn end_list(&mut self) {
        if let Some(list) = self.list.take().filter(|list| !list.goes_on && !list.names.is_empty() && !self.is_filtered)
        {
            self.profile.sections.entry(list.api).or_default().extensions = Some(list.names);
        }
    }

    fn finish(mut self) -> Option<Result<Profile, (usize, String)>> {
        self.end_list();
        let firm: Vec<_> = self.firm.keys().copied().collect();
        for (api, version, number) in std::mem::take(&mut self.loose) {
            let is_outdone = firm.contains(&api) || (version.is_err() && !firm.is_empty());
            if !is_outdone && let Err(cause) = version.and_then(|version| self.set_version(api, version, number)) {
                return Some(Err((number, cause)));
            }
        }
        let mut profile = Profile { is_paste: true, ..self.profile };
        for (api, (version, _)) in self.firm {
            profile.sections.entry(api).or_default().version = Some(version);
        }
        for section in profile.sections.values_mut() {
            for (limit, values) in &profile.common.limits {
                section.limits.entry(*limit).or_insert_with(|| values.clone());
            }
        }
        (!profile.sections.is_empty() || !profile.common.limits.is_empty()).then_some(Ok(profile))
    }
}

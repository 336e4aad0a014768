//! A device as people describe it in bug reports: the output of `glxinfo`, `eglinfo` or `es2_info`, or lines of a log.

mod line;
mod list;
mod version_string;
mod versions;

pub use list::is_name;

use super::description::{Profile, Section};
use super::limits;
use crate::gl::Api;
use crate::text::{self, FileError};
use line::{Label, Line};
use list::List;
use versions::{Versions, two_machines};

/// `None` if no line says anything of a device.
pub fn parse(file: &str, content: &str) -> Option<Result<Profile, FileError>> {
    let mut paste = Paste::default();
    for (text, number) in content.lines().map(line::plain).zip(1..) {
        if let Err(cause) = paste.add(&text, number) {
            return Some(Err(FileError { file: file.into(), line: Some(number), cause }));
        }
    }
    paste.finish(file)
}

#[derive(Default)]
struct Paste {
    profile: Profile,
    /// The kind of context that the last heading or version was about.
    api: Option<Api>,
    versions: Versions,
    renderer_line: Option<usize>,
    list: Option<List>,
    /// The lines went through `grep`, so a list of extensions may be only a part.
    is_filtered: bool,
    /// The platform of `eglinfo` that is read, and whether its lines are over. The others lead to other drivers.
    platform: Option<(String, bool)>,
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
                Some((own, is_over)) if self.versions.has_firm() => *is_over = own != name,
                _ => self.platform = Some((name.into(), false)),
            },
            _ if is_elsewhere => {}
            Line::Version(reading) => {
                if reading.version.is_ok() && reading.label != Label::Bare {
                    self.api = Some(reading.api);
                }
                self.versions.add(reading, number)?;
            }
            Line::Renderer(name) => {
                self.versions.neighbours.push(number);
                self.set_renderer(name, number)?;
            }
            Line::Neighbour => self.versions.neighbours.push(number),
            Line::Extensions(api, names) => {
                self.api = api.or(self.api);
                self.list = Some(List::new(self.api.unwrap_or(Api::Compatibility)));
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
        if ["...", "\u{2026}", "snip", " more", "truncated"].iter().any(|sign| text.contains(sign)) {
            self.list = None;
        } else if !list.add(text) {
            self.end_list();
        }
    }

    fn end_list(&mut self) {
        let Some(list) = self.list.take().filter(|_| !self.is_filtered) else { return };
        let api = list.api;
        if let Some(names) = list.whole() {
            self.profile.sections.entry(api).or_default().extensions = Some(names);
        }
    }

    fn finish(mut self, file: &str) -> Option<Result<Profile, FileError>> {
        self.end_list();
        let in_file = |(number, cause)| FileError { file: file.into(), line: Some(number), cause };
        let mut remarks = Vec::new();
        let versions = match self.versions.finish(&mut remarks) {
            Ok(versions) => versions,
            Err(fault) => return Some(Err(in_file(fault))),
        };
        let doubts = remarks.into_iter().map(|remark| in_file(remark).to_string()).collect();
        let mut profile = Profile { is_paste: true, doubts, ..self.profile };
        for (api, version) in versions {
            profile.sections.entry(api).or_default().version = version;
        }
        for section in profile.sections.values_mut() {
            for (limit, values) in &profile.common.limits {
                section.limits.entry(*limit).or_insert_with(|| values.clone());
            }
        }
        (!profile.sections.is_empty() || !profile.common.limits.is_empty()).then_some(Ok(profile))
    }
}

//! The `GLVET_*` variables. docs/settings.md describes them.

use crate::profile::Profile;
use crate::record::Weight;
use crate::rules::{self, Authority, Level, Rule};
use crate::suppress::Suppressions;
use crate::text;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

pub const LEVEL: &str = "GLVET_LEVEL";
pub const ON_ERROR: &str = "GLVET_ON_ERROR";
pub const RULES: &str = "GLVET_RULES";
pub const REPORT: &str = "GLVET_REPORT";
pub const SUPPRESS: &str = "GLVET_SUPPRESS";
pub const PROFILE: &str = "GLVET_PROFILE";
pub const ENABLE: &str = "GLVET_ENABLE";
pub const DISABLE: &str = "GLVET_DISABLE";
/// Set by `glvet run`, not by users: the reports of the enclosing runs, one path a line.
pub const RUN_REPORTS: &str = "GLVET_RUN_REPORTS";
/// The same: the run writes a page, so findings need their pictures at any level.
pub const RUN_PICTURES: &str = "GLVET_RUN_PICTURES";
/// The same: the least finding that fails the run, at which `trap` stops too.
pub const RUN_FAIL_ON: &str = "GLVET_RUN_FAIL_ON";
/// The same: the run is one of `glvet needs`.
pub const RUN_NEEDS: &str = "GLVET_RUN_NEEDS";
/// The same: the run is one of `glvet frame`, and each process leaves its frame in this folder.
pub const RUN_FRAMES: &str = "GLVET_RUN_FRAMES";
/// The same: the number of that frame, unless it is to be the last.
pub const RUN_FRAME_NUMBER: &str = "GLVET_RUN_FRAME_NUMBER";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OnError {
    #[default]
    Block,
    Forward,
    Trap,
    Abort,
}

pub const LEVEL_VALUES: [(&str, Level); 2] = [("default", Level::Default), ("thorough", Level::Thorough)];
pub const ON_ERROR_VALUES: [(&str, OnError); 4] =
    [("block", OnError::Block), ("forward", OnError::Forward), ("trap", OnError::Trap), ("abort", OnError::Abort)];
pub const FAIL_ON_VALUES: [(&str, Weight); 3] =
    [("error", Weight::Error), ("bug", Weight::Warning), ("warning", Weight::Maybe)];
pub const RULES_VALUES: [(&str, Authority); 2] =
    [("spec", Authority::Specification), ("refpages", Authority::ReferencePages)];

#[derive(Debug, Default)]
pub struct Settings {
    pub level: Level,
    pub on_error: OnError,
    /// The least finding at which [`OnError::Trap`] stops.
    pub traps_on: Weight,
    pub authority: Authority,
    pub reports: Vec<PathBuf>,
    /// `glvet run` prints the findings and the summary, so the process need not.
    pub under_run: bool,
    pub measures_needs: bool,
    pub frame_folder: Option<PathBuf>,
    pub frame_number: Option<u64>,
    has_page: bool,
    pub suppressions: Suppressions,
    pub profile: Option<Profile>,
    enabled: Vec<&'static str>,
    disabled: Vec<&'static str>,
}

impl Settings {
    /// Also gives one message for each thing that is wrong. Relative paths start at `directory`.
    pub fn read(variable: impl Fn(&str) -> Option<OsString>, directory: &Path) -> (Self, Vec<String>) {
        let mut reader = Reader { variable: &variable, problems: Vec::new() };
        let path = |name| variable(name).filter(|value| !value.is_empty()).map(|value| directory.join(value));
        let run_reports = variable(RUN_REPORTS).unwrap_or_default();
        let of_runs = run_reports.as_bytes().split(|&byte| byte == b'\n').filter(|line| !line.is_empty());
        let mut settings = Self {
            level: reader.choice(LEVEL, &LEVEL_VALUES),
            on_error: reader.choice(ON_ERROR, &ON_ERROR_VALUES),
            traps_on: reader.choice(RUN_FAIL_ON, &FAIL_ON_VALUES),
            authority: reader.choice(RULES, &RULES_VALUES),
            reports: path(REPORT).into_iter().chain(of_runs.map(|line| OsStr::from_bytes(line).into())).collect(),
            under_run: !run_reports.is_empty(),
            measures_needs: reader.text(RUN_NEEDS).is_some(),
            frame_folder: path(RUN_FRAMES),
            frame_number: reader.text(RUN_FRAME_NUMBER).and_then(|number| number.parse().ok()),
            has_page: reader.text(RUN_PICTURES).is_some(),
            suppressions: Suppressions::default(),
            profile: None,
            disabled: reader.families(DISABLE),
            enabled: reader.families(ENABLE),
        };
        for path in suppression_files(&variable(SUPPRESS).unwrap_or_default(), directory) {
            let (suppressions, errors) = Suppressions::read(&path);
            settings.suppressions.append(suppressions);
            reader.problems.extend(errors.iter().map(|error| format!("{SUPPRESS}: {error}")));
        }
        if let Some(name) = variable(PROFILE).filter(|name| !name.is_empty()) {
            let loaded = Profile::load(Path::new(&name), directory);
            settings.profile = loaded.map_err(|error| reader.problems.push(format!("{PROFILE}: {error}"))).ok();
        }
        (settings, reader.problems)
    }

    pub fn wants_pictures(&self) -> bool {
        self.has_page
            || (!self.reports.is_empty() && (self.level >= Level::Thorough || self.enabled.contains(&"empty-draw")))
    }

    /// A family that is enabled by name has all its rules, whatever the level.
    pub fn checks(&self, rule: &Rule) -> bool {
        let is_in = |families: &[&str]| families.iter().any(|family| *family == rule.family());
        (rule.level <= self.level || is_in(&self.enabled)) && !is_in(&self.disabled)
    }
}

/// The files that `GLVET_SUPPRESS` names: one, or several with colons or line ends between them.
pub fn suppression_files(value: &OsStr, directory: &Path) -> Vec<PathBuf> {
    let is_list = |line: &&[u8]| !directory.join(OsStr::from_bytes(line)).exists();
    let lines = value.as_bytes().split(|&byte| byte == b'\n');
    let paths =
        lines.flat_map(|line| if is_list(&line) { line.split(|&byte| byte == b':').collect() } else { vec![line] });
    paths.filter(|path| !path.is_empty()).map(|path| directory.join(OsStr::from_bytes(path))).collect()
}

struct Reader<'a> {
    variable: &'a dyn Fn(&str) -> Option<OsString>,
    problems: Vec<String>,
}

impl Reader<'_> {
    fn text(&self, name: &str) -> Option<String> {
        let value = text::from_bytes((self.variable)(name)?.as_encoded_bytes());
        Some(value.trim().to_owned()).filter(|value| !value.is_empty())
    }

    /// The first of `values` is the default.
    fn choice<T: Copy>(&mut self, name: &str, values: &[(&str, T)]) -> T {
        let (default_name, default) = values[0];
        let Some(given) = self.text(name) else { return default };
        values.iter().find(|(word, _)| word.eq_ignore_ascii_case(&given)).map(|(_, value)| *value).unwrap_or_else(
            || {
                let (given, accepted) = (text::excerpt(&given), text::either(values.iter().map(|(word, _)| word)));
                self.problems
                    .push(format!("{name} is \"{given}\", but must be {accepted}; the default is {default_name}"));
                default
            },
        )
    }

    fn families(&mut self, name: &str) -> Vec<&'static str> {
        let list = self.text(name).unwrap_or_default();
        let mut families = Vec::new();
        for word in list.split([',', ' ']).filter(|word| !word.is_empty()) {
            match rules::families().find(|family| *family == word) {
                Some(family) => families.push(family),
                None => {
                    let hint = Some(text::suggestion(word, rules::families())).filter(|hint| !hint.is_empty());
                    let hint = hint.unwrap_or_else(|| format!(" {}", text::either(rules::families())));
                    let word = text::excerpt(word);
                    self.problems.push(format!("{name} names \"{word}\", which is not one of the families{hint}"));
                }
            }
        }
        families
    }
}

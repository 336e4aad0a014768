//! The layer's settings for `glvet run`, from the flags or else from the environment.

use crate::arguments::Run;
use anyhow::{Context, Result, bail, ensure};
use glvet_core::profile::Profile;
use glvet_core::settings::{self, Settings};
use std::collections::BTreeMap;
use std::env::var_os;
use std::ffi::{OsStr, OsString};
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};

/// Paths are absolute, since children may start in other folders.
#[derive(Default)]
pub struct Variables {
    pub values: BTreeMap<&'static str, OsString>,
    /// For each variable that a flag has set, that flag.
    flags: BTreeMap<&'static str, &'static str>,
    /// The files that the settings name, each with its variable.
    files: Vec<(&'static str, PathBuf)>,
}

impl Variables {
    pub fn of(run: &Run) -> Result<Self> {
        let mut variables = Self::default();
        let joined = |families: &[String]| (!families.is_empty()).then(|| families.join(","));
        for (name, flag, word) in [
            (settings::LEVEL, "--level", run.level.clone()),
            (settings::ON_ERROR, "--on-error", run.on_error.clone()),
            (settings::RULES, "--rules", run.rules.clone()),
            (settings::DISABLE, "--disable", joined(&run.disable)),
            (settings::ENABLE, "--enable", joined(&run.enable)),
        ] {
            if let Some(word) = word {
                variables.flags.insert(name, flag);
                variables.values.insert(name, word.into());
            }
        }
        variables.add_path(settings::REPORT, "--report", run.report.as_deref())?;
        variables.add_path(settings::PROFILE, "--profile", run.profile.as_deref())?;
        variables.add_suppressions(&run.suppress)?;
        Ok(variables)
    }

    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.iter().map(|(_, path)| path)
    }

    /// The settings as each process will read them, or all that is wrong with them.
    pub fn check(&self) -> Result<Settings> {
        for (name, path) in self.files.iter().filter(|(name, _)| *name != settings::REPORT) {
            let is_pipe = path.metadata().is_ok_and(|file| file.file_type().is_fifo());
            let origin = self.origin(name);
            ensure!(!is_pipe, "{origin}: {} is a pipe, but each process must be able to read it", path.display());
        }
        let variable = |name: &str| self.values.get(name).cloned().or_else(|| var_os(name));
        let (settings, problems) = Settings::read(variable, Path::new("."));
        if !problems.is_empty() {
            bail!(problems.iter().map(|problem| self.in_users_terms(problem)).collect::<Vec<_>>().join("\n"));
        }
        if let Some(path) = self.values.get(settings::REPORT) {
            let opened = std::fs::File::options().append(true).create(true).open(path);
            let origin = self.origin(settings::REPORT);
            opened.with_context(|| format!("{origin}: cannot write the report {}", path.display()))?;
        }
        Ok(settings)
    }

    fn add_path(&mut self, name: &'static str, flag: &'static str, given: Option<&Path>) -> Result<()> {
        let mut path = match (given, var_os(name)) {
            (Some(path), _) => {
                self.flags.insert(name, flag);
                path.to_owned()
            }
            (None, Some(inherited)) if !inherited.is_empty() => inherited.into(),
            _ => return Ok(()),
        };
        ensure!(
            path != Path::new("-"),
            "{}: each process must be able to open it, so it cannot be -",
            self.origin(name)
        );
        let is_profile_name = name == settings::PROFILE
            && (!path.exists() || Profile::built_in_names().any(|name| path == Path::new(name)));
        if !is_profile_name {
            path = std::path::absolute(path)?;
            self.files.push((name, path.clone()));
        }
        self.values.insert(name, path.into());
        Ok(())
    }

    fn add_suppressions(&mut self, given: &[PathBuf]) -> Result<()> {
        let paths = if given.is_empty() {
            settings::suppression_files(&var_os(settings::SUPPRESS).unwrap_or_default(), Path::new(""))
        } else {
            self.flags.insert(settings::SUPPRESS, "--suppress");
            given.to_vec()
        };
        let mut lines = Vec::new();
        for path in paths {
            let path = std::path::absolute(path)?;
            let has_line_end = path.as_os_str().as_encoded_bytes().contains(&b'\n');
            ensure!(!has_line_end, "{}: the path {path:?} has a line end in it", self.origin(settings::SUPPRESS));
            // A file that is read twice would silence twice as much as its `sites=` allow.
            if !lines.contains(&path.as_os_str().to_owned()) {
                lines.push(path.as_os_str().to_owned());
                self.files.push((settings::SUPPRESS, path));
            }
        }
        if !lines.is_empty() {
            self.values.insert(settings::SUPPRESS, lines.join(OsStr::new("\n")));
        }
        Ok(())
    }

    /// The flag or the variable, whichever the user gave.
    fn origin(&self, name: &'static str) -> &'static str {
        self.flags.get(name).unwrap_or(&name)
    }

    /// Each problem of the settings starts with its variable's name.
    fn in_users_terms(&self, problem: &str) -> String {
        for (name, flag) in &self.flags {
            if let Some(rest) = problem.strip_prefix(name) {
                return format!("{flag}{rest}");
            }
        }
        problem.into()
    }
}

//! Profiles: descriptions of a weaker device, for the live driver to be made to resemble.
//! docs/profiles.md describes the files.

mod glxinfo;
pub mod limits;
mod simulation;
mod toml_file;

pub use simulation::Simulation;

use crate::gl::{Api, Version};
use crate::text::{self, FileError};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

macro_rules! built_in {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../profiles/", $name, ".toml")))),*] };
}

static BUILT_IN: [(&str, &str); 7] =
    built_in!("gl-3.3-core", "gl-4.1-core", "gl-4.6-core", "es-2.0", "es-3.0", "es-3.1", "es-3.2");

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Profile {
    /// As the user gave it.
    pub name: String,
    pub description: String,
    /// What holds for a context of any kind that has no section.
    pub common: Section,
    pub sections: BTreeMap<Api, Section>,
}

/// What is left out stays as the driver has it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Section {
    pub version: Option<Version>,
    pub extensions: Option<BTreeSet<String>>,
    /// What to take from the driver's list, where `extensions` is not given.
    pub removed_extensions: BTreeSet<String>,
    pub limits: BTreeMap<u32, Vec<f64>>,
    /// The sample counts of single formats, highest first.
    pub samples: BTreeMap<u32, Vec<i32>>,
}

impl Profile {
    pub fn built_in_names() -> impl Iterator<Item = &'static str> {
        BUILT_IN.iter().map(|(name, _)| *name)
    }

    /// `name` is a built-in one, or a path from `directory`.
    pub fn load(name: &Path, directory: &Path) -> Result<Self, FileError> {
        let profile = Self::load_extending(name, directory, &[])?;
        Ok(Self { name: text::from_path(name), ..profile })
    }

    /// `children` are the files that are waiting for this one.
    fn load_extending(name: &Path, directory: &Path, children: &[PathBuf]) -> Result<Self, FileError> {
        const MAX_DEPTH: usize = 16;
        let error = |cause| FileError { file: text::from_path(name), line: None, cause };
        if let Some((name, content)) = BUILT_IN.iter().find(|(built_in, _)| name == Path::new(built_in)) {
            return Self::parse(name, content, &|parent| Self::load_extending(Path::new(parent), directory, children));
        }
        let path = directory.join(name);
        if !path.exists() {
            let (given, names) =
                (text::from_path(Path::new(name.file_name().unwrap_or_default())), Self::built_in_names);
            let hint = Some(text::suggestion(&given, names())).filter(|hint| !hint.is_empty());
            let hint = hint.unwrap_or_else(|| format!(" ({})", text::either(names())));
            return Err(error(format!("there is no such file, and no such built-in profile{hint}")));
        }
        let identity = path.canonicalize().unwrap_or_else(|_| path.clone());
        if children.contains(&identity) {
            return Err(error("the profiles extend each other in a circle".into()));
        }
        if children.len() == MAX_DEPTH {
            return Err(error(format!("more than {MAX_DEPTH} profiles extend one another")));
        }
        let (content, children) = (text::read_file(&path)?, [children, &[identity]].concat());
        let folder = path.parent().unwrap_or(directory);
        Self::parse(&text::from_path(&path), &content, &|parent| {
            Self::load_extending(Path::new(parent), folder, &children)
        })
    }

    /// `content` is TOML or the output of `glxinfo -l`. `parent` loads the profile that it extends.
    pub fn parse(
        file: &str,
        content: &str,
        parent: &dyn Fn(&str) -> Result<Self, FileError>,
    ) -> Result<Self, FileError> {
        if glxinfo::is_output(content) {
            glxinfo::parse(file, content)
        } else {
            toml_file::parse(file, content, parent)
        }
    }

    /// The section for a context, with the limits that it omits taken from the others. Core and
    /// compatibility stand in for each other; `false` means that the profile has only the other API.
    pub fn section_for(&self, api: Api) -> (Section, bool) {
        let mut nearest_first: Vec<_> = self.sections.iter().collect();
        nearest_first.sort_by_key(|(other, _)| (**other != api, (**other == Api::Es) != (api == Api::Es)));
        let own = nearest_first.first().filter(|(other, _)| (**other == Api::Es) == (api == Api::Es));
        let mut section = own.map_or(&self.common, |(_, section)| section).clone();
        for (limit, values) in nearest_first.iter().flat_map(|(_, other)| &other.limits) {
            section.limits.entry(*limit).or_insert_with(|| values.clone());
        }
        (section, own.is_some() || self.sections.is_empty())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_built_in_profile_reads_back_from_its_own_text() {
        for name in Profile::built_in_names() {
            let profile = Profile::load(Path::new(name), Path::new("/")).unwrap();
            assert!(profile.sections.values().all(|section| name.contains(&section.version.unwrap().to_string())));
            let again = Profile::parse(name, &profile.to_toml(), &|_| unreachable!()).unwrap();
            assert_eq!(again.sections, profile.sections);
        }
    }
}

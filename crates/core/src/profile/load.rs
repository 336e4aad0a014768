//! Finding a profile by name or path, with those that it extends.

use super::{Profile, paste, toml_file};
use crate::text::{self, FileError};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

macro_rules! built_in {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../profiles/", $name, ".toml")))),*] };
}

static BUILT_IN: [(&str, &str); 7] =
    built_in!("gl-3.3-core", "gl-4.1-core", "gl-4.6-core", "es-2.0", "es-3.0", "es-3.1", "es-3.2");

impl Profile {
    pub fn built_in_names() -> impl Iterator<Item = &'static str> {
        BUILT_IN.iter().map(|(name, _)| *name)
    }

    pub fn built_in() -> impl Iterator<Item = Self> {
        Self::built_in_names().flat_map(|name| Self::load(Path::new(name), Path::new("")))
    }

    /// Whether a built-in profile lists this extension, as they do those that became part of a version.
    pub(super) fn is_part_of_a_version(extension: &str) -> bool {
        static LISTED: LazyLock<BTreeSet<String>> = LazyLock::new(|| {
            let sections = Profile::built_in().flat_map(|profile| profile.sections.into_values());
            sections.flat_map(|section| section.extensions).flatten().collect()
        });
        LISTED.contains(extension)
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

    /// `content` is TOML, or what someone has pasted. `parent` loads the profile that it extends.
    pub fn parse(
        file: &str,
        content: &str,
        parent: &dyn Fn(&str) -> Result<Self, FileError>,
    ) -> Result<Self, FileError> {
        let pasted = (!toml_file::is_meant(content)).then(|| paste::parse(file, content)).flatten();
        pasted.unwrap_or_else(|| {
            if content.trim().is_empty() || toml_file::looks_like_toml(content) {
                return toml_file::parse(file, content, parent);
            }
            let cause = "no line has a version of OpenGL, a limit or a whole list of extensions; \
                the output of `glxinfo -l` has them all, and a line such as `OpenGL version: 3.3` is enough";
            Err(FileError { file: file.into(), line: None, cause: cause.into() })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_listed_extensions_are_part_of_a_version() {
        assert!(Profile::is_part_of_a_version("GL_ARB_sync") && Profile::is_part_of_a_version("GL_ARB_gl_spirv"));
        assert!(
            !Profile::is_part_of_a_version("GL_ARB_sparse_texture") && !Profile::is_part_of_a_version("gl-3.3-core")
        );
    }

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

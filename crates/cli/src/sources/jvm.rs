//! Finding the source of a Java frame. A class file names its source file, but not the folder.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

const EXTENSIONS: [&str; 4] = ["java", "kt", "scala", "groovy"];
/// The root may be a home folder.
const MAX_VISITED: usize = 200_000;

fn is_source(file: &Path) -> bool {
    file.extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension == *known))
}

/// How the path of a frame's file must end: com/example/Game.java for com.example.Game.draw.
pub fn ending(file: &str, function: Option<&str>) -> Option<PathBuf> {
    if file.starts_with('/') || !is_source(Path::new(file)) {
        return None;
    }
    if file.contains('/') {
        return Some(file.into());
    }
    let mut package: Vec<_> = function.unwrap_or_default().split('.').collect();
    package.truncate(package.len().saturating_sub(2));
    Some(package.into_iter().chain([file]).collect())
}

/// The source files under a root, relative to it, by their names.
pub struct Index(HashMap<OsString, Vec<PathBuf>>);

impl Index {
    pub fn of(root: &Path) -> Self {
        let mut files: HashMap<_, Vec<_>> = HashMap::new();
        let (mut folders, mut visited) = (vec![PathBuf::new()], 0);
        while let Some(folder) = folders.pop().filter(|_| visited < MAX_VISITED) {
            let Ok(entries) = root.join(&folder).read_dir() else { continue };
            for entry in entries.flatten() {
                visited += 1;
                let name = entry.file_name();
                let is_hidden = name.as_encoded_bytes().starts_with(b".");
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) && !is_hidden {
                    folders.push(folder.join(name));
                } else if is_source(Path::new(&name)) {
                    files.entry(name.clone()).or_default().push(folder.join(name));
                }
            }
        }
        Self(files)
    }

    /// Of several files, none is chosen: a wrong line of source is worse than none.
    pub fn only_file_with(&self, ending: &Path) -> Option<PathBuf> {
        let mut matching = self.0.get(ending.file_name()?)?.iter().filter(|path| path.ends_with(ending));
        let first = matching.next()?;
        matching.next().is_none().then(|| first.clone())
    }
}

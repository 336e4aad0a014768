//! What glvet knows of an extension.

use super::tables::EXTENSIONS;
use std::sync::LazyLock;

/// Whether the rules were written with it in mind. Any other might make a call valid that they refuse.
pub fn is_accounted_for(extension: &str) -> bool {
    static NAMES: LazyLock<Vec<&str>> = LazyLock::new(|| {
        let lines = include_str!("../../accounted-extensions.txt").lines().filter(|line| !line.starts_with('#'));
        let mut names: Vec<_> = lines.flat_map(str::split_whitespace).collect();
        names.sort();
        names
    });
    // NVIDIA lists one of WGL's too.
    extension.strip_prefix("GL_").is_none_or(|name| NAMES.binary_search(&name).is_ok())
}

/// Whether glvet knows all the commands that it offers.
pub fn is_registered(extension: &str) -> bool {
    EXTENSIONS.binary_search_by(|name| name.get().cmp(extension)).is_ok() || is_accounted_for(extension)
}

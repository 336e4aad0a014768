//! What glvet knows of an extension.

use super::tables::EXTENSIONS;
use std::sync::LazyLock;

/// Without their `GL_`.
static ACCOUNTED: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let lines = include_str!("../../accounted-extensions.txt").lines().filter(|line| !line.starts_with('#'));
    let mut names: Vec<_> = lines.flat_map(str::split_whitespace).collect();
    names.sort();
    names
});

/// The known extension that a slip or two of the hand would turn into this name.
pub fn near(name: &str) -> Option<String> {
    let wrong = name.strip_prefix("GL_").unwrap_or(name).to_lowercase();
    let known = EXTENSIONS.iter().filter_map(|known| known.get().strip_prefix("GL_")).chain(ACCOUNTED.iter().copied());
    let similar = known.filter(|known| known.len().abs_diff(wrong.len()) <= 2);
    let scored = similar.map(|known| (strsim::osa_distance(&wrong, &known.to_lowercase()), known));
    scored.min().filter(|(distance, _)| *distance <= 2).map(|(_, known)| format!("GL_{known}"))
}

/// Whether the rules were written with it in mind. Any other might make a call valid that they refuse.
pub fn is_accounted_for(extension: &str) -> bool {
    // NVIDIA lists one of WGL's too.
    extension.strip_prefix("GL_").is_none_or(|name| ACCOUNTED.binary_search(&name).is_ok())
}

/// Whether glvet knows all the commands that it offers.
pub fn is_registered(extension: &str) -> bool {
    EXTENSIONS.binary_search_by(|name| name.get().cmp(extension)).is_ok() || is_accounted_for(extension)
}

//! What glvet knows of an extension.

use super::tables::EXTENSIONS;
use std::sync::LazyLock;

fn registered() -> impl Iterator<Item = &'static str> {
    EXTENSIONS.iter().map(|name| name.get())
}

/// Without their `GL_`.
static MODELLED: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let lines = include_str!("../../extensions/modelled.txt").lines().filter(|line| !line.starts_with('#'));
    let mut names: Vec<_> = lines.flat_map(str::split_whitespace).collect();
    names.sort();
    names
});

/// The known extension that a slip or two of the hand would turn into this name.
pub fn near(name: &str) -> Option<String> {
    let wrong = name.strip_prefix("GL_").unwrap_or(name).to_lowercase();
    let known = registered().filter_map(|known| known.strip_prefix("GL_"));
    let similar = known.filter(|known| known.len().abs_diff(wrong.len()) <= 2);
    let scored = similar.map(|known| (strsim::osa_distance(&wrong, &known.to_lowercase()), known));
    scored.min().filter(|(distance, _)| *distance <= 2).map(|(_, known)| format!("GL_{known}"))
}

/// Whether the rules know what its enums allow.
pub fn is_modelled(extension: &str) -> bool {
    extension.strip_prefix("GL_").is_some_and(|name| MODELLED.binary_search(&name).is_ok())
}

/// Whether glvet knows its commands and enums.
pub fn is_registered(extension: &str) -> bool {
    EXTENSIONS.binary_search_by(|name| name.get().cmp(extension)).is_ok()
}

/// Whether it is no known name, but one with its end cut off.
pub fn is_start_of_a_name(word: &str) -> bool {
    let next = EXTENSIONS.get(EXTENSIONS.partition_point(|name| name.get() < word));
    next.is_some_and(|name| name.get() != word && name.get().starts_with(word))
}

/// Whether it is one of GL's that glvet has not heard of. NVIDIA lists one of WGL's too.
pub fn is_newer(extension: &str) -> bool {
    extension.starts_with("GL_") && !is_registered(extension)
}

/// The extensions that a driver which lists this one may have too, without listing them.
pub fn implied_by(extension: &str) -> Vec<&'static str> {
    match extension {
        "GL_NV_gpu_program4" => vec![
            "GL_NV_fragment_program4",
            "GL_NV_geometry_program4",
            "GL_NV_parameter_buffer_object",
            "GL_NV_vertex_program4",
        ],
        "GL_NV_gpu_program5" => vec!["GL_NV_shader_buffer_store", "GL_NV_tessellation_program5"],
        "GL_NV_gpu_shader5" => vec!["GL_NV_shader_buffer_store"],
        "GL_NV_blend_equation_advanced_coherent" => vec!["GL_NV_blend_equation_advanced"],
        // A new extension is often an old one that more vendors have taken up, with the same enums. So
        // EXT_mesh_shader came from NV_mesh_shader.
        _ if is_newer(extension) => registered().filter(|known| topic(known) == topic(extension)).collect(),
        _ => Vec::new(),
    }
}

/// The name without `GL_` and the vendor.
fn topic(extension: &str) -> Option<&str> {
    extension.splitn(3, '_').nth(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_modelled_extension_is_registered() {
        let unknown: Vec<_> = MODELLED.iter().filter(|name| !is_registered(&format!("GL_{name}"))).collect();
        assert_eq!(unknown, [&""; 0]);
    }
}

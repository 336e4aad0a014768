//! Which of GL's queries are limits, and in which direction each is tighter.

use crate::gl::Enum;
use crate::gl::enums::*;
use std::collections::HashMap;
use std::sync::LazyLock;

/// Every spelling of every limit.
pub fn names() -> impl Iterator<Item = (&'static str, u32)> {
    static NAMES: LazyLock<Vec<(&str, u32)>> = LazyLock::new(|| among_all_enums().collect());
    NAMES.iter().copied()
}

pub fn named(name: &str) -> Option<u32> {
    static BY_NAME: LazyLock<HashMap<&str, u32>> = LazyLock::new(|| names().collect());
    BY_NAME.get(name).copied()
}

/// A value's usual name need not be the one that marks it as a limit.
pub fn name_of(limit: u32) -> String {
    names().find(|(_, value)| *value == limit).map_or_else(|| Enum(limit).to_string(), |(name, _)| name.into())
}

/// With the index, for one that has several values.
pub fn name_at(limit: u32, index: usize) -> String {
    if value_count(limit) > 1 { format!("{}[{index}]", name_of(limit)) } else { name_of(limit) }
}

fn among_all_enums() -> impl Iterator<Item = (&'static str, u32)> {
    Enum::all().map(|(name, value)| (name, value.0)).filter(|(name, value)| {
        let is_bound = name.starts_with("GL_MAX_") || name.starts_with("GL_MIN_") || name.contains("_OFFSET_ALIGNMENT");
        // These look like limits, but are blend equations or state.
        (is_bound || is_range(*value)) && !matches!(*value, GL_MIN | GL_MAX | GL_MIN_SAMPLE_SHADING_VALUE)
    })
}

fn is_range(limit: u32) -> bool {
    const RANGES: [u32; 5] = [
        GL_ALIASED_LINE_WIDTH_RANGE,
        GL_ALIASED_POINT_SIZE_RANGE,
        GL_SMOOTH_LINE_WIDTH_RANGE,
        GL_SMOOTH_POINT_SIZE_RANGE,
        GL_VIEWPORT_BOUNDS_RANGE,
    ];
    RANGES.contains(&limit)
}

/// Whether its values are read one at a time, with `glGetIntegeri_v`.
pub fn is_indexed(limit: u32) -> bool {
    matches!(
        limit,
        GL_MAX_COMPUTE_WORK_GROUP_COUNT | GL_MAX_COMPUTE_WORK_GROUP_SIZE | GL_MAX_COMPUTE_VARIABLE_GROUP_SIZE_ARB
    )
}

pub fn value_count(limit: u32) -> usize {
    match limit {
        _ if is_indexed(limit) => 3,
        _ if is_range(limit) => 2,
        GL_MAX_VIEWPORT_DIMS => 2,
        _ => 1,
    }
}

/// Whether a smaller value at `index` lets a program do less.
fn is_upper_bound(limit: u32, index: usize) -> bool {
    let name = Enum(limit).name().unwrap_or_default();
    if is_range(limit) { index == 1 } else { name.starts_with("GL_MAX_") || limit == GL_MIN_MAP_BUFFER_ALIGNMENT }
}

/// The one of two values that lets a program do less.
pub fn tighter(limit: u32, index: usize, first: f64, second: f64) -> f64 {
    if is_upper_bound(limit, index) { first.min(second) } else { first.max(second) }
}

/// What is wrong with these values for the limit, if anything.
pub fn fault(limit: u32, values: &[f64]) -> Option<String> {
    let (name, count) = (Enum(limit), value_count(limit));
    if values.len() != count {
        return Some(format!("{name} takes {}, not {}", crate::text::counted(count as u64, "number"), values.len()));
    }
    let is_wrong = |value: &&f64| !value.is_finite() || (**value < 0.0 && is_upper_bound(limit, 0));
    values.iter().find(is_wrong).map(|value| format!("{name} cannot be {value}"))
}

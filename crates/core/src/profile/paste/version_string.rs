//! A driver's `GL_VERSION` string: how to know one without a label, and what it says of the device.

use crate::gl::{Api, Version};

/// What drivers put after the number.
const SIGNS: [&str; 12] = [
    "(Core Profile)",
    "(Compatibility Profile)",
    "Core Profile ",
    "Compatibility Profile",
    "Mesa ",
    "NVIDIA",
    "- Build ",
    "ATI-",
    "INTEL-",
    "Metal",
    "V@",
    "v1.r",
];

/// The string from its start to the end of the line.
pub fn find(line: &str) -> Option<&str> {
    let mut starts = line.match_indices(|c: char| c.is_ascii_digit()).map(|(at, _)| at);
    let start = starts.find(|&at| {
        let starts_word = !line[..at].ends_with(|c: char| c.is_alphanumeric() || matches!(c, '.' | '-' | '_'));
        starts_word && driver(&line[at..]).is_some_and(|rest| SIGNS.iter().any(|sign| starts_with(rest, sign)))
    })?;
    // Mesa writes the versions of these in the same way.
    let is_other =
        |word: &str| ["EGL", "GLX", "OpenCL", "Vulkan", "ES-CM"].iter().any(|api| word.eq_ignore_ascii_case(api));
    let mut label = line[..start].split([' ', '_', ':', '=']).filter(|word| !word.is_empty()).rev().take(3);
    (!label.any(is_other)).then(|| &line[line[..start].strip_suffix("OpenGL ES ").map_or(start, str::len)..])
}

fn starts_with(text: &str, sign: &str) -> bool {
    text.get(..sign.len()).is_some_and(|start| start.eq_ignore_ascii_case(sign))
}

/// What follows a number such as "4.6" or "4.6.0". A version of GLSL, such as "4.60", is none.
pub fn driver(text: &str) -> Option<&str> {
    let (number, rest) = text.split_once(' ').unwrap_or((text, ""));
    match number.as_bytes() {
        [b'1'..=b'4', b'.', b'0'..=b'9'] | [b'1'..=b'4', b'.', b'0'..=b'9', b'.', b'0'..=b'9', ..] => Some(rest),
        _ => None,
    }
}

/// The same without the profile, so that it is alike for all contexts of one machine.
pub fn driver_alone(text: &str) -> &str {
    let rest = driver(text.strip_prefix("OpenGL ES ").unwrap_or(text)).unwrap_or_default();
    ["(Core Profile)", "(Compatibility Profile)"].iter().find_map(|tag| rest.strip_prefix(tag)).unwrap_or(rest).trim()
}

/// Whether the string may only repeat the version that a program asked for. Mesa and macOS give the most that they have.
pub fn may_be_requested(api: Api, version: Version, text: &str) -> bool {
    /// NVIDIA's last drivers for devices that end at OpenGL 3.3.
    const LAST_FOR_3_3: u32 = 342;
    let rest = driver(text).filter(|_| api != Api::Es && (Version(3, 2)..Version(4, 6)).contains(&version));
    let Some(rest) = rest else { return false };
    match rest.strip_prefix("NVIDIA ").and_then(|release| release.split('.').next()?.parse::<u32>().ok()) {
        Some(release) => release > LAST_FOR_3_3 || version != Version(3, 3),
        None => rest.starts_with("Core Profile ") || (rest.starts_with("- Build ") && version <= Version(3, 3)),
    }
}

/// Whether this is where the driver's contexts ended unless they had the core profile, whatever the device.
pub fn is_legacy_ceiling(version: Version, text: &str) -> bool {
    let rest = driver(text).unwrap_or_default();
    match version {
        Version(3, 0 | 1) => starts_with(rest, "Mesa"),
        Version(2, 1) => ["ATI-", "INTEL-", "NVIDIA-", "Metal"].iter().any(|sign| rest.starts_with(sign)),
        _ => false,
    }
}

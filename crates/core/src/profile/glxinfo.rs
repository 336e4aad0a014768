//! The output of `glxinfo -l` as a profile, with whatever a bug report has put around it.

use super::{Profile, Section, limits};
use crate::gl::{Api, Version};
use crate::text::{self, FileError};
use std::collections::HashMap;

/// Without the marks of quotations and code.
fn bare(line: &str) -> &str {
    line.trim_matches(|c: char| c.is_whitespace() || matches!(c, '>' | '`'))
}

/// For "OpenGL core profile version string: 4.5": core, "version string" and "4.5".
fn heading(line: &str) -> Option<(Api, &str, &str)> {
    let (label, value) = bare(line).strip_prefix("OpenGL ")?.split_once(':')?;
    let (api, topic) = [("core profile ", Api::Core), ("ES profile ", Api::Es), ("", Api::Compatibility)]
        .into_iter()
        .find_map(|(prefix, api)| Some((api, label.strip_prefix(prefix)?)))?;
    Some((api, topic, value.trim()))
}

pub fn is_name(word: &str) -> bool {
    word.starts_with("GL_") && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

pub fn is_output(content: &str) -> bool {
    content
        .lines()
        .filter_map(heading)
        .any(|(_, topic, _)| matches!(topic, "version string" | "renderer string" | "limits"))
}

pub fn parse(file: &str, content: &str) -> Result<Profile, FileError> {
    let names: HashMap<_, _> = limits::names().collect();
    let (mut profile, mut current) = (Profile::default(), None);
    for (line, number) in content.lines().zip(1..) {
        let error = |cause| FileError { file: file.into(), line: Some(number), cause };
        if let Some((api, topic, value)) = heading(line) {
            current = Some((api, topic));
            match topic {
                "renderer string" => profile.description = value.into(),
                "version string" => {
                    let unreadable = || error(format!("\"{}\" is not a version", text::excerpt(value)));
                    profile.sections.entry(api).or_default().version =
                        Some(Version::parse(value).ok_or_else(unreadable)?);
                }
                _ => {}
            }
        }
        match current {
            Some((api, "extensions")) => add_extensions(profile.sections.entry(api).or_default(), bare(line)),
            Some((api, "limits")) => {
                add_limit(profile.sections.entry(api).or_default(), &names, bare(line)).map_err(error)?
            }
            _ => {}
        }
    }
    if profile.sections.values().all(|section| section.limits.is_empty()) {
        let cause = "this is glxinfo's output without limits; run `glxinfo -l` to get them".into();
        return Err(FileError { file: file.into(), line: None, cause });
    }
    Ok(profile)
}

fn add_extensions(section: &mut Section, line: &str) {
    let words = || line.split([',', ' ', '\t']).filter(|word| !word.is_empty());
    if words().next().is_some() && words().all(|word| is_name(word) || word.starts_with("WGL_")) {
        section.extensions.get_or_insert_default().extend(words().filter(|word| is_name(word)).map(String::from));
    }
}

/// glxinfo also prints what is no limit, and newer ones print limits that glvet does not know.
fn add_limit(section: &mut Section, names: &HashMap<&str, u32>, line: &str) -> Result<(), String> {
    let Some((name, values)) = line.split_once('=').map(|(name, values)| (name.trim(), values.trim())) else {
        return Ok(());
    };
    // Those of assembly programs come once for each stage, and have a query of their own.
    let is_for_assembly = name.starts_with("GL_MAX_PROGRAM_") && name.ends_with("_ARB") && !name.contains("GATHER");
    let Some(&limit) = names.get(name).filter(|_| !is_for_assembly) else { return Ok(()) };
    let parsed: Result<Vec<f64>, _> = values.split(',').map(|value| value.trim().parse()).collect();
    let values = parsed.map_err(|_| format!("{name} is \"{}\", which is not a number", text::excerpt(values)))?;
    // glxinfo prints a limit above 2^31 as a negative number.
    if limits::fault(limit, &values).is_none() {
        section.limits.insert(limit, values);
    }
    Ok(())
}

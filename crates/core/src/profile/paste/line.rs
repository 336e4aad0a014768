//! What one line of a bug report says of a device.

use super::version_string;
use crate::gl::{Api, Version};
use crate::profile::limits;
use crate::text;

pub enum Line<'a> {
    Version(Reading),
    Renderer(&'a str),
    /// A renderer or a version of GLSL, under a label that does not say of what.
    Neighbour,
    /// A heading, with any names that follow it.
    Extensions(Option<Api>, &'a str),
    Limits(Api),
    Limit(u32, Result<Vec<f64>, String>),
    /// One of the ways to a device that `eglinfo` lists.
    Platform(&'a str),
    Other,
}

pub struct Reading {
    pub api: Api,
    pub version: Result<Version, String>,
    /// The driver's whole string.
    pub text: String,
    pub label: Label,
    /// It is the most that the device has, as `glxinfo` and `eglinfo` find it, and not that of some context.
    pub is_highest: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Label {
    Firm,
    /// People also type this form for other things.
    Loose,
    /// "Version" alone, which is OpenGL's only beside a [`Line::Neighbour`].
    Bare,
}

/// Without a terminal's colours or Markdown's marks, and without a remark that points at the line.
pub fn plain(line: &str) -> String {
    let line = without_colours(line);
    let line = line.replace("&gt;", ">").replace("&lt;", "<").replace("&nbsp;", " ").replace(['*', '`', '\\'], "");
    let end = ["<-", "<<", "<=", "\u{2190}"].iter().filter_map(|arrow| line.find(arrow)).min().unwrap_or(line.len());
    let words: Vec<_> = line[..end].split_whitespace().collect();
    words.join(" ").trim_start_matches(['>', ' ']).trim_matches('_').to_owned()
}

/// Such as those of `grep --color`. Some logs spell the escape character out.
fn without_colours(line: &str) -> String {
    let line = line.replace("^[[", "\x1b[").replace("\u{241b}[", "\x1b[");
    let mut parts = line.split("\x1b[");
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let past_numbers = part.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        plain += past_numbers.strip_prefix(|c: char| c.is_ascii_alphabetic()).unwrap_or(part);
    }
    plain
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// What follows each place where a word starts with `start`, with what precedes it.
fn places<'a>(line: &'a str, start: &str) -> impl Iterator<Item = (&'a str, &'a str)> {
    let parts = line.match_indices(start).map(move |(at, found)| (&line[..at], &line[at + found.len()..]));
    parts.filter(|(before, _)| !before.ends_with(is_in_word))
}

/// What follows these words, in any case.
fn past<'a>(text: &'a str, words: &str) -> Option<&'a str> {
    let (start, rest) = text.trim_start().split_at_checked(words.len())?;
    (start.eq_ignore_ascii_case(words) && !rest.starts_with(is_in_word)).then_some(rest)
}

/// What follows a label, if a separator or a number shows that it is one.
fn value_after(label_end: &str) -> Option<&str> {
    let rest = label_end.trim_start_matches([' ', '"']);
    let starts_with_number = || rest.starts_with(|c: char| c.is_ascii_digit()).then_some(rest);
    rest.strip_prefix([':', '=', '|']).or_else(starts_with_number).map(|value| value.trim_matches([' ', '"', '\'']))
}

pub fn read(line: &str) -> Line<'_> {
    let of_opengl = places(line, "OpenGL").find_map(|(_, rest)| labelled(rest));
    let of_gl = || places(line, "GL_").find_map(|(before, _)| named(&line[before.len()..]));
    of_opengl.or_else(of_gl).or_else(|| loose(line)).or_else(|| unlabelled(line)).unwrap_or(Line::Other)
}

/// Such as " core profile version string: 4.5".
fn labelled(rest: &str) -> Option<Line<'_>> {
    let kinds = [
        ("core profile", Api::Core),
        ("compatibility profile", Api::Compatibility),
        ("ES profile", Api::Es),
        ("ES", Api::Es),
    ];
    let named = kinds.into_iter().find_map(|(words, api)| Some((Some(api), past(rest, words)?)));
    let (api, rest) = named.unwrap_or((None, rest));
    let value = |topic| value_after(past(rest, topic)?);
    if let Some(text) = value("version string") {
        return version(api, text, Label::Firm, true);
    }
    if let Some(text) = value("version") {
        return version(api, text, if api.is_some() { Label::Firm } else { Label::Loose }, api.is_some());
    }
    // As inxi has it.
    if let Some(text) = value("v") {
        return version(api, text, Label::Loose, true);
    }
    let api = api.unwrap_or(Api::Compatibility);
    // Newer versions of eglinfo count the extensions.
    let extensions =
        || value("extensions").or_else(|| past(rest, "extensions")?.split_once("):").map(|(_, names)| names));
    let renderer = value("renderer string").or_else(|| value("renderer")).map(Line::Renderer);
    renderer
        .or_else(|| extensions().map(|names| Line::Extensions(Some(api), names)))
        .or_else(|| value("limits").map(|_| Line::Limits(api)))
}

/// Such as "GL_MAX_SAMPLES = 4".
fn named(text: &str) -> Option<Line<'_>> {
    let (name, rest) = text.split_at(text.find(|c| !is_in_word(c)).unwrap_or(text.len()));
    // A table that is copied from a browser has only a tab between a label and its value.
    let in_table = || match name {
        "GL_VERSION" => Some(rest.trim()).filter(|value| value.starts_with("OpenGL ES")),
        "GL_EXTENSIONS" => {
            Some(rest.trim()).filter(|value| value.split(' ').all(|word| word.contains("GL_")) && value.contains(' '))
        }
        _ => None,
    };
    let value = value_after(past(rest, "is").filter(|_| name.starts_with("GL_M")).unwrap_or(rest)).or_else(in_table)?;
    // Those of assembly programs come once for each stage, and have a query of their own.
    let is_for_assembly = name.starts_with("GL_MAX_PROGRAM_") && name.ends_with("_ARB") && !name.contains("GATHER");
    match name {
        "GL_VERSION" => version(None, value, Label::Firm, false),
        "GL_RENDERER" => Some(Line::Renderer(value)),
        "GL_EXTENSIONS" => Some(Line::Extensions(None, value)),
        _ if is_for_assembly => None,
        _ => limits::named(name).map(|limit| Line::Limit(limit, numbers(name, limit, value))),
    }
}

fn loose(line: &str) -> Option<Line<'_>> {
    let maximums = [("Max core", Api::Core), ("Max compat", Api::Compatibility), ("Max GLES[23]", Api::Es)];
    for (start, api) in maximums {
        if let Some(text) = places(line, start).find_map(|(_, rest)| value_after(past(rest, "profile version")?)) {
            return (text != "0.0").then(|| version(Some(api), text, Label::Loose, true))?;
        }
    }
    if let Some(name) = line.strip_suffix(" platform:") {
        return Some(Line::Platform(name.rsplit(' ').next()?));
    }
    if let Some((_, number)) = places(line, "Device #").next().filter(|_| line.ends_with(':')) {
        return Some(Line::Platform(number));
    }
    // Not the version of something else, such as "driver version=22.0".
    let is_of_gl = |before: &str| {
        let word = before.split_whitespace().last().unwrap_or_default();
        matches!(word, "GL" | "GLES" | "gl" | "opengl")
            || !word.bytes().all(|byte| byte.is_ascii_alphabetic())
            || word.is_empty()
    };
    let assigned = |key| {
        places(line, key)
            .filter(|(before, _)| is_of_gl(before))
            .find_map(|(_, rest)| rest.trim_start().strip_prefix('='))
    };
    let of_es = line.contains("GLES version").then_some(Api::Es);
    let text = assigned("version").or_else(|| places(line, "GL version").find_map(|(_, rest)| value_after(rest)));
    text.and_then(|text| version(of_es, text.trim_matches([' ', '"']), Label::Loose, false))
}

/// The lines of programs that have labels of their own.
fn unlabelled(line: &str) -> Option<Line<'_>> {
    if let Some(text) = version_string::find(line) {
        return version(None, text.trim_end_matches([',', '"', '|', ' ']), Label::Loose, false);
    }
    let lowered = line.to_ascii_lowercase();
    let value = |label| {
        let is_alone = |before: &str| {
            let word = before.split_whitespace().last().unwrap_or_default();
            matches!(word, "" | "gl" | "opengl" | "context" | "driver") || !word.ends_with(char::is_alphanumeric)
        };
        let (_, rest) = places(&lowered, label).find(|(before, _)| is_alone(before))?;
        value_after(&line[line.len() - rest.len()..])
    };
    let is_version = |text: &&str| version_string::driver(text.strip_prefix("OpenGL ES ").unwrap_or(text)).is_some();
    if let Some(text) = value("version").filter(is_version) {
        return version(None, text, Label::Bare, false);
    }
    ["renderer", "glsl"].into_iter().find_map(value).map(|_| Line::Neighbour)
}

/// `None` for OpenGL ES 1, which glvet has no rules for.
fn version(api: Option<Api>, text: &str, label: Label, is_highest: bool) -> Option<Line<'static>> {
    if text.contains("ES-C") {
        return None;
    }
    let number = past(text, "OpenGL").unwrap_or(text);
    let of_es = past(number, "ES");
    let is_core = text.to_lowercase().contains("core profile");
    let api = of_es.map(|_| Api::Es).or(api).unwrap_or(if is_core { Api::Core } else { Api::Compatibility });
    let number =
        Some(of_es.unwrap_or(number).trim_start()).filter(|number| number.starts_with(|c: char| c.is_ascii_digit()));
    let version = number.and_then(Version::parse).filter(|version| matches!(version, Version(1..=4, 0..=9)));
    let unreadable = || format!("\"{}\" is not a version of OpenGL", text::excerpt(text));
    Some(Line::Version(Reading { api, version: version.ok_or_else(unreadable), text: text.into(), label, is_highest }))
}

fn numbers(name: &str, limit: u32, text: &str) -> Result<Vec<f64>, String> {
    let parts =
        text.split([' ', ',', 'x', '|', ';', '[', ']', '(', ')']).filter(|part| !part.is_empty() && *part != "-");
    let number =
        |part: &str| part.trim_end_matches(['.', '!', '?']).parse().ok().filter(|value: &f64| value.is_finite());
    // What stands in brackets after the numbers is a remark.
    let before_remark =
        text.char_indices().skip(1).find(|(_, c)| matches!(c, '(' | '[' | '|')).map_or(text, |(at, _)| &text[..at]);
    let count = before_remark.split([' ', ',', 'x']).filter(|part| !part.is_empty() && *part != "-").count();
    let (values, wanted): (Vec<_>, _) = (parts.take(count).map_while(number).collect(), limits::value_count(limit));
    // glxinfo prints only the first of the three for work groups.
    if values.len() == wanted || (values.len() == 1 && limits::is_indexed(limit)) {
        return Ok(values);
    }
    let expected = if wanted == 1 { "a number".into() } else { format!("{wanted} numbers") };
    Err(format!("{name} is \"{}\", which is not {expected}", text::excerpt(text)))
}

//! Reading a profile from TOML.

use super::{Profile, Section, limits};
use crate::gl::{Api, Enum, Format, Version, extensions};
use crate::text::{self, FileError};
use std::collections::BTreeSet;
use std::ops::Range;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

pub(super) const FORMAT_VERSION: f64 = 1.0;
pub(super) const SECTIONS: [(&str, Api); 3] =
    [("core", Api::Core), ("compatibility", Api::Compatibility), ("es", Api::Es)];
const HEADING_KEYS: [&str; 3] = ["version", "description", "extends"];
const SECTION_KEYS: [&str; 7] =
    ["gl_version", "extensions", "add_extensions", "remove_extensions", "limits", "samples", "render_formats"];

type Value<'a> = Spanned<DeValue<'a>>;
/// Where in the file, and why.
type Fault = (Range<usize>, String);
type Result<T = (), E = Fault> = std::result::Result<T, E>;

/// Whether the text is meant as TOML, though it may have a mistake. A paste can have a `version=2.1` of its own.
pub fn is_meant(content: &str) -> bool {
    let is_typical = |line: &str| {
        let (key, value) = line.split('#').next().and_then(|line| line.split_once('=')).unwrap_or((line, ""));
        match key.trim() {
            "version" => value.trim() == "1.0" || value.trim().parse::<u8>().is_ok(),
            "add_extensions" | "remove_extensions" => true,
            key => matches!(key, "extends" | "gl_version" | "[limits]" | "[core]" | "[compatibility]" | "[es]"),
        }
    };
    let is_of_glxinfo =
        |line: &str| line.contains("OpenGL ") && line.contains("version string:") && !line.contains(['#', '"']);
    content.lines().any(is_typical) && !content.lines().any(is_of_glxinfo) && looks_like_toml(content)
}

/// Whether it has a key of a profile, and at least half of its lines have the form of TOML's.
pub fn looks_like_toml(content: &str) -> bool {
    let is_bare = |key: &str| !key.is_empty() && key.chars().all(|c| c.is_ascii_alphanumeric() || "_-.\"".contains(c));
    let lines = || content.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let keys = || {
        lines().filter_map(|line| match line.strip_prefix('[') {
            Some(table) => table.split('#').next().map(|name| name.trim().trim_matches(['[', ']'])),
            None => line.split_once('=').map(|(key, _)| key.trim()),
        })
    };
    let is_own = |key: &str| {
        let mut known = HEADING_KEYS.into_iter().chain(SECTION_KEYS).chain(SECTIONS.map(|(name, _)| name));
        known.any(|known| key.split('.').next() == Some(known))
    };
    let elements = lines().filter(|line| line.starts_with(['"', '\'', ']'])).count();
    let has_the_form = || 2 * (keys().filter(|key| is_bare(key)).count() + elements) >= lines().count();
    keys().any(is_own) && (has_the_form() || DeTable::parse(content).is_ok())
}

pub fn parse(
    file: &str,
    content: &str,
    parent: &dyn Fn(&str) -> Result<Profile, FileError>,
) -> Result<Profile, FileError> {
    let error = |(place, cause): Fault| {
        let line = content.bytes().take(place.start).filter(|&byte| byte == b'\n').count() + 1;
        FileError { file: file.into(), line: Some(line), cause }
    };
    let mut doubts = Vec::new();
    let mut profile = read(content, parent, &mut doubts).map_err(error)?;
    doubts.sort_by_key(|(place, _)| place.start);
    doubts.dedup();
    profile.doubts.extend(doubts.into_iter().map(|doubt| error(doubt).to_string()));
    Ok(profile)
}

fn read(
    content: &str,
    parent: &dyn Fn(&str) -> Result<Profile, FileError>,
    doubts: &mut Vec<Fault>,
) -> Result<Profile> {
    let not_toml =
        |error: toml::de::Error| (error.span().unwrap_or(0..0), format!("this is not valid TOML: {}", error.message()));
    if content.trim().is_empty() {
        return Err((0..0, "the file is empty".into()));
    }
    let document = DeTable::parse(content).map_err(not_toml)?.into_inner();
    let version = document.get("version").ok_or((0..0, "a profile starts with `version = 1`".into()))?;
    if number(version).ok() != Some(FORMAT_VERSION) {
        return Err((version.span(), "this glvet reads only `version = 1`; the OpenGL version is `gl_version`".into()));
    }
    let mut profile = match document.get("extends") {
        Some(name) => parent(string(name)?).map_err(|error| (name.span(), format!("cannot extend {error}")))?,
        None => Profile::default(),
    };
    profile.description = document.get("description").map(string).transpose()?.unwrap_or_default().into();

    // What stands outside the sections goes for all of them.
    let others = [&HEADING_KEYS[..], &SECTIONS.map(|(name, _)| name)].concat();
    for section in profile.sections.values_mut().chain([&mut profile.common]) {
        apply(section, &document, &others, doubts)?;
    }
    for (name, api) in SECTIONS {
        if let Some(value) = document.get(name) {
            let (inherited, _) = profile.section_for(api);
            apply(profile.sections.entry(api).or_insert(inherited), table(value)?, &[], doubts)?;
        }
    }
    Ok(profile)
}

fn apply(section: &mut Section, keys: &DeTable, other_keys: &[&str], doubts: &mut Vec<Fault>) -> Result {
    let known = || SECTION_KEYS.iter().chain(other_keys).copied();
    if let Some((key, _)) = keys.iter().find(|(key, _)| !known().any(|known| known == key.get_ref())) {
        let name = key.get_ref();
        let hint =
            if name.starts_with("GL_") { "; limits go under [limits]".into() } else { text::suggestion(name, known()) };
        return Err((key.span(), format!("unknown key \"{}\"{hint}", text::excerpt(name))));
    }
    if let Some(value) = keys.get("gl_version") {
        let version = string(value).ok().and_then(Version::parse).filter(|version| *version >= Version(1, 0));
        if let Some(version @ Version(5.., _)) = version {
            doubts.push((value.span(), format!("there is no version {version}, so this limits nothing")));
        }
        section.version = Some(version.ok_or((value.span(), "expected a version such as \"3.3\", in quotes".into()))?);
    }
    if let Some(value) = keys.get("extensions") {
        (section.extensions, section.removed_extensions) =
            (Some(extension_names(value, true, doubts)?), BTreeSet::new());
    }
    let mut names = |key| keys.get(key).map_or(Ok(BTreeSet::new()), |value| extension_names(value, false, doubts));
    for name in names("add_extensions")? {
        section.removed_extensions.remove(&name);
        if let Some(list) = &mut section.extensions {
            list.insert(name);
        }
    }
    for name in names("remove_extensions")? {
        match &mut section.extensions {
            Some(list) => list.remove(&name),
            None => section.removed_extensions.insert(name),
        };
    }
    for (key, value) in keys.get("limits").map(table).transpose()?.into_iter().flatten() {
        let (limit, values) = (named(key.get_ref(), key.span(), "a limit", limits::names)?, numbers(value)?);
        limits::fault(limit, &values).map_or(Ok(()), |cause| Err((value.span(), cause)))?;
        section.limits.insert(limit, values);
    }
    for (key, value) in keys.get("samples").map(table).transpose()?.into_iter().flatten() {
        let given = numbers(value)?;
        if let Some(odd) = given.iter().find(|count| **count < 0.0 || count.fract() != 0.0) {
            doubts.push((value.span(), format!("{odd} is no count of samples")));
        }
        let mut counts: Vec<_> = given.into_iter().map(|count| count as i32).filter(|&count| count > 0).collect();
        counts.sort_by(|a, b| b.cmp(a));
        section.samples.insert(named(key.get_ref(), key.span(), "an internal format", formats)?, counts);
    }
    if let Some(value) = keys.get("render_formats") {
        let format = |value: &Value| named(string(value)?, value.span(), "an internal format", formats);
        section.render_formats = Some(list(value, "a list of formats")?.iter().map(format).collect::<Result<_>>()?);
    }
    Ok(())
}

fn formats() -> impl Iterator<Item = (&'static str, u32)> {
    Enum::all().map(|(name, value)| (name, value.0)).filter(|(_, value)| Format::of(*value).is_some())
}

fn named<I: Iterator<Item = (&'static str, u32)>>(
    given: &str,
    place: Range<usize>,
    what: &str,
    names: impl Fn() -> I,
) -> Result<u32> {
    names().find(|(name, _)| *name == given).map(|(_, value)| value).ok_or_else(|| {
        let hint = text::suggestion(given, names().map(|(name, _)| name));
        (place, format!("\"{}\" is not {what}{hint}", text::excerpt(given)))
    })
}

fn expected<T>(value: &Value, what: &str) -> Result<T> {
    Err((value.span(), format!("expected {what}, found {}", value.get_ref().type_str())))
}

fn string<'a>(value: &'a Value) -> Result<&'a str> {
    value.get_ref().as_str().map_or_else(|| expected(value, "text in quotes"), Ok)
}

fn table<'a>(value: &'a Value<'a>) -> Result<&'a DeTable<'a>> {
    value.get_ref().as_table().map_or_else(|| expected(value, "a table"), Ok)
}

fn number(value: &Value) -> Result<f64> {
    let parsed = match value.get_ref() {
        DeValue::Integer(integer) => {
            i128::from_str_radix(integer.as_str(), integer.radix()).ok().map(|whole| whole as f64)
        }
        DeValue::Float(float) => float.as_str().parse().ok(),
        _ => None,
    };
    parsed.map_or_else(|| expected(value, "a number"), Ok)
}

fn numbers(value: &Value) -> Result<Vec<f64>> {
    value.get_ref().as_array().map_or_else(|| Ok(vec![number(value)?]), |array| array.iter().map(number).collect())
}

fn list<'a>(value: &'a Value<'a>, what: &str) -> Result<&'a [Value<'a>]> {
    value.get_ref().as_array().map_or_else(|| expected(value, what), |array| Ok(&array[..]))
}

/// A name that glvet does not know may be a newer one, so it is only doubted: in a device's whole list, only if it is
/// very near a known one.
fn extension_names(value: &Value, is_whole: bool, doubts: &mut Vec<Fault>) -> Result<BTreeSet<String>> {
    const MAX_DOUBTS: usize = 20;
    let mut names = BTreeSet::new();
    for value in list(value, "a list of extensions")? {
        let (name, shown) = (string(value)?, text::excerpt(string(value)?));
        let hint = || extensions::near(name).map(|near| format!("; did you mean {near}?"));
        if !super::paste::is_name(name) {
            let hint = hint().unwrap_or_default();
            return Err((value.span(), format!("\"{shown}\" is not an extension's name, which starts with GL_{hint}")));
        }
        if doubts.len() < MAX_DOUBTS && !extensions::is_registered(name) {
            let hint = hint().or((!is_whole).then(String::new));
            doubts.extend(hint.map(|hint| (value.span(), format!("glvet knows no extension {shown}{hint}"))));
        }
        names.insert(name.to_owned());
    }
    Ok(names)
}

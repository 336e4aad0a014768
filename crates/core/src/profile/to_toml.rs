//! Writing a profile as TOML.

use super::toml_file::{FORMAT_VERSION, SECTIONS};
use super::{Profile, Section, limits};
use crate::gl::Enum;
use crate::text;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

impl Profile {
    /// A file that stands by itself, with all that the profile inherits.
    pub fn to_toml(&self) -> String {
        let description = serde_json::Value::from(text::Harmless(&self.description).to_string());
        let mut file = format!("version = {FORMAT_VERSION}\ndescription = {description}\n");
        write_section(&mut file, "", &self.common).expect("a String takes any text");
        for (name, section) in SECTIONS.iter().filter_map(|(name, api)| Some((name, self.sections.get(api)?))) {
            file += &format!("\n[{name}]\n");
            write_section(&mut file, &format!("{name}."), section).expect("a String takes any text");
        }
        file
    }
}

fn write_section(file: &mut String, prefix: &str, section: &Section) -> std::fmt::Result {
    if let Some(version) = section.version {
        writeln!(file, "gl_version = \"{version}\"")?;
    }
    if let Some(names) = &section.extensions {
        write_names(file, "extensions", names)?;
    }
    if !section.removed_extensions.is_empty() {
        write_names(file, "remove_extensions", &section.removed_extensions)?;
    }
    if let Some(formats) = &section.render_formats {
        let names: Vec<_> = formats.iter().map(|&format| Enum(format).to_string()).collect();
        writeln!(file, "render_formats = {names:?}")?;
    }
    // TOML's integers have 64 bits.
    let shown = |value: &f64| if value.abs() < 1e18 { value.to_string() } else { format!("{value:e}") };
    let limits = section.limits.iter().map(|(limit, values)| match &values[..] {
        [value] => (limits::name_of(*limit), shown(value)),
        _ => (limits::name_of(*limit), format!("[{}]", values.iter().map(shown).collect::<Vec<_>>().join(", "))),
    });
    write_table(file, &format!("{prefix}limits"), limits.collect())?;
    let samples = section.samples.iter().map(|(format, counts)| (Enum(*format).to_string(), format!("{counts:?}")));
    write_table(file, &format!("{prefix}samples"), samples.collect())
}

fn write_names(file: &mut String, key: &str, names: &BTreeSet<String>) -> std::fmt::Result {
    let lines: String = names.iter().map(|name| format!("    \"{name}\",\n")).collect();
    writeln!(file, "{key} = [\n{lines}]")
}

fn write_table(file: &mut String, heading: &str, rows: BTreeMap<String, String>) -> std::fmt::Result {
    if !rows.is_empty() {
        writeln!(file, "\n[{heading}]")?;
    }
    rows.iter().try_for_each(|(name, value)| writeln!(file, "{name} = {value}"))
}

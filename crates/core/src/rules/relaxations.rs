//! The reviewed table of the rules that extensions relax. Its file describes the format.

use super::Rule;
use crate::gl::{Command, Device, Enum, Feature};
use std::sync::{LazyLock, OnceLock};
use wildmatch::WildMatch;

/// An extension makes some calls valid that rules would refuse.
struct Row {
    extension: String,
    text: &'static str,
    /// Read only for a device that has the extension, since enums are slow to find by name.
    relaxation: OnceLock<Relaxation>,
}

/// Which rules and calls those are. An empty list of conditions restricts nothing.
#[derive(Default)]
pub struct Relaxation {
    rules: Vec<WildMatch>,
    api: Option<&'static str>,
    commands: Vec<WildMatch>,
    pub enums: Vec<Enum>,
    pub word: Option<&'static str>,
    pub switches: Vec<Enum>,
}

static ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| {
    let (mut rows, mut extensions) = (Vec::new(), "");
    for line in include_str!("../../extensions/relaxed-rules.txt").lines() {
        let text = line.split('#').next().unwrap_or_default();
        if text.starts_with(' ') {
            let row = |extension| Row { extension: format!("GL_{extension}"), text, relaxation: OnceLock::new() };
            rows.extend(extensions.split_whitespace().map(row));
        } else {
            extensions = text;
        }
    }
    rows
});

/// The ways in which the device's extensions relax `rule` for `command`.
pub fn of(device: &Device, rule: &Rule, command: Command) -> Vec<&'static Relaxation> {
    let offered = ROWS.iter().filter(|row| device.may_have(&row.extension));
    let all = offered.map(|row| row.relaxation.get_or_init(|| Relaxation::parse(row.text)));
    all.filter(|relaxation| relaxation.covers(device, rule, command)).collect()
}

impl Relaxation {
    fn parse(text: &'static str) -> Self {
        let named = |name| Enum::named(name).unwrap_or_else(|| panic!("{name} is no enum"));
        let (conditions, switches) = text.split_once(" after ").unwrap_or((text, ""));
        let mut row = Self { switches: switches.split_whitespace().map(named).collect(), ..Self::default() };
        for word in conditions.split_whitespace() {
            match word {
                "es" | "es2" => row.api = Some(word),
                _ if word.contains('/') => row.rules.push(WildMatch::new(word)),
                _ if word.starts_with('"') => row.word = Some(word.trim_matches('"')),
                _ if word.starts_with("gl") => row.commands.push(WildMatch::new(word)),
                _ => row.enums.push(named(word)),
            }
        }
        row
    }

    fn covers(&self, device: &Device, rule: &Rule, command: Command) -> bool {
        let is_of_api = match self.api {
            Some("es") => device.is_es(),
            Some("es2") => device.is_es() && !device.has(Feature::Es3),
            _ => true,
        };
        let names = [command.name(), command.canonical().name()];
        let names_it = |glob: &WildMatch| names.iter().any(|name| glob.matches(name));
        is_of_api
            && self.rules.iter().any(|glob| glob.matches(rule.id))
            && (self.commands.is_empty() || self.commands.iter().any(names_it))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gl::extensions::is_registered;

    #[test]
    fn each_row_names_things_that_exist() {
        assert!(ROWS.len() > 1);
        for Row { extension, text, .. } in ROWS.iter() {
            assert!(is_registered(extension), "{extension}");
            let Relaxation { rules, commands, .. } = Relaxation::parse(text);
            assert!(!rules.is_empty(), "{extension}");
            for glob in rules {
                assert!(crate::rules::all().any(|rule| glob.matches(rule.id)), "{extension}: {glob}");
            }
            for glob in commands {
                assert!(Command::all().any(|command| glob.matches(command.name())), "{extension}: {glob}");
            }
        }
    }
}

//! `glvet explain`, for a rule, a GL command, a GL error or any other enum.

mod enums;

use anyhow::{Result, bail};
use enums::Meant;
use glvet_core::gl::enums::GL_NO_ERROR;
use glvet_core::gl::{Command, Enum};
use glvet_core::rules::{self, Rule};
use glvet_core::suppress::RulePattern;
use glvet_core::text::{self, counted};

/// An error with more rules than this has only their families listed.
const MAX_LISTED: usize = 15;
const WIDTH: usize = 100;

pub fn explain(topic: &str) -> Result<String> {
    let topic = topic.trim();
    let pattern = RulePattern::new(topic).ok();
    let is_named = |rule: &&Rule| last_part(rule) == topic || pattern.as_ref().is_some_and(|p| p.matches(rule.id));
    let named: Vec<_> = rules::all().filter(is_named).map(explain_rule).collect();
    if !named.is_empty() {
        return Ok(named.join("\n"));
    }
    if let Some(command) = Command::named(topic.as_bytes()) {
        return Ok(explain_command(command));
    }
    if let Some(Meant { value, name }) = enums::meant(topic) {
        let is_no_error = value == GL_NO_ERROR && name.is_none_or(|name| name == "GL_NO_ERROR");
        let is_error = is_no_error || bare_errors().any(|rule| rule.error == value);
        return match enums::page(value, name) {
            Some(page) if !is_error => Ok(page),
            _ => explain_error(topic, value),
        };
    }
    let names = rules::all().flat_map(|rule| [rule.id, rule.family(), last_part(rule)]);
    let names = names.chain(Command::all().map(Command::name)).chain(Enum::all().map(|(name, _)| name));
    bail!(
        "no rule, GL command or GL enum matches \"{}\"{}\n`glvet rules` lists the rules",
        text::excerpt(topic),
        text::suggestion(topic, names)
    )
}

fn last_part(rule: &Rule) -> &'static str {
    rule.id.split_once('/').map_or(rule.id, |(_, problem)| problem)
}

/// For each GL error, the rule that reports it when no other gives the reason.
fn bare_errors() -> impl Iterator<Item = &'static Rule> {
    rules::all().filter(|rule| rule.family() == "driver" && rule.error != GL_NO_ERROR)
}

fn explain_rule(rule: &Rule) -> String {
    let code = rule.error_name().map(|error| format!(", usually {error}")).unwrap_or_default();
    let citation = rule.citation().map(|citation| format!("  See: {citation}\n")).unwrap_or_default();
    let Rule { id, severity, level, why, fix, .. } = rule;
    format!("{id} ({severity}{code})\n  Level: {level}\n  Why: {why}\n  Fix: {fix}\n{citation}")
}

fn explain_command(command: Command) -> String {
    let parameters: Vec<_> = command.parameters().iter().map(|parameter| parameter.name()).collect();
    let mut page = format!("{}({})\n", command.name(), parameters.join(", "));
    let aliases: Vec<_> = command.aliases().map(|alias| alias.name().to_owned()).collect();
    if !aliases.is_empty() {
        page += &format!("  Also named: {}\n", aliases.join(", "));
    }
    let (general, own): (Vec<_>, Vec<_>) =
        rules::all().filter(|rule| rule.covers(command.name())).partition(|rule| rule.is_for_any_call());
    if own.is_empty() {
        page += "\nNo rule is about this command alone. An error from the driver is reported with its call and line.\n";
    } else {
        page += &format!("\nThe families that check it have {}:\n{}", counted(own.len() as u64, "rule"), table(&own));
    }
    let mut families: Vec<_> = general.iter().map(|rule| format!("{}/*", rule.family())).collect();
    families.dedup();
    page + &format!("\nFor any call: {}\n`glvet explain RULE` gives a rule's reason and fix.\n", families.join(", "))
}

fn explain_error(topic: &str, code: u32) -> Result<String> {
    if code == GL_NO_ERROR {
        return Ok("GL_NO_ERROR (0): no call has failed since glGetError was last called.\n".into());
    }
    let Some(bare) = bare_errors().find(|rule| rule.error == code) else {
        let errors = bare_errors().map(|rule| format!("{} ({})", Enum(rule.error), rule.error));
        bail!("{} is no GL error and no other enum; did you mean {}?", text::excerpt(topic), text::either(errors));
    };
    let mut page = format!("{} ({code}, {code:#06x})\n  Why: {}\n  Fix: {}\n", Enum(code), bare.why, bare.fix);
    let reasons: Vec<_> = rules::all().filter(|rule| rule.error == code && rule.id != bare.id).collect();
    if reasons.len() > MAX_LISTED {
        let families = reasons.chunk_by(|a, b| a.family() == b.family());
        let families = families.map(|rules| format!("{} ({})", rules[0].family(), rules.len()));
        page += &format!("\n{} rules give its reasons, in these families:\n{}", reasons.len(), wrapped(families));
    } else if !reasons.is_empty() {
        page += "\nThe rules that give its reasons:\n";
        page.extend(reasons.iter().map(|rule| format!("  {}\n", rule.id)));
    }
    page += &format!("\nWhere glvet knows no reason, it reports {}.\n", bare.id);
    Ok(page + "`glvet run -- PROGRAM` finds the call, and `glvet explain COMMAND` lists that call's rules.\n")
}

fn table(rules: &[&Rule]) -> String {
    let width = rules.iter().map(|rule| rule.id.len()).max().unwrap_or(0);
    let raises = |rule: &Rule| rule.error_name().map_or(rule.severity.to_string(), String::from);
    rules.iter().map(|rule| format!("  {:width$}  {}\n", rule.id, raises(rule))).collect()
}

/// With commas, on indented lines.
fn wrapped(items: impl Iterator<Item = String>) -> String {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut() {
            Some(line) if line.len() + item.len() + ", ,".len() <= WIDTH => *line += &format!(", {item}"),
            _ => lines.push(format!("  {item}")),
        }
    }
    lines.join(",\n") + "\n"
}

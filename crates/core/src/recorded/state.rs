//! The table of fixed state, `state.txt`.

use crate::gl::{Command, Enum};
use std::sync::LazyLock;

pub struct Row {
    /// The letters of the steps that depend on it.
    pub steps: &'static str,
    pub queries: Vec<u32>,
    pub form: Form,
    pub needs: Option<u32>,
    setters: &'static str,
    /// The bits of `glPushAttrib` that save it.
    pub groups: u32,
    pub name: &'static str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Switch,
    Enum,
    /// An enum for which 0 and 1 are `GL_ZERO` and `GL_ONE`.
    Factor,
    Byte,
    Floats(usize),
}

pub fn rows() -> &'static [Row] {
    static ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| {
        let lines = include_str!("state.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
        lines.map(|line| row(line).unwrap_or_else(|| panic!("state.txt: {line}"))).collect()
    });
    &ROWS
}

fn row(line: &'static str) -> Option<Row> {
    let values =
        |names: &str| names.split_whitespace().map(|name| Some(Enum::named(name)?.0)).collect::<Option<Vec<_>>>();
    let (steps, queries, form, needs, setters, groups, name) =
        match line.split('|').map(str::trim).collect::<Vec<_>>()[..] {
            [steps, name, group] => (steps, name, "switch", "", "", format!("{group} GL_ENABLE_BIT"), name),
            [steps, queries, form, needs, setters, group, name] => {
                (steps, queries, form, needs, setters, group.into(), name)
            }
            _ => return None,
        };
    let form = match form {
        "switch" => Form::Switch,
        "enum" => Form::Enum,
        "factor" => Form::Factor,
        "byte" => Form::Byte,
        _ => Form::Floats(form.strip_prefix("float ")?.parse().ok()?),
    };
    let (needs, groups) = (values(needs)?.pop(), values(&groups)?.iter().sum());
    Some(Row { steps, queries: values(queries)?, form, needs, setters, groups, name })
}

impl Row {
    /// A command that takes the name of a parameter sets only the row that has it.
    pub fn is_set_by(&self, command: Command, first_argument: u32) -> bool {
        let is_named = self.setters.split_whitespace().any(|start| command.canonical().name().starts_with(start));
        is_named && (!command.has_parameter("pname") || self.queries.contains(&first_argument))
    }

    pub fn may_be_set_by(&self, command: Command) -> bool {
        self.queries.iter().any(|&query| self.is_set_by(command, query))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_value_has_a_command_that_sets_it() {
        for row in rows().iter().filter(|row| row.form != Form::Switch) {
            assert!(Command::all().any(|command| row.may_be_set_by(command)), "{}", row.name);
        }
    }
}

//! The commands that are newer than the crate's `gl.xml`, and the extensions that it leaves out.

use crate::model::{CType, Command, Origin, Parameter};

const SUPPLEMENT: &str = include_str!("../supplement.txt");

pub fn extensions<'a>() -> impl Iterator<Item = &'a str> {
    SUPPLEMENT.lines().filter(|line| line.starts_with("GL_"))
}

pub fn apply(commands: &mut Vec<Command>) {
    let mut extension = "";
    for line in SUPPLEMENT.lines().filter(|line| !line.starts_with('#')) {
        let names: Vec<String> = if !line.starts_with(' ') {
            extension = line;
            continue;
        } else if line.contains('(') {
            commands.push(command(line.trim()));
            vec![commands[commands.len() - 1].name.clone()]
        } else {
            line.split_whitespace().map(String::from).collect()
        };
        for name in names {
            let command = commands
                .iter_mut()
                .find(|command| command.name == name)
                .unwrap_or_else(|| panic!("the supplement names the unknown command {name}"));
            command.origin.add(extension, None, "gl|gles2");
        }
    }
}

fn command(line: &str) -> Command {
    let (prototype, rest) = line.split_once('(').expect("a signature has parameters");
    let (parameters, alias) = rest.split_once(')').expect("the parameters end");
    let (result, name) = declaration(prototype);
    let parameters = parameters.split_terminator(", ").map(declaration);
    Command {
        name,
        result,
        parameters: parameters.map(|(c_type, name)| Parameter { name, c_type, group: None, length: None }).collect(),
        alias_of: alias.strip_prefix(" = ").map(String::from),
        origin: Origin::default(),
    }
}

fn declaration(text: &str) -> (CType, String) {
    let (base, name, indirections) = match text.strip_prefix('*') {
        Some(name) => ("void", name.trim(), 1),
        None => text.split_once(' ').map(|(base, name)| (base, name, 0)).expect("a type comes before the name"),
    };
    (CType { base: base.into(), indirections, constant: false }, name.into())
}

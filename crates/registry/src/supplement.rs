//! The commands, enums and extensions that the crate's `gl.xml` lacks.

use crate::model::{CType, Command, Enum, Origin, Parameter};
use std::collections::BTreeMap;

const SUPPLEMENT: &str = include_str!("../supplement.txt");

pub fn extensions<'a>() -> impl Iterator<Item = &'a str> {
    let headings = SUPPLEMENT.lines().filter(|line| line.starts_with("GL_"));
    headings.flat_map(str::split_whitespace).filter(|word| word.starts_with("GL_"))
}

pub fn apply(commands: &mut Vec<Command>, enums: &mut BTreeMap<String, Enum>) {
    let (mut extension, mut supported) = ("", "");
    for line in SUPPLEMENT.lines().filter(|line| !line.starts_with('#')) {
        if !line.starts_with(' ') {
            (extension, supported) = line.split_once(' ').unwrap_or((line, "gl|gles2"));
        } else if line.contains('(') {
            let mut new = command(line.trim());
            new.origin.add(extension, None, supported);
            commands.push(new);
        } else {
            for word in line.split_whitespace() {
                let origin = origin_of(word, commands, enums);
                origin
                    .unwrap_or_else(|| panic!("the supplement names the unknown {word}"))
                    .add(extension, None, supported);
            }
        }
    }
}

/// `word` names a command or an enum, or defines an enum.
fn origin_of<'a>(
    word: &str,
    commands: &'a mut [Command],
    enums: &'a mut BTreeMap<String, Enum>,
) -> Option<&'a mut Origin> {
    if let Some((name, value)) = word.split_once("=0x") {
        let (value, is_bit) = (u32::from_str_radix(value, 16).ok()?, name.contains("_BIT_"));
        return Some(&mut enums.entry(name.into()).or_insert(Enum { value, is_bit, origin: Origin::default() }).origin);
    }
    match enums.get_mut(word) {
        Some(known) => Some(&mut known.origin),
        None => commands.iter_mut().find(|command| command.name == word).map(|command| &mut command.origin),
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

//! Khronos's `gl.xml` as plain data, for the build scripts that generate code from it.
#![forbid(unsafe_code)]

mod model;
mod supplement;

pub use model::{CType, Command, Enum, Extension, Length, Origin, Parameter};

use roxmltree::{Document, Node};
use std::collections::{BTreeMap, BTreeSet};

pub struct Registry {
    /// Sorted by name. A command's position is its number in all generated code.
    pub commands: Vec<Command>,
    pub enums: BTreeMap<String, Enum>,
    /// The registry's groups are incomplete: good for printing, never for refusing.
    pub groups: BTreeMap<String, Vec<String>>,
    /// Those whose commands and enums are all known.
    pub extensions: BTreeSet<String>,
}

impl Registry {
    pub fn read() -> Self {
        let text = std::str::from_utf8(khronos_api::GL_XML).expect("gl.xml is UTF-8");
        let document = Document::parse(text).expect("gl.xml is XML");
        let root = document.root_element();
        let origins = origins(root);
        let origin = |name: &str| origins.get(name).cloned().unwrap_or_default();

        let mut commands: Vec<_> = grandchildren(root, "commands", "command").map(|c| command(c, origin)).collect();

        let mut enums = BTreeMap::new();
        let mut groups: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for block in children(root, "enums") {
            let is_bit = block.attribute("type") == Some("bitmask");
            for node in children(block, "enum") {
                let name = name_of(node);
                // Negative and 64-bit constants are not enums.
                let Some(value) = node.attribute("value").and_then(number) else { continue };
                if let Some(group) = block.attribute("group") {
                    groups.entry(group.into()).or_default().push(name.into());
                }
                enums.insert(name.into(), Enum { value, is_bit, origin: origin(name) });
            }
        }
        for group in grandchildren(root, "groups", "group") {
            let members = children(group, "enum").map(name_of).filter(|name| enums.contains_key(*name));
            groups.entry(name_of(group).into()).or_default().extend(members.map(String::from));
        }
        supplement::apply(&mut commands, &mut enums);
        commands.sort_by(|a, b| a.name.cmp(&b.name));
        let listed = grandchildren(root, "extensions", "extension").map(name_of);
        Self { commands, enums, groups, extensions: listed.chain(supplement::extensions()).map(String::from).collect() }
    }
}

fn command(node: Node, origin: impl Fn(&str) -> Origin) -> Command {
    let prototype = children(node, "proto").next().expect("a command has a prototype");
    let name = child_text(prototype, "name").expect("a command has a name");
    let parameter = |node: Node| Parameter {
        name: child_text(node, "name").expect("a parameter has a name"),
        c_type: c_type(node),
        group: node.attribute("group").map(String::from),
        length: node.attribute("len").and_then(length),
    };
    Command {
        result: c_type(prototype),
        parameters: children(node, "param").map(parameter).collect(),
        alias_of: children(node, "alias").next().map(|alias| name_of(alias).into()),
        origin: origin(&name),
        name,
    }
}

fn length(text: &str) -> Option<Length> {
    match text.split_once('*') {
        Some(("count", elements)) => elements.parse().ok().map(Length::TimesCount),
        None if text == "count" => Some(Length::TimesCount(1)),
        _ => text.parse().ok().map(Length::Fixed),
    }
}

fn c_type(node: Node) -> CType {
    let qualifiers: String = node.children().filter(Node::is_text).filter_map(|text| text.text()).collect();
    CType {
        base: child_text(node, "ptype").unwrap_or_else(|| "void".into()),
        indirections: qualifiers.matches(['*', '[']).count(),
        constant: qualifiers.contains("const"),
    }
}

fn origins<'a>(root: Node<'a, 'a>) -> BTreeMap<&'a str, Origin> {
    let mut origins: BTreeMap<&str, Origin> = BTreeMap::new();
    // Features stand in order of version, so a later one can restore what an earlier one removed.
    for feature in children(root, "feature") {
        let version = feature.attribute("number").and_then(|n| n.replace('.', "").parse().ok());
        for block in feature.children().filter(Node::is_element) {
            for name in block.children().filter_map(|item| item.attribute("name")) {
                let origin = origins.entry(name).or_default();
                match (feature.attribute("api"), block.has_tag_name("require")) {
                    (Some("gl"), true) => {
                        origin.compatibility = origin.compatibility.or(version);
                        if block.attribute("profile") != Some("compatibility") {
                            origin.core = origin.core.or(version);
                        }
                    }
                    (Some("gl"), false) => origin.core = None,
                    (Some("gles2"), true) => origin.es = origin.es.or(version),
                    // The registry has no entry for this extension, which brings OpenGL ES 1.1 to the desktop.
                    (Some("gles1"), true) => origin.add("GL_NV_ES1_1_compatibility", Some("gl"), ""),
                    _ => {}
                }
            }
        }
    }
    for extension in grandchildren(root, "extensions", "extension") {
        let supported = extension.attribute("supported").unwrap_or_default();
        for block in children(extension, "require") {
            for name in block.children().filter_map(|item| item.attribute("name")) {
                origins.entry(name).or_default().add(name_of(extension), block.attribute("api"), supported);
            }
        }
    }
    origins
}

fn number(text: &str) -> Option<u32> {
    text.strip_prefix("0x").map_or_else(|| text.parse().ok(), |hex| u32::from_str_radix(hex, 16).ok())
}

fn children<'a>(node: Node<'a, 'a>, tag: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |child| child.has_tag_name(tag))
}

fn grandchildren<'a>(node: Node<'a, 'a>, outer: &'static str, tag: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    children(node, outer).flat_map(move |child| children(child, tag))
}

fn child_text(node: Node, tag: &'static str) -> Option<String> {
    children(node, tag).next()?.text().map(String::from)
}

fn name_of<'a>(node: Node<'a, 'a>) -> &'a str {
    node.attribute("name").expect("the element has a name")
}

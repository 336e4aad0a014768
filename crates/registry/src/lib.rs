//! Khronos's `gl.xml` as plain data, for the build scripts that generate code from it.
#![forbid(unsafe_code)]

use roxmltree::{Document, Node};
use std::collections::BTreeMap;

pub struct Registry {
    /// Sorted by name. A command's position is its number in all generated code.
    pub commands: Vec<Command>,
    pub enums: BTreeMap<String, Enum>,
    /// The registry's groups are incomplete: good for printing, never for refusing.
    pub groups: BTreeMap<String, Vec<String>>,
}

pub struct Command {
    pub name: String,
    pub result: CType,
    pub parameters: Vec<Parameter>,
    pub alias_of: Option<String>,
    pub origin: Origin,
}

pub struct Parameter {
    pub name: String,
    pub c_type: CType,
    pub group: Option<String>,
}

pub struct CType {
    /// The name with no qualifiers, such as `GLenum` or `void`.
    pub base: String,
    pub indirections: usize,
    pub constant: bool,
}

pub struct Enum {
    pub value: u32,
    pub is_bit: bool,
    pub origin: Origin,
}

/// The first version of each API that has a name (46 is 4.6), and the extensions that add it.
#[derive(Clone, Default)]
pub struct Origin {
    pub compatibility: Option<u8>,
    pub core: Option<u8>,
    pub es: Option<u8>,
    pub desktop_extensions: Vec<String>,
    pub es_extensions: Vec<String>,
}

impl CType {
    /// The Rust type with the same calling convention. Every pointer is passed as an address.
    pub fn rust(&self) -> &'static str {
        if self.indirections > 0 {
            return "usize";
        }
        match self.base.as_str() {
            "void" => "()",
            "GLenum" | "GLuint" | "GLbitfield" | "GLhandleARB" => "u32",
            "GLint" | "GLsizei" | "GLfixed" | "GLclampx" => "i32",
            "GLboolean" | "GLubyte" => "u8",
            "GLbyte" | "GLchar" | "GLcharARB" => "i8",
            "GLshort" => "i16",
            "GLushort" | "GLhalfNV" => "u16",
            "GLfloat" | "GLclampf" => "f32",
            "GLdouble" | "GLclampd" => "f64",
            "GLuint64" | "GLuint64EXT" => "u64",
            "GLint64" | "GLint64EXT" | "GLvdpauSurfaceNV" => "i64",
            "GLintptr" | "GLintptrARB" | "GLsizeiptr" | "GLsizeiptrARB" => "i64",
            "GLsync" | "GLeglImageOES" | "GLeglClientBufferEXT" | "GLVULKANPROCNV" => "usize",
            callback if callback.starts_with("GLDEBUGPROC") => "usize",
            other => panic!("gl.xml uses the unknown type {other}"),
        }
    }
}

impl Registry {
    pub fn read() -> Self {
        let text = std::str::from_utf8(khronos_api::GL_XML).expect("gl.xml is UTF-8");
        let document = Document::parse(text).expect("gl.xml is XML");
        let root = document.root_element();
        let origins = origins(root);
        let origin = |name: &str| origins.get(name).cloned().unwrap_or_default();

        let mut commands: Vec<_> = grandchildren(root, "commands", "command").map(|c| command(c, origin)).collect();
        commands.sort_by(|a, b| a.name.cmp(&b.name));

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
        Self { commands, enums, groups }
    }
}

fn command(node: Node, origin: impl Fn(&str) -> Origin) -> Command {
    let prototype = children(node, "proto").next().expect("a command has a prototype");
    let name = child_text(prototype, "name").expect("a command has a name");
    let parameter = |node: Node| Parameter {
        name: child_text(node, "name").expect("a parameter has a name"),
        c_type: c_type(node),
        group: node.attribute("group").map(String::from),
    };
    Command {
        result: c_type(prototype),
        parameters: children(node, "param").map(parameter).collect(),
        alias_of: children(node, "alias").next().map(|alias| name_of(alias).into()),
        origin: origin(&name),
        name,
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
                    _ => {}
                }
            }
        }
    }
    for extension in grandchildren(root, "extensions", "extension") {
        // Drivers offer extensions on more APIs than `supported` lists, so that is not consulted.
        let extension_name = name_of(extension);
        for block in children(extension, "require") {
            let api = block.attribute("api");
            for name in block.children().filter_map(|item| item.attribute("name")) {
                let origin = origins.entry(name).or_default();
                if api.is_none_or(|api| api == "gl") {
                    origin.desktop_extensions.push(extension_name.into());
                }
                if api.is_none_or(|api| api != "gl") && !extension_name.starts_with("GL_ARB_") {
                    origin.es_extensions.push(extension_name.into());
                }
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

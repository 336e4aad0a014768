//! Generates GL's vocabulary from `gl.xml`: enum constants and names, and a description of each command.
//!
//! The tables hold offsets into one string, not pointers. Every child of a preloaded process loads
//! the layer, and each pointer would be a relocation for it to pay.

use glvet_registry::{Command, Length, Origin, Parameter, Registry};
use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let registry = Registry::read();
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let write = |name, code: String| std::fs::write(out.join(name), code).expect("OUT_DIR is writable");

    let constants = registry.enums.iter().map(|(name, e)| format!("pub const {name}: u32 = {:#x};\n", e.value));
    write("enums.rs", constants.collect());
    let numbers = registry.commands.iter().enumerate();
    let numbers: String = numbers.map(|(i, c)| format!("pub const {}: Self = Self({i});\n", c.name)).collect();
    write("commands.rs", format!("#[allow(non_upper_case_globals)] impl Command {{ {numbers} }}"));

    let mut pool = Pool::default();
    let tables = enum_table(&registry, &mut pool) + &command_tables(&registry, &mut pool);
    let extensions: Vec<_> = registry.extensions.iter().map(|name| pool.add(name)).collect();
    let tables = tables + &table("EXTENSIONS", "Text", &extensions);
    write("tables.rs", format!("{tables}\nstatic POOL: &str = {:?};", pool.text));
}

#[derive(Default)]
struct Pool {
    text: String,
    starts: HashMap<String, usize>,
}

impl Pool {
    /// The code for a `Text` that names `text`, which is followed by a NUL for C's sake.
    fn add(&mut self, text: &str) -> String {
        let start = *self.starts.entry(text.into()).or_insert_with(|| {
            self.text += &format!("{text}\0");
            self.text.len() - text.len() - 1
        });
        format!("Text({start}, {})", text.len())
    }
}

fn table(name: &str, row_type: &str, rows: &[String]) -> String {
    format!("pub static {name}: [{row_type}; {}] = [\n{}];\n", rows.len(), rows.join(",\n"))
}

fn origin(origin: &Origin, pool: &mut Pool) -> String {
    let [compatibility, core, es] = [origin.compatibility, origin.core, origin.es].map(|version| version.unwrap_or(0));
    let [desktop, of_es] = [&origin.desktop_extensions, &origin.es_extensions].map(|extensions| {
        let names =
            |is_at_home| extensions.iter().filter(move |e| e.is_at_home == is_at_home).map(|e| format!("{} ", e.name));
        pool.add(&names(true).chain([";".into()]).chain(names(false)).collect::<String>())
    });
    format!("Origin([{compatibility}, {core}, {es}], [{desktop}, {of_es}])")
}

fn in_some_version(origin: &Origin) -> bool {
    origin.compatibility.or(origin.es).is_some()
}

/// Orders the names of one value so that the one a person would write comes first.
fn preference<'a>(name: &'a str, origin: &Origin) -> impl Ord + use<'a> {
    let multi_vendor = ["_ARB", "_KHR", "_EXT", "_OES"].iter().any(|suffix| name.ends_with(suffix))
        || origin.desktop_extensions.iter().any(|extension| extension.name.starts_with("GL_ARB_"));
    (origin.core.is_none(), !in_some_version(origin), !multi_vendor, name.len(), name)
}

fn enum_table(registry: &Registry, pool: &mut Pool) -> String {
    let mut enums: Vec<_> = registry.enums.iter().collect();
    enums.sort_by_key(|(name, e)| (e.value, e.is_bit, preference(name, &e.origin)));
    let row = |(name, e): (&String, &glvet_registry::Enum)| {
        let (value, name, is_bit, origin) = (e.value, pool.add(name), e.is_bit, origin(&e.origin, pool));
        format!("EnumRow {{ value: {value}, name: {name}, is_bit: {is_bit}, origin: {origin} }}")
    };
    table("ENUMS", "EnumRow", &enums.into_iter().map(row).collect::<Vec<_>>())
}

fn command_tables(registry: &Registry, pool: &mut Pool) -> String {
    let number = |name: &str| registry.commands.binary_search_by(|c| c.name.as_str().cmp(name)).ok();
    let count = registry.commands.len();
    let canonical: Vec<_> = registry.commands.iter().map(|c| number(c.alias_of.as_ref().unwrap_or(&c.name))).collect();
    let (mut commands, mut parameters) = (Vec::new(), Vec::new());
    for (index, command) in registry.commands.iter().enumerate() {
        commands.push(format!(
            "CommandRow {{ name: {}, first_parameter: {}, parameters: {}, next_alias: {}, canonical: {}, in_primitive: {}, \
             values: Values::{}, origin: {} }}",
            pool.add(&command.name),
            parameters.len(),
            command.parameters.len(),
            (index + 1..count).chain(0..count).find(|&other| canonical[other] == canonical[index]).unwrap_or(index),
            canonical[index].unwrap_or(index),
            allowed_in_primitive(command),
            values(command),
            origin(&command.origin, pool),
        ));
        for parameter in &command.parameters {
            let (name, kind) = (pool.add(&parameter.name), kind(parameter));
            let names = pool.add(&ambiguous_names(registry, command, parameter).join(" "));
            parameters.push(format!("Parameter {{ name: {name}, kind: Kind::{kind}, group: {names} }}"));
        }
    }
    format!("pub const COMMAND_COUNT: usize = {};\n", commands.len())
        + &table("COMMANDS", "CommandRow", &commands)
        + &table("PARAMETERS", "Parameter", &parameters)
}

fn kind(parameter: &Parameter) -> &'static str {
    let c_type = &parameter.c_type;
    match (c_type.base.as_str(), c_type.rust()) {
        ("GLchar" | "GLcharARB", _) if c_type.constant && c_type.indirections == 1 => "String",
        (_, "usize") => "Pointer",
        ("GLenum", _) => "Enum",
        ("GLint", _) if parameter.name.eq_ignore_ascii_case("internalformat") => "Enum",
        ("GLbitfield", _) => "Mask",
        ("GLboolean", _) => "Boolean",
        (_, "f32") => "Float",
        (_, "f64") => "Double",
        (_, "u8" | "u16" | "u32" | "u64") => "Unsigned",
        _ => "Signed",
    }
}

fn values(command: &Command) -> String {
    let Some(last) = command.parameters.last().filter(|last| last.c_type.constant) else { return "Other".into() };
    match (last.length, last.c_type.element_bytes()) {
        (Some(Length::Fixed(elements)), Some(bytes)) => format!("Bytes({})", elements * bytes),
        (Some(Length::TimesCount(elements)), Some(bytes)) => format!("BytesTimesCount({})", elements * bytes),
        _ => "Other".into(),
    }
}

/// Bits and small enums have many names each, so only the parameter can tell which one is meant.
fn ambiguous_names<'a>(registry: &'a Registry, command: &Command, parameter: &Parameter) -> Vec<&'a str> {
    const OF_DRAWS: [&str; 6] = ["first", "count", "indirect", "indices", "primcount", "id"];
    let names_primitive = parameter.name.eq_ignore_ascii_case("primitiveMode")
        || (parameter.name == "mode"
            && parameter.group.is_none()
            && command.parameters.iter().any(|other| OF_DRAWS.contains(&&*other.name)));
    let group = if names_primitive { Some("PrimitiveType") } else { parameter.group.as_deref() };
    let members = group.and_then(|group| registry.groups.get(group)).into_iter().flatten();
    let mut members: Vec<_> = members.map(|name| (name.as_str(), &registry.enums[name])).collect();
    members.retain(|(_, e)| match kind(parameter) {
        "Mask" => true,
        "Enum" => e.value < 0x100,
        _ => false,
    });
    members.sort_by_key(|(name, e)| std::cmp::Reverse(preference(name, &e.origin)));
    let best_by_value: BTreeMap<_, _> = members.into_iter().map(|(name, e)| (e.value, name)).collect();
    best_by_value.into_values().collect()
}

/// Whether a command may stand between `glBegin` and `glEnd`. The specification lists these by their stems (OpenGL 4.6
/// compatibility, section 10.7.5).
fn allowed_in_primitive(command: &Command) -> bool {
    const STEMS: &str = "Vertex VertexP VertexAttrib VertexAttribI VertexAttribL VertexAttribP VertexAttribs VertexStream \
        Color ColorP SecondaryColor SecondaryColorP Normal NormalP NormalStream TexCoord TexCoordP MultiTexCoord \
        MultiTexCoordP EvalCoord EvalPoint Tangent Binormal Index FogCoord EdgeFlag Material ArrayElement CallList \
        CallLists Weight VertexWeight MatrixIndex Variant ReplacementCode";
    // An extension joins several of these in one call, as in glColor4ubVertex2fSUN.
    let is_joined = command.origin.desktop_extensions.iter().any(|extension| extension.name == "GL_SUN_vertex");
    let name = &command.name;
    name == "glPrimitiveRestartNV" || is_joined || STEMS.split(' ').any(|stem| has_stem(name, stem))
}

/// Whether `name` is `stem` with the endings for size, type and vendor (OpenGL 4.6, section 2.2).
fn has_stem(name: &str, stem: &str) -> bool {
    const TYPES: [&str; 13] = ["", "b", "s", "i", "f", "d", "h", "x", "ub", "us", "ui", "i64", "ui64"];
    let Some(endings) = name["gl".len()..name.len() - vendor(name).len()].strip_prefix(stem) else { return false };
    let endings = endings.trim_start_matches(['1', '2', '3', '4']).trim_start_matches('N');
    TYPES.contains(&endings.strip_suffix('v').unwrap_or(endings))
}

fn vendor(name: &str) -> &str {
    &name[name.trim_end_matches(|c: char| c.is_ascii_uppercase()).len()..]
}
